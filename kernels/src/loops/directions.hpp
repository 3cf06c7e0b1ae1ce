// The two directions in the triangle along which D is linear, and the stationary point of D.
#pragma once

#include "loops/triangle.hpp"

namespace decayscan::loops {

/// A direction n, with n_0 + n_1 + n_2 = 0, in which D has no curvature. S is real if the Källén function of the
/// external legs is not negative, and complex otherwise.
template <class S>
struct NullDirection {
  std::array<S, 3> n;
  /// The derivative a of D along n at the corners. It is linear on the triangle, and constant along n.
  std::array<Estimate<S>, 3> slope;
  /// A square root of the Källén function; a grows by -n_i root along edge i.
  S root;
};

template <Real T>
using ComplexDirection = NullDirection<Complex<T>>;

/// The slope a along one edge.
template <class S>
struct EdgeSlope {
  Estimate<S> start, end;
  S growth;
};

template <class S>
EdgeSlope<S> edge_slope(const NullDirection<S>& direction, std::size_t i) noexcept {
  return {direction.slope[next(i)], direction.slope[previous(i)], -direction.n[i] * direction.root};
}

/// The external legs as an edge: its D(t) is the p^2 of the ray from the apex to the place t on the opposite edge.
template <Real T>
struct Legs {
  std::size_t apex = 0;
  Edge<T> rays;

  /// The apex lies opposite the largest momentum, so that the null rays have places of order 1.
  explicit Legs(const Triangle<T>& triangle) noexcept {
    const auto& edges = triangle.edges;
    apex = least<T>(-absolute(edges[0].p_sq), -absolute(edges[1].p_sq), -absolute(edges[2].p_sq));
    rays = make_edge(edges[apex].p_sq, edges[previous(apex)].p_sq, edges[next(apex)].p_sq);
  }

