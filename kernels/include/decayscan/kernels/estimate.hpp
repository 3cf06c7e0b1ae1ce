// Arithmetic that propagates absolute errors to first order.
//
// The operations add no rounding error of their own. Values enter through rounded(), whose allowance covers it:
// errors are added linearly here, while rounding errors add up like a random walk.
#pragma once

#include "decayscan/kernels/real.hpp"

namespace decayscan {

/// A value that is exact but for its last two bits.
template <Real T>
Estimate<T> rounded(const T& value, double error = 0) noexcept {
  return {value, error + 2 * epsilon<T>() * magnitude(value)};
}

template <Real T>
Estimate<Complex<T>> rounded(const Complex<T>& value, double error = 0) noexcept {
  return {value, error + 2 * epsilon<T>() * magnitude(value)};
}

template <class V>
Estimate<V>& operator+=(Estimate<V>& a, const Estimate<V>& b) noexcept {
  a.value += b.value;
  a.error += b.error;
  return a;
}

template <class V>
Estimate<V> operator+(Estimate<V> a, const Estimate<V>& b) noexcept {
  return a += b;
}

template <class V>
Estimate<V> operator-(const Estimate<V>& a) noexcept {
  return {-a.value, a.error};
}

template <class V>
Estimate<V> operator-(const Estimate<V>& a, const Estimate<V>& b) noexcept {
  return {a.value - b.value, a.error + b.error};
}

template <class V, class W>
auto operator*(const Estimate<V>& a, const Estimate<W>& b) noexcept -> Estimate<decltype(a.value * b.value)> {
  return {a.value * b.value, a.error * magnitude(b.value) + (magnitude(a.value) + a.error) * b.error};
}

template <class V, Real T>
Estimate<V> operator/(const Estimate<V>& a, const Estimate<T>& b) noexcept {
  const V ratio = a.value / b.value;
  return {ratio, (a.error + magnitude(ratio) * b.error) / magnitude(b.value)};
}

/// Multiplies by a number that is taken as exact.
template <class V, Real T>
Estimate<V> scaled(const Estimate<V>& a, const T& factor) noexcept {
  return {a.value * factor, a.error * magnitude(factor)};
}

template <Real T>
Estimate<T> operator*(int factor, const Estimate<T>& a) noexcept {
  return scaled(a, T(factor));
}

template <Real T>
Estimate<T> operator/(const Estimate<T>& a, int divisor) noexcept {
  return {a.value / divisor, a.error / divisor};
}

/// Whether a value cannot be told from zero.
template <class V>
bool is_negligible(const Estimate<V>& a) noexcept {
  return magnitude(a.value) <= a.error;
}

}  // namespace decayscan
