// The three-point integrals as integrals over the triangle of Feynman parameters x_0 + x_1 + x_2 = 1:
//
//   C0, C1, C2, C11, C12, C22 = integral of (-1, x_1, x_2, -x_1^2, -x_1 x_2, -x_2^2) / (D - i0),
//   C00 = -1/2 integral of ln((D - i0) / mu^2),   D = sum of x_i m_i^2 - sum over i < j of x_i x_j p_ij^2.
//
// Corner i belongs to line i. Each method declared here returns honest errors, infinite or NaN where it fails.
#pragma once

#include "decayscan/kernels/three_point.hpp"
#include "loops/edge.hpp"

namespace decayscan::loops {

constexpr std::array<std::size_t, 5> corners{0, 1, 2, 0, 1};
constexpr std::size_t next(std::size_t corner) noexcept { return corners[corner + 1]; }
constexpr std::size_t previous(std::size_t corner) noexcept { return corners[corner + 2]; }

/// Which of three values is the first least one. Written without branches, which would not be predicted.
template <Real T>
std::size_t least(const T& first, const T& second, const T& third) noexcept {
  const std::size_t last = third < std::min(first, second) ? 1 : 0;
  return 2 * last + (1 - last) * std::size_t{second < first};
}

template <Real T>
struct Triangle {
  /// Edge i lies opposite corner i and runs from next(i) to previous(i).
  std::array<Edge<T>, 3> edges;

  explicit Triangle(const ThreePointArguments<T>& a) noexcept
      : edges{make_edge(a.p2_sq, a.m2_sq, a.m3_sq), make_edge(a.p1p2_sq, a.m3_sq, a.m1_sq),
              make_edge(a.p1_sq, a.m1_sq, a.m2_sq)} {}

  [[nodiscard]] const T& mass_sq(std::size_t corner) const noexcept { return edges[previous(corner)].start; }

  /// The slopes of D at a corner, along the edges to the next and to the previous corner.
  [[nodiscard]] const T& slope_to_next(std::size_t corner) const noexcept {
    return edges[previous(corner)].start_slope;
  }
  [[nodiscard]] const T& slope_to_previous(std::size_t corner) const noexcept { return edges[next(corner)].end_slope; }

  /// The typical size of D.
  [[nodiscard]] T scale() const noexcept {
    const T momenta = absolute(edges[0].p_sq) + absolute(edges[1].p_sq) + absolute(edges[2].p_sq);
    return (mass_sq(0) + mass_sq(1) + mass_sq(2)) / 4 + momenta / 16;
  }

  [[nodiscard]] std::size_t lightest() const noexcept { return least(mass_sq(0), mass_sq(1), mass_sq(2)); }
};

/// The two-point integrals of the edges. Their B1 belongs to the edge's corner with the higher number.
template <Real T>
struct Boundary {
  std::array<const TwoPoint<T>*, 3> edges;
  T mu_sq;
};

/// The integrals of 1, x, y, x^2, x y and y^2 over D, where x and y belong to the corners after and before an apex.
template <Real T>
using ApexMoments = std::array<Integral<T>, 6>;

/// All integrals but C00.
template <Real T>
ThreePoint<T> from_apex(const ApexMoments<T>& moments, std::size_t apex) noexcept {
  const auto& [one, x, y, xx, xy, yy] = moments;
  if (apex == 0) return {-one, x, y, {}, -xx, -xy, -yy};
  const Integral<T> own = one - x - y;
  const Integral<T> own_x = x - xx - xy;
  const Integral<T> own_y = y - xy - yy;
  const Integral<T> own_own = own - own_x - own_y;
  if (apex == 1) return {-one, own, x, {}, -own_own, -own_x, -xx};
  return {-one, y, own, {}, -yy, -own_y, -own_own};
}

/// C00 from Euler's relation about a corner, given the integrals of 1 / D and of the other two parameters over D.
template <Real T>
Integral<T> c00_about(const Triangle<T>& triangle, const Boundary<T>& boundary, std::size_t corner,
                      const std::array<Integral<T>, 3>& moments) noexcept {
  const std::array<T, 3> factors{2 * triangle.mass_sq(corner), triangle.slope_to_next(corner),
                                 triangle.slope_to_previous(corner)};
  Integral<T> sum = boundary.edges[corner]->b0 + Integral<T>{T(1)};
  for (std::size_t n = 0; n < 3; ++n) {
    if (factors[n] != 0) sum = sum - factors[n] * moments[n];
  }
  return T(0.25) * sum;
}

/// All integrals.
template <Real T>
ThreePoint<T> from_apex(const ApexMoments<T>& moments, std::size_t apex, const Triangle<T>& triangle,
                        const Boundary<T>& boundary) noexcept {
  const auto& [one, x, y, xx, xy, yy] = moments;
  ThreePoint<T> result = from_apex(moments, apex);
  result.c00 = c00_about(triangle, boundary, apex, {one, x, y});
  // Near a threshold the moments are large, and only the lightest corner gives them small factors.
  const std::size_t lightest = triangle.lightest();
  if (lightest != apex && magnitude(triangle.mass_sq(apex)) * magnitude(one.value) > 4) {
    const Integral<T> own = one - x - y;
    const bool after = lightest == next(apex);
    const Integral<T> other = c00_about(triangle, boundary, lightest, {one, after ? y : own, after ? own : x});
    if (other.error < result.c00.error) result.c00 = other;
  }
  return result;
}

/// A Gauss rule across the rays from an apex.
struct SmoothRays {
  std::size_t apex = 0;
  int nodes = 0;       ///< 0 if no rule reaches the accuracy
  int subtracted = 0;  ///< how many zeros of the base are treated exactly
  double truncation = 0;
};

template <Real T>
SmoothRays plan_smooth_rays(const Triangle<T>& triangle, double accuracy) noexcept;

template <Real T>
ThreePoint<T> integrate_smooth_rays(const Triangle<T>& triangle, const Boundary<T>& boundary,
                                    const SmoothRays& plan) noexcept;

/// The last resort: exact integrals along the rays from the lightest corner, and tanh-sinh quadrature across them.
template <Real T>
ThreePoint<T> integrate_singular_rays(const Triangle<T>& triangle, const Boundary<T>& boundary,
                                      double accuracy) noexcept;

}  // namespace decayscan::loops
