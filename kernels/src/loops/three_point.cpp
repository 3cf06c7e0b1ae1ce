// The choice among the methods for the three-point integrals.
#include "decayscan/kernels/three_point.hpp"

#include <optional>

#include "loops/directions.hpp"

namespace decayscan::loops {
namespace {

template <Real T>
constexpr std::array members{&ThreePoint<T>::c0,  &ThreePoint<T>::c1,  &ThreePoint<T>::c2, &ThreePoint<T>::c00,
                             &ThreePoint<T>::c11, &ThreePoint<T>::c12, &ThreePoint<T>::c22};

/// How far off the forecast of a method's error can be.
constexpr double doubt = 100;

template <Real T>
std::array<TwoPoint<T>, 3> boundary_integrals(const Triangle<T>& triangle, const T& mu_sq) noexcept {
  const auto& edges = triangle.edges;
  return {edge_integrals(edges[2], mu_sq), edge_integrals(edges[0], mu_sq), edge_integrals(edges[1].reversed(), mu_sq)};
}

/// The best value so far of each integral.
template <Real T>
class Best {
 public:
  explicit Best(double accuracy) noexcept : accuracy_(accuracy) {}

  /// Keeps what is better, and says whether all integrals are now accurate enough.
  bool offer(const ThreePoint<T>& candidate) noexcept {
    if (values_) {
      for (const auto member : members<T>) {
        Integral<T>& kept = *values_.*member;
        if ((candidate.*member).error < kept.error || std::isnan(kept.error)) kept = candidate.*member;
      }
    } else {
      values_ = candidate;
    }
    const auto accurate = [&](const Integral<T>& x, double floor = 0) {
      return x.error <= accuracy_ * (magnitude(x.value) + floor);
    };
    const auto& [c0, c1, c2, c00, c11, c12, c22] = *values_;
    // C00 is a logarithm, with a zero wherever mu puts it.
    return accurate(c11) && accurate(c12) && accurate(c22) && accurate(c1) && accurate(c2) && accurate(c0) &&
           accurate(c00, 0.125);
  }

  template <Real Wide>
  bool offer(const ThreePoint<Wide>& candidate) noexcept {
    ThreePoint<T> narrow;
    for (std::size_t i = 0; i < members<T>.size(); ++i) {
      const auto& [value, error] = candidate.*members<Wide>[i];
      narrow.*members<T>[i] = {Complex<T>(value), error + eps<T> / 2 * magnitude(value)};
    }
    return offer(narrow);
  }

  [[nodiscard]] double accuracy() const noexcept { return accuracy_; }
  [[nodiscard]] const ThreePoint<T>& values() const noexcept { return *values_; }

 private:
  std::optional<ThreePoint<T>> values_;
  double accuracy_;
};

/// Without a regulator, the integrals that depend on it are divergent.
template <Real T>
ThreePoint<T> unregulated(const ThreePointArguments<T>& a, std::size_t soft_line, const T& mu_sq) noexcept {
  SoftThreePoint<T> soft = soft_three_point(a, static_cast<int>(soft_line), mu_sq, mu_sq);
  for (const auto member : members<T>) {
    if ((soft.log.*member).value != Complex<T>()) soft.value.*member = divergent<T>();
  }
  return soft.value;
}

/// How well the expansion along a direction will do.
struct Prospect {
  double error = unbounded;  ///< relative, from rounding
  double loss = unbounded;   ///< the factor by which cancellations magnify errors
};

template <Real T, class S>
Prospect expansion_prospect(const NullDirection<S>& direction, double scale) noexcept {
  for (std::size_t i = 0; i < 3; ++i) {
    const EdgeSlope<S> a = edge_slope(direction, i);
    if (!(4 * magnitude(a.growth) < magnitude(a.start.value + a.end.value))) return {};
  }
  const double length = (magnitude(direction.n[0]) + magnitude(direction.n[1]) + magnitude(direction.n[2])) / 2;
  const double lever = 0.5 + length * scale / magnitude(direction.slope[0].value);
  const double loss = 100 * lever * lever * lever;
  return {loss * (2 * eps<T> + relative_error(direction.slope[0])), loss};
}

/// The two methods that rest on a null direction, and the relative errors to expect of them.
template <Real T, class S>
class ClosedForms {
 public:
  ClosedForms(const Triangle<T>& triangle, const Legs<T>& legs, const Boundary<T>& boundary) noexcept
      : triangle_(triangle),
        legs_(legs),
        boundary_(boundary),
        directions_(null_directions<S>(triangle, legs)),
        scale_(magnitude(triangle.scale())) {
    if (legs.rays.kallen == 0) return;
    point_ = stationary_point(triangle, legs, directions_[0], directions_[1]);
    const double lever = 0.5 + std::max(magnitude(point_.x[1].value), magnitude(point_.x[2].value));
    const double kallen = magnitude(legs.rays.kallen);
    reduction_error_ = 300 * eps<T> * lever * scale_ * (lever * std::sqrt(kallen) + magnitude(legs.rays.p_sq)) / kallen;
  }

  /// Offers the result of each method that is expected to have an error above `low` and up to `high`.
  template <class Receiver>
  bool offer(Receiver& best, double low, double high) const noexcept {
    const auto expected = [&](double error) { return error > low && error <= high; };
    // The error of the reduction is the less predictable, so it goes first only with a margin.
    const bool reduce_first = expected(reduction_error_) && 32 * reduction_error_ <= high;
    if (reduce_first && best.offer(reduction())) return true;
    const std::array prospects{expansion_prospect<T>(directions_[0], scale_),
                               expansion_prospect<T>(directions_[1], scale_)};
    const std::size_t better = prospects[1].error < prospects[0].error ? 1 : 0;
    if (expected(prospects[better].error) &&
        best.offer(expansion(better, best.accuracy() / (32 * prospects[better].loss)))) {
      return true;
    }
    return !reduce_first && expected(reduction_error_) && best.offer(reduction());
  }

