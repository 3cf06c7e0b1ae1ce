// The triangle as a fan of rays from one corner, the apex, to the places u of the opposite edge, the base.
//
// Along a ray D is a quadratic, whose moments are known. As functions of u they are singular only where D vanishes on
// the base, and where the ray's discriminant does.
#pragma once

#include "loops/triangle.hpp"

namespace decayscan::loops {

template <Real T>
struct Fan {
  Edge<T> base;
  Edge<T> first, last;  ///< the rays to u = 0 and u = 1

  Fan(const Triangle<T>& triangle, std::size_t apex) noexcept
      : base(triangle.edges[apex]),
        first(triangle.edges[previous(apex)]),
        last(triangle.edges[next(apex)].reversed()) {}

  [[nodiscard]] Estimate<T> mixed(const Place<T>& u) const noexcept {
    const T from_first = u.rest * first.mixed;
    const T from_last = u.t * last.mixed;
    return {from_first + from_last, 2 * eps<T> * std::min(magnitude(from_first), magnitude(from_last))};
  }

  /// The ray to u, given D on the base there, and the ray's mixed coefficient and discriminant.
  [[nodiscard]] Edge<T> ray(const Place<T>& u, const T& end, const T& mixed, const T& kallen) const noexcept {
    const bool heavy_apex = absolute(mixed) < 4 * first.start;
    const T slope = heavy_apex ? u.rest * first.start_slope + u.t * last.start_slope : mixed - 2 * first.start;
    const T outer = u.rest * first.p_sq + u.t * last.p_sq;
    const bool light = first.start + absolute(end) + absolute(mixed) < absolute(outer);
    const T p_sq = light ? first.start + end - mixed : outer - u.t * u.rest * base.p_sq;
    const T end_slope = absolute(end) < absolute(p_sq) ? mixed - 2 * end : -slope - 2 * p_sq;
    return {p_sq, first.start, end, slope, end_slope, mixed, kallen};
  }
};

/// Adds the ray to u to the moments, from the integrals of t^n / D along it.
template <Real T>
void accumulate(ApexMoments<T>& sum, const std::array<Integral<T>, 4>& along, const Place<T>& u,
                const T& weight) noexcept {
  const T rest = weight * u.rest;
  const T t = weight * u.t;
  const std::array<T, 6> weights{weight, rest, t, rest * u.rest, rest * u.t, t * u.t};
  constexpr std::array<std::size_t, 6> power{1, 2, 2, 3, 3, 3};
  std::array<double, 4> error{};
  for (std::size_t n = 1; n < 4; ++n) error[n] = along[n].error + 2 * eps<T> * magnitude(along[n].value);
  for (std::size_t i = 0; i < 6; ++i) {
    sum[i].value += weights[i] * along[power[i]].value;
    sum[i].error += magnitude(weights[i]) * error[power[i]];
  }
}

}  // namespace decayscan::loops
