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

  /// The ray to u, given D on the base there and the ray's discriminant.
  [[nodiscard]] Edge<T> ray(const Place<T>& u, const T& end, const T& kallen) const noexcept {
    const T p_sq = u.rest * first.p_sq + u.t * last.p_sq - u.t * u.rest * base.p_sq;
    const T slope = u.rest * first.start_slope + u.t * last.start_slope;
    const T mixed = u.rest * first.mixed + u.t * last.mixed;
    const T end_slope = abs(end) < abs(p_sq) ? mixed - 2 * end : -slope - 2 * p_sq;
    return {p_sq, first.start, end, slope, end_slope, mixed, kallen};
  }
};

/// What the ray to u adds to the moments, from the integrals of t^n / D along it.
template <Real T>
ApexMoments<T> spread(const std::array<Integral<T>, 4>& along, const Place<T>& u) noexcept {
  const Integral<T> rest_third = u.rest * along[3];
  return {along[1], u.rest * along[2], u.t * along[2], u.rest * rest_third, u.t * rest_third, u.t * u.t * along[3]};
}

}  // namespace decayscan::loops