 private:
  [[nodiscard]] ThreePoint<T> reduction() const noexcept {
    const auto direction = best_direction(triangle_, legs_, directions_, point_.value);
    return reduce(triangle_, legs_, point_, scalar_integral(triangle_, direction, point_.value, boundary_), boundary_);
  }

  [[nodiscard]] ThreePoint<T> expansion(std::size_t direction, double tolerance) const noexcept {
    return expand(triangle_, directions_[direction], boundary_, std::max(tolerance, eps<T>));
  }

  const Triangle<T>& triangle_;
  const Legs<T>& legs_;
  const Boundary<T>& boundary_;
  std::array<NullDirection<S>, 2> directions_;
  double scale_;
  Stationary<T> point_;
  double reduction_error_ = unbounded;
};

/// The closed forms in a wider type, for a result in double.
template <Real Wide>
bool offer_extended(Best<double>& best, const ThreePointArguments<double>& narrow, Wide mu_sq) noexcept {
  const ThreePointArguments<Wide> a{narrow.p1_sq, narrow.p2_sq, narrow.p1p2_sq,
                                    narrow.m1_sq, narrow.m2_sq, narrow.m3_sq};
  const Triangle<Wide> triangle(a);
  const auto [b12, b23, b13] = boundary_integrals(triangle, mu_sq);
  const Boundary<Wide> boundary{{&b23, &b13, &b12}, mu_sq};
  const Legs<Wide> legs(triangle);
  const double limit = doubt * best.accuracy();
  if (legs.rays.kallen < 0) return ClosedForms<Wide, Complex<Wide>>(triangle, legs, boundary).offer(best, 0, limit);
  return ClosedForms<Wide, Wide>(triangle, legs, boundary).offer(best, 0, limit);
}

/// Tries the methods in the order of their cost, among those that promise the accuracy.
template <Real T, class S>
ThreePoint<T> search(const ThreePointArguments<T>& a, const Triangle<T>& triangle, const Legs<T>& legs,
                     const Boundary<T>& boundary, double accuracy) noexcept {
  Best<T> best(accuracy);
  const ClosedForms<T, S> closed_forms(triangle, legs, boundary);
  if (closed_forms.offer(best, 0, accuracy)) return best.values();
  const SmoothRays plan = plan_smooth_rays(triangle, accuracy);
  if (plan.nodes > 0 && best.offer(integrate_smooth_rays(triangle, boundary, plan))) return best.values();
  if (closed_forms.offer(best, accuracy, doubt * accuracy)) return best.values();
  if constexpr (std::is_same_v<T, double> && digits<long double> != digits<double>) {
    if (offer_extended<long double>(best, a, boundary.mu_sq)) return best.values();
  }
  if (best.offer(integrate_singular_rays(triangle, boundary, accuracy))) return best.values();
  // The accuracy is out of reach, so anything may be the best there is.
  closed_forms.offer(best, doubt * accuracy, 1);
  ThreePoint<T> result = best.values();
  for (const auto member : members<T>) {
    if (!((result.*member).error < unbounded)) result.*member = divergent<T>();
  }
  return result;
}

template <Real T>
bool has_real_masses(const ThreePointArguments<T>& a) noexcept {
  return a.m1_sq >= 0 && a.m2_sq >= 0 && a.m3_sq >= 0;
}

template <Real T>
ThreePoint<T> undefined() noexcept {
  const Integral<T> nan = divergent<T>();
  return {nan, nan, nan, nan, nan, nan, nan};
}

template <Real T>
ThreePoint<T> evaluate(const ThreePointArguments<T>& a, const Triangle<T>& triangle, const Boundary<T>& boundary,
                       double accuracy) noexcept {
  for (std::size_t i = 0; i < 3; ++i) {
    if (triangle.mass_sq(i) == 0 && triangle.slope_to_next(i) == 0 && triangle.slope_to_previous(i) == 0) {
      return unregulated(a, i, boundary.mu_sq);
    }
  }
  const Legs<T> legs(triangle);
  if (legs.rays.kallen < 0) return search<T, Complex<T>>(a, triangle, legs, boundary, accuracy);
  return search<T, T>(a, triangle, legs, boundary, accuracy);
}

}  // namespace
}  // namespace decayscan::loops

namespace decayscan {

template <Real T>
ThreePoint<T> three_point(const ThreePointArguments<T>& a, T mu_sq, double accuracy) {
  if (!loops::has_real_masses(a)) return loops::undefined<T>();
  const loops::Triangle<T> triangle(a);
  const auto [b12, b23, b13] = loops::boundary_integrals(triangle, mu_sq);
  return loops::evaluate<T>(a, triangle, {{&b23, &b13, &b12}, mu_sq}, accuracy);
}

template <Real T>
ThreePoint<T> three_point(const ThreePointArguments<T>& a, T mu_sq, double accuracy, const TwoPoint<T>& b12,
                          const TwoPoint<T>& b23, const TwoPoint<T>& b13) {
  if (!loops::has_real_masses(a)) return loops::undefined<T>();
  return loops::evaluate<T>(a, loops::Triangle<T>(a), {{&b23, &b13, &b12}, mu_sq}, accuracy);
}

#define DECAYSCAN_INSTANTIATE(T)                                                                                       \
  template ThreePoint<T> three_point(const ThreePointArguments<T>&, T, double);                                        \
  template ThreePoint<T> three_point(const ThreePointArguments<T>&, T, double, const TwoPoint<T>&, const TwoPoint<T>&, \
                                     const TwoPoint<T>&);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan
