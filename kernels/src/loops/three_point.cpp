// The choice among the methods for the three-point integrals.
#include "decayscan/kernels/three_point.hpp"

#include "loops/directions.hpp"

namespace decayscan::loops {
namespace {

template <Real T>
constexpr std::array members{&ThreePoint<T>::c0,  &ThreePoint<T>::c1,  &ThreePoint<T>::c2, &ThreePoint<T>::c00,
                             &ThreePoint<T>::c11, &ThreePoint<T>::c12, &ThreePoint<T>::c22};

/// The best value so far of each integral.
template <Real T>
class Best {
 public:
  explicit Best(double accuracy) noexcept : accuracy_(accuracy) {
    for (const auto member : members<T>) values_.*member = divergent<T>();
  }

  /// Keeps what is better, and says whether all integrals are now accurate enough.
  bool offer(const ThreePoint<T>& candidate) noexcept {
    bool enough = true;
    for (const auto member : members<T>) {
      Integral<T>& kept = values_.*member;
      if ((candidate.*member).error < kept.error) kept = candidate.*member;
      // C00 is a logarithm, with a zero wherever mu puts it.
      const double floor = member == &ThreePoint<T>::c00 ? 0.125 : 0;
      enough = enough && kept.error <= accuracy_ * (magnitude(kept.value) + floor);
    }
    return enough;
  }

  [[nodiscard]] const ThreePoint<T>& values() const noexcept { return values_; }

 private:
  ThreePoint<T> values_;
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

template <Real T, class S>
ThreePoint<T> reduce_to_scalar(const Triangle<T>& triangle, const Legs<T>& legs, const NullDirection<S>& first,
                               const NullDirection<S>& second, const Boundary<T>& boundary) noexcept {
  const Stationary<T> point = stationary_point(triangle, legs, first, second);
  return reduce(triangle, legs, point, scalar_integral(triangle, first, point.value), boundary);
}

template <Real T>
ThreePoint<T> evaluate(const ThreePointArguments<T>& a, const T& mu_sq, double accuracy,
                       const Boundary<T>& boundary) noexcept {
  const Triangle<T> triangle(a);
  for (std::size_t i = 0; i < 3; ++i) {
    if (triangle.mass_sq(i) == 0 && triangle.slope_to_next(i) == 0 && triangle.slope_to_previous(i) == 0) {
      return unregulated(a, i, mu_sq);
    }
  }
  const Legs<T> legs(triangle);
  Best<T> best(accuracy);
  if (legs.rays.kallen > 0) {
    const auto [first, second] = real_directions(triangle, legs);
    if (best.offer(reduce_to_scalar(triangle, legs, first, second, boundary))) return best.values();
  } else if (legs.rays.kallen < 0) {
    const auto first = complex_direction(triangle, legs);
    auto second = first;
    for (std::size_t i = 0; i < 3; ++i) {
      second.n[i] = std::conj(first.n[i]);
      second.slope[i].value = std::conj(first.slope[i].value);
    }
    if (best.offer(reduce_to_scalar(triangle, legs, first, second, boundary))) return best.values();
  }
  best.offer(integrate_singular_rays(triangle, boundary, accuracy));
  return best.values();
}

}  // namespace
}  // namespace decayscan::loops

namespace decayscan {

template <Real T>
ThreePoint<T> three_point(const ThreePointArguments<T>& a, T mu_sq, double accuracy) {
  return three_point(a, mu_sq, accuracy, two_point(a.p1_sq, a.m1_sq, a.m2_sq, mu_sq),
                     two_point(a.p2_sq, a.m2_sq, a.m3_sq, mu_sq), two_point(a.p1p2_sq, a.m1_sq, a.m3_sq, mu_sq));
}

template <Real T>
ThreePoint<T> three_point(const ThreePointArguments<T>& a, T mu_sq, double accuracy, const TwoPoint<T>& b12,
                          const TwoPoint<T>& b23, const TwoPoint<T>& b13) {
  return loops::evaluate<T>(a, mu_sq, accuracy, {&b23, &b13, &b12});
}

#define DECAYSCAN_INSTANTIATE(T)                                                                                       \
  template ThreePoint<T> three_point(const ThreePointArguments<T>&, T, double);                                        \
  template ThreePoint<T> three_point(const ThreePointArguments<T>&, T, double, const TwoPoint<T>&, const TwoPoint<T>&, \
                                     const TwoPoint<T>&);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan
