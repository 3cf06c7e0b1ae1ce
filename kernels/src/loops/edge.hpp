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

/// (x - y - z)^2 - 4 y z, given linear = x - y - z.
template <Real T>
T discriminant(const T& linear, const T& x, const T& y, const T& z) noexcept {
  const T square = linear * linear;
  const T result = square - 4 * y * z;
  if (4 * abs(result) >= square) return result;
  const auto exact = Doubled<T>::sum(x, -y) - Doubled<T>{z};
  return (exact * exact - Doubled<T>::product(4 * y, z)).high;
}

template <Real T>
Edge<T> make_edge(const T& p_sq, const T& start, const T& end) noexcept {
  Edge<T> edge{p_sq, start, end, excess(end, start, p_sq), excess(start, end, p_sq), -excess(p_sq, start, end), T(0)};
  if (p_sq < 0 || start < 0 || end < 0) {
    edge.start_slope = (Doubled<T>::sum(end, -start) - Doubled<T>{p_sq}).high;
    edge.end_slope = (Doubled<T>::sum(start, -end) - Doubled<T>{p_sq}).high;
    edge.mixed = (Doubled<T>::sum(start, end) - Doubled<T>{p_sq}).high;
  }
  // With the largest argument singled out, the two terms cancel only near a true zero.
  if (p_sq >= start && p_sq >= end) {
    edge.kallen = discriminant(edge.mixed, p_sq, start, end);
  } else if (end >= start) {
    edge.kallen = discriminant(edge.start_slope, end, start, p_sq);
  } else {
    edge.kallen = discriminant(edge.end_slope, start, end, p_sq);
  }
  return edge;
}

/// The real zeros of D, given root = sqrt(kallen): first where D' = -root, then where D' = root. The zeros that a
/// linear or constant D lacks are infinite.
template <Real T>
std::array<Place<T>, 2> real_zeros(const Edge<T>& edge, const T& root) noexcept {
  const auto from_end = [&](const T& value, const T& slope) -> std::array<T, 2> {
    const bool falling = slope < 0;
    const T pivot = (falling ? root - slope : -root - slope) / 2;
    const T far = edge.p_sq == 0 ? std::numeric_limits<T>::infinity() : pivot / edge.p_sq;
    const T near = pivot == 0 ? far : value / pivot;
    return {falling ? near : far, falling ? far : near};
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

/// The integrals of t^n / (D - i0) for n = 0 to 3. Needs start >= 0.
template <Real T>
std::array<Integral<T>, 4> inverse_moments(const Edge<T>& edge) noexcept;

/// The integrals of t^n ln((D - i0) / mu_sq) for n = 0 to 2. Needs end >= start >= 0 and end > 0.
template <Real T>
std::array<Integral<T>, 3> log_moments(const Edge<T>& edge, const T& mu_sq) noexcept;

}  // namespace decayscan::loops
