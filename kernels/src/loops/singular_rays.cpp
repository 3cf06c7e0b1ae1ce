// Quadrature across the rays for any arguments. The base is cut at every singular place, and both quadratics that
// vanish there are evaluated from the distance to their zeros, which stays accurate however close a node comes.
#include "loops/quadrature.hpp"
#include "loops/rays.hpp"

namespace decayscan::loops {
namespace {

/// The discriminant of the ray to u, as a quadratic in u. Its coefficients cancel heavily, so they get doubled digits.
template <Real T>
Edge<T> ray_discriminant(const Fan<T>& fan) noexcept {
  using Wide = Doubled<T>;
  const Wide mass_sq{fan.first.start};
  const Wide four_mass_sq{4 * fan.first.start};
  const Wide first_slope = Wide{fan.first.end} - mass_sq - Wide{fan.first.p_sq};
  const Wide last_slope = Wide{fan.last.end} - mass_sq - Wide{fan.last.p_sq};
  const Wide turn = last_slope - first_slope;
  const Wide start = first_slope * first_slope - four_mass_sq * Wide{fan.first.p_sq};
  const Wide end = last_slope * last_slope - four_mass_sq * Wide{fan.last.p_sq};
  const Wide curvature = turn * turn - four_mass_sq * Wide{fan.base.p_sq};
  const Wide leg_gap = Wide::sum(fan.last.p_sq, -fan.first.p_sq);
  const Wide start_slope = Wide{T(2)} * first_slope * turn - four_mass_sq * (leg_gap - Wide{fan.base.p_sq});
  const Wide end_slope = four_mass_sq * (leg_gap + Wide{fan.base.p_sq}) - Wide{T(2)} * last_slope * turn;
  const bool from_start = absolute(start.high) < absolute(end.high);
  const Wide& slope = from_start ? start_slope : end_slope;
  const Wide kallen = slope * slope - Wide{T(4)} * curvature * (from_start ? start : end);
  return {curvature.high,
          start.high,
          end.high,
          start_slope.high,
          end_slope.high,
          (start + end - curvature).high,
          fan.first.start == 0 ? T(0) : kallen.high};
}

/// A stretch of the base between two cuts.
template <Real T>
struct Stretch {
  Place<T> low, high;
  T length;

  /// u - zero, for u at `place` within the stretch.
  [[nodiscard]] T distance(const Place<T>& place, const Place<T>& zero) const noexcept {
    return place.t < place.rest ? (low - zero) + length * place.t : (high - zero) - length * place.rest;
  }
};

/// A quadratic as a constant times the distances from its finite zeros.
template <Real T>
struct Factored {
  T factor;
  std::size_t count = 2;
  std::array<Place<T>, 2> zeros{};
  T imaginary_sq{};

  explicit Factored(const Edge<T>& edge) noexcept : factor(edge.p_sq) {
    if (edge.p_sq == 0) {
      count = edge.start_slope == 0 ? 0 : 1;
      factor = count == 0 ? edge.start : edge.start_slope;
      if (count == 1) zeros[0] = {-edge.start / factor, edge.end / factor};
    } else if (edge.kallen > 0) {
      zeros = real_zeros(edge, square_root(edge.kallen));
    } else {
      zeros.fill(extremum(edge));
      imaginary_sq = -edge.kallen / (4 * edge.p_sq * edge.p_sq);
    }
  }

  [[nodiscard]] T at(const Stretch<T>& stretch, const Place<T>& place) const noexcept {
    T product = 1;
    for (std::size_t k = 0; k < count; ++k) product *= stretch.distance(place, zeros[k]);
    return factor * (product + imaginary_sq);
  }

  /// The distance from a place to the nearest zero that is not exactly there.
  [[nodiscard]] double clearance(const Place<T>& place) const noexcept {
    double nearest = unbounded;
    for (std::size_t k = 0; k < count; ++k) {
      const double distance = magnitude(place - zeros[k]) + std::sqrt(magnitude(imaginary_sq));
      if (distance > 0) nearest = std::min(nearest, distance);
    }
    return nearest;
  }
};

/// The base, cut at the zeros of two quadratics.
template <Real T>
struct Stretches {
  std::array<Stretch<T>, 5> parts{{{{T(0), T(1)}, {T(1), T(0)}, T(1)}}};
  std::size_t count = 1;