  /// p_j^2 + p_k^2 - p_i^2, where p_i belongs to edge i.
  [[nodiscard]] T twice_dot(std::size_t i) const noexcept {
    return std::array<T, 3>{rays.mixed, -rays.start_slope, -rays.end_slope}[(i + 3 - apex) % 3];
  }
};

template <Real T, class S>
NullDirection<S> make_direction(const Triangle<T>& triangle, std::size_t apex, const S& t, const S& rest,
                                const S& root) noexcept {
  NullDirection<S> direction;
  direction.n[apex] = T(-1);
  direction.n[next(apex)] = rest;
  direction.n[previous(apex)] = t;
  direction.root = root;
  for (std::size_t i = 0; i < 3; ++i) {
    const S first = direction.n[next(i)] * triangle.slope_to_next(i);
    const S second = direction.n[previous(i)] * triangle.slope_to_previous(i);
    direction.slope[i] = {first + second, 1.5 * eps<T> * (magnitude(first) + magnitude(second))};
  }
  return direction;
}

/// For kallen >= 0. Without external momenta every direction is null, and two edges serve.
template <Real S, Real T>
std::array<NullDirection<S>, 2> null_directions(const Triangle<T>& triangle, const Legs<T>& legs) noexcept {
  const T root = square_root(legs.rays.kallen);
  const auto zeros =
      legs.rays.p_sq == 0 ? std::array<Place<T>, 2>{{{T(0), T(1)}, {T(1), T(0)}}} : real_zeros(legs.rays, root);
  return {make_direction<T, T>(triangle, legs.apex, zeros[0].t, zeros[0].rest, -root),
          make_direction<T, T>(triangle, legs.apex, zeros[1].t, zeros[1].rest, root)};
}

/// For kallen < 0: a conjugate pair.
template <class S, Real T>
std::array<NullDirection<S>, 2> null_directions(const Triangle<T>& triangle, const Legs<T>& legs) noexcept {
  using std::conj;
  const auto [t, rest] = complex_zero(legs.rays);
  const Complex<T> root{T(0), 2 * legs.rays.p_sq * t.imag()};
  return {make_direction(triangle, legs.apex, t, rest, root),
          make_direction(triangle, legs.apex, conj(t), conj(rest), conj(root))};
}

/// Where the gradient of D vanishes, and D there. It runs off to infinity as the Gram determinant goes to zero.
template <Real T>
struct Stationary {
  std::array<Estimate<T>, 3> x;
  Estimate<T> value;
};

/// C0 in dilogarithms, for kallen > 0.
template <Real T>
Integral<T> scalar_integral(const Triangle<T>& triangle, const NullDirection<T>& direction,
                            const Estimate<T>& stationary_value, const Boundary<T>& boundary) noexcept;

/// C0 in dilogarithms, for kallen < 0.
template <Real T>
Integral<T> scalar_integral(const Triangle<T>& triangle, const ComplexDirection<T>& direction,
                            const Estimate<T>& stationary_value, const Boundary<T>& boundary) noexcept;

template <Real T, class S>
Stationary<T> stationary_point(const Triangle<T>& triangle, const Legs<T>& legs, const NullDirection<S>& first,
                               const NullDirection<S>& second) noexcept {
  const auto real = [](const S& z) { return Complex<T>(z).real(); };
  const auto product_error = [&](std::size_t i) {
    return magnitude(first.slope[i].value) * second.slope[i].error +
           magnitude(second.slope[i].value) * first.slope[i].error;
  };
  const T scale = legs.rays.p_sq / legs.rays.kallen;
  const double size = magnitude(scale);
  // Any corner can be the origin; the one nearest to the point in value cancels least.
  std::array<double, 3> errors{};
  for (std::size_t i = 0; i < 3; ++i) {
    errors[i] = 2 * size * product_error(i) + eps<T> / 2 * magnitude(triangle.mass_sq(i));
  }
  const std::size_t origin = least(errors[0], errors[1], errors[2]);
  Stationary<T> point;
  point.value.error = errors[origin];
  const auto& a = first.slope[origin];
  const auto& b = second.slope[origin];
  point.value.value = triangle.mass_sq(origin) + scale * real(a.value * b.value);
  for (std::size_t i = 0; i < 3; ++i) {
    point.x[i] = {scale * real(a.value * second.n[i] + b.value * first.n[i]),
                  2 * size * (a.error * magnitude(second.n[i]) + b.error * magnitude(first.n[i]))};
  }
  point.x[origin].value += 1;
  return point;
}

/// The expansion in the variation of the slope over the triangle, with its series cut off at `tolerance`.
template <Real T, class S>
ThreePoint<T> expand(const Triangle<T>& triangle, const NullDirection<S>& direction, const Boundary<T>& boundary,
                     double tolerance) noexcept;

/// Which direction is more nearly along an edge, which then needs no dilogarithms.
template <Real T>
std::size_t straighter(const std::array<NullDirection<T>, 2>& directions) noexcept {
  const auto skew = [](const NullDirection<T>& d) { return magnitude(d.n[0]) * magnitude(d.n[1]) * magnitude(d.n[2]); };
  return skew(directions[1]) < skew(directions[0]) ? 1 : 0;
}

/// Mends the slopes that cancel, through a a' = (D* - m^2) kallen / p^2 at each corner, and returns the better
/// direction.
template <Real T>
NullDirection<T> best_direction(const Triangle<T>& triangle, const Legs<T>& legs,
                                std::array<NullDirection<T>, 2> directions,
                                const Estimate<T>& stationary_value) noexcept {
  const auto cancels = [](const Estimate<T>& slope) { return slope.error > 32 * eps<T> * magnitude(slope.value); };
  std::array<double, 2> worst{};
  for (std::size_t i = 0; i < 3; ++i) {
    auto& first = directions[0].slope[i];
    auto& second = directions[1].slope[i];
    if (!cancels(first) && !cancels(second)) continue;
    const T gap = stationary_value.value - triangle.mass_sq(i);
    mend<T>(first, second, gap * legs.rays.kallen / legs.rays.p_sq,
            stationary_value.error / magnitude(gap) + 3 * eps<T>);
    worst = {std::max(worst[0], relative_error(first)), std::max(worst[1], relative_error(second))};
  }
  if (std::max(worst[0], worst[1]) > 32 * eps<T>) return directions[worst[1] < worst[0] ? 1 : 0];
  return directions[straighter(directions)];
}

/// Conjugate directions are equally good.
template <Real T>
ComplexDirection<T> best_direction(const Triangle<T>& /*triangle*/, const Legs<T>& /*legs*/,
                                   const std::array<ComplexDirection<T>, 2>& directions,
                                   const Estimate<T>& /*stationary_value*/) noexcept {
  return directions[0];
}

/// The reduction of Passarino and Veltman (1979) to C0 and two-point integrals.
template <Real T>
ThreePoint<T> reduce(const Triangle<T>& triangle, const Legs<T>& legs, const Stationary<T>& point,
                     const Integral<T>& c0, const Boundary<T>& boundary) noexcept;

}  // namespace decayscan::loops
