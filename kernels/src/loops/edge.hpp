// The Feynman denominator along a straight line, and the integrals over that line.
#pragma once

#include "loops/elementary.hpp"

namespace decayscan::loops {

/// The quadratic D(t) = (1 - t) start + t end - t (1 - t) p_sq on [0, 1]. Every member has a small relative error.
template <Real T>
struct Edge {
  T p_sq, start, end;
  T start_slope;  ///< D'(0) = end - start - p_sq
  T end_slope;    ///< -D'(1) = start - end - p_sq
  T mixed;        ///< start + end - p_sq, the coefficient of t (1 - t) beside start (1 - t)^2 and end t^2
  T kallen;       ///< the discriminant

  [[nodiscard]] Edge reversed() const noexcept { return {p_sq, end, start, end_slope, start_slope, mixed, kallen}; }

  /// Whether D is negative somewhere between two ends at which it is not.
  [[nodiscard]] bool above_threshold() const noexcept { return kallen > 0 && mixed < 0; }
};

/// A place on an edge. Both t and rest = 1 - t have small relative errors.
template <Real T>
struct Place {
  T t, rest;

  T operator-(const Place& other) const noexcept { return t + other.t < 1 ? t - other.t : other.rest - rest; }
};

/// The Källén function (x - y - z)^2 - 4 y z, in doubled precision.
template <Real T>
T precise_kallen(const T& x, const T& y, const T& z) noexcept {
  const auto linear = Doubled<T>::sum(x, -y) - Doubled<T>{z};
  return (linear * linear - Doubled<T>::product(4 * y, z)).high;
}

template <Real T>
Edge<T> make_edge(const T& p_sq, const T& start, const T& end) noexcept {
  const auto [light, heavy] = std::array{std::min(start, end), std::max(start, end)};
  const T largest = std::max(p_sq, heavy);
  const T other = std::min(p_sq, heavy);
  if (std::min(other, light) < 0) {
    const auto difference = [&](const T& a, const T& b) { return (Doubled<T>::sum(a, b) - Doubled<T>{p_sq}).high; };
    return {p_sq,
            start,
            end,
            difference(end, -start),
            difference(start, -end),
            difference(start, end),
            precise_kallen(largest, other, light)};
  }
  // With the largest argument singled out, the two terms cancel only near a threshold or pseudo-threshold.
  const T linear = excess(largest, other, light);
  const T square = linear * linear;
  const T kallen = square - 4 * other * light;
  return {p_sq,
          start,
          end,
          excess(end, start, p_sq),
          excess(start, end, p_sq),
          (heavy - p_sq) + light,
          4 * absolute(kallen) >= square ? kallen : precise_kallen(largest, other, light)};
}

/// The real zeros of D, given root = sqrt(kallen): first where D' = -root, then where D' = root. The zeros that a
/// linear or constant D lacks are infinite.
template <Real T>
std::array<Place<T>, 2> real_zeros(const Edge<T>& edge, const T& root) noexcept {
  const auto from_end = [&](const T& value, const T& slope) {
    // Adding 0 turns a slope of -0 into one that counts as rising.
    const T twice_pivot = -slope - with_sign_of<T>(root, slope + 0);
    const T far = edge.p_sq == 0 ? std::numeric_limits<T>::infinity() : twice_pivot / (2 * edge.p_sq);
    const std::size_t falling = slope < 0 ? 1 : 0;
    std::array<T, 2> zeros;
    zeros[falling] = far;
    zeros[1 - falling] = twice_pivot == 0 ? far : 2 * value / twice_pivot;
    return zeros;
  };
  const auto t = from_end(edge.start, edge.start_slope);
  const auto rest = from_end(edge.end, edge.end_slope);
  return {{{t[0], rest[1]}, {t[1], rest[0]}}};
}

/// The real part of a pair of complex zeros.
template <Real T>
Place<T> extremum(const Edge<T>& edge) noexcept {
  const T scale = -1 / (2 * edge.p_sq);
  return {edge.start_slope * scale, edge.end_slope * scale};
}

/// The upper of two complex zeros, as t and 1 - t.
template <Real T>
std::array<Complex<T>, 2> complex_zero(const Edge<T>& edge) noexcept {
  const Place<T> real = extremum(edge);
  const T imaginary = square_root(-edge.kallen) / (2 * edge.p_sq);
  return {{{real.t, imaginary}, {real.rest, -imaginary}}};
}

/// The integrals of t^n / (D - i0) for n = 0 to 3. Needs start >= 0.
template <Real T>
std::array<Integral<T>, 4> inverse_moments(const Edge<T>& edge) noexcept;

/// The integrals of t^n ln((D - i0) / mu_sq) for n = 0 to 2. Needs end >= start >= 0 and end > 0.
template <Real T>
std::array<Integral<T>, 3> log_moments(const Edge<T>& edge, const T& mu_sq) noexcept;

/// The two-point integrals of an edge with masses that are not negative, but for B00.
template <Real T>
TwoPoint<T> edge_integrals(const Edge<T>& edge, const T& mu_sq) noexcept;

}  // namespace decayscan::loops