  void cut(const Factored<T>& quadratic) noexcept {
    if (quadratic.imaginary_sq > 0.25) return;
    for (std::size_t k = 0; k < quadratic.count; ++k) {
      const Place<T>& zero = quadratic.zeros[k];
      for (std::size_t i = 0; i < count; ++i) {
        const Stretch<T> whole = parts[i];
        if (!(zero - whole.low > 0 && whole.high - zero > 0)) continue;
        parts[i] = {whole.low, zero, zero - whole.low};
        parts[count++] = {zero, whole.high, whole.high - zero};
        break;
      }
    }
  }
};

template <Real T>
double place_error(const Place<T>& place) noexcept {
  return 2 * eps<T> * std::min(magnitude(place.t), magnitude(place.rest));
}

template <Real T>
bool vanishes(const Edge<T>& edge) noexcept {
  return edge.p_sq == 0 && edge.start == 0 && edge.end == 0;
}

}  // namespace

template <Real T>
ThreePoint<T> integrate_singular_rays(const Triangle<T>& triangle, const Boundary<T>& boundary,
                                      double accuracy) noexcept {
  const std::size_t apex = triangle.lightest();
  const Fan<T> fan(triangle, apex);
  const Factored<T> base(fan.base);
  const Factored<T> kallen(ray_discriminant(fan));
  Stretches<T> stretches;
  stretches.cut(base);
  stretches.cut(kallen);

  // Where D vanishes along a whole edge, only the moments that vanish there too are finite.
  const bool on_first = vanishes(fan.first);
  const bool on_last = vanishes(fan.last);
  const bool on_base = vanishes(fan.base);
  const std::array<bool, 6> collinear{on_first || on_last || on_base,
                                      on_first || on_base,
                                      on_last || on_base,
                                      on_first || on_base,
                                      on_base,
                                      on_last || on_base};

  TanhSinh<T, 6> rule;
  for (std::size_t i = 0; i < stretches.count; ++i) {
    const auto& [low, high, length] = stretches.parts[i];
    const double clearance =
        std::min({base.clearance(low), base.clearance(high), kallen.clearance(low), kallen.clearance(high)});
    rule.add_piece(clearance / magnitude(length));
  }
  // From a massless apex the discriminant is the square of the mixed coefficient, and both must vanish at one place.
  const bool massless_crossing = fan.first.start == 0 && fan.first.mixed * fan.last.mixed < 0;
  const auto integrand = [&](std::size_t i, const Place<T>& place) {
    const Stretch<T>& stretch = stretches.parts[i];
    const Place<T> u{stretch.low.t + stretch.length * place.t, stretch.high.rest + stretch.length * place.rest};
    const T end = base.at(stretch, place);
    const T ray_kallen = kallen.at(stretch, place);
    Estimate<T> mixed = fan.mixed(u);
    if (massless_crossing) {
      const T size = square_root(ray_kallen);
      mixed = {(stretch.distance(place, kallen.zeros[0]) > 0) == (fan.last.mixed > 0) ? size : -size};
    }
    auto along = inverse_moments(fan.ray(u, end, mixed.value, ray_kallen));
    const double scale = magnitude(mixed.value) + magnitude(end) + magnitude(fan.first.start);
    for (auto& moment : along) moment.error += mixed.error / scale * magnitude(moment.value);
    ApexMoments<T> moments{};
    accumulate(moments, along, u, stretch.length);
    for (std::size_t n = 0; n < 6; ++n) {
      if (collinear[n]) moments[n] = {};
    }
    return moments;
  };
  ApexMoments<T> moments = rule.integrate(integrand, accuracy / 16);
  for (std::size_t i = 0; i < stretches.count; ++i) {
    const auto& [low, high, length] = stretches.parts[i];
    const double shift = (place_error(low) + place_error(high)) / magnitude(length);
    for (std::size_t n = 0; n < 6; ++n) moments[n].error += shift * magnitude(rule.piece(i)[n].value);
  }
  for (std::size_t n = 0; n < 6; ++n) {
    if (collinear[n]) moments[n] = divergent<T>();
  }
  return from_apex(moments, apex, triangle, boundary);
}

#define DECAYSCAN_INSTANTIATE(T) \
  template ThreePoint<T> integrate_singular_rays(const Triangle<T>&, const Boundary<T>&, double) noexcept;
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
