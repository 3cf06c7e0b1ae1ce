// Arithmetic that propagates absolute errors to first order.
//
// The operations add no rounding error of their own. Values enter through rounded(), whose allowance covers it:
// errors are added linearly here, while rounding errors add up like a random walk.
#pragma once

#include "decayscan/kernels/real.hpp"

namespace decayscan {

// Most couplings are real or imaginary. Where arithmetic is slow, that is worth a test.

template <Real T>
void increase(T& sum, const T& term) noexcept {
  if constexpr (std::is_floating_point_v<T>) {
    sum += term;
  } else if (!is_zero(term)) {
    sum = is_zero(sum) ? term : T(sum + term);
  }
}

template <Real T>
void increase(Complex<T>& sum, const Complex<T>& term) noexcept {
  T real = sum.real();
  T imaginary = sum.imag();
  increase(real, term.real());
  increase(imaginary, term.imag());
  sum = Complex<T>(real, imaginary);
}

template <Real T>
T times(const T& a, const T& b) noexcept {
  return a * b;
}

template <Real T>
Complex<T> times(const Complex<T>& a, const T& b) noexcept {
  if constexpr (std::is_floating_point_v<T>) {
    return a * b;
  } else {
    if (is_zero(a.imag())) return a.real() * b;
    return {is_zero(a.real()) ? a.real() : T(a.real() * b), a.imag() * b};
  }
}

template <Real T>
Complex<T> times(const T& a, const Complex<T>& b) noexcept {
  return times(b, a);
}

template <Real T>
Complex<T> times(const Complex<T>& a, const Complex<T>& b) noexcept {
  if constexpr (!std::is_floating_point_v<T>) {
    if (is_zero(b.imag())) return times(a, b.real());
    if (is_zero(b.real())) return times(Complex<T>(-a.imag(), a.real()), b.imag());
  }
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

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
  increase(a.value, b.value);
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
inline auto operator*(const Estimate<V>& a, const Estimate<W>& b) noexcept -> Estimate<decltype(a.value * b.value)> {
  return {times(a.value, b.value), a.error * magnitude(b.value) + (magnitude(a.value) + a.error) * b.error};
}

template <class V, Real T>
Estimate<V> operator/(const Estimate<V>& a, const Estimate<T>& b) noexcept {
  const V ratio = a.value / b.value;
  return {ratio, (a.error + magnitude(ratio) * b.error) / magnitude(b.value)};
}

/// Multiplies by a number that is taken as exact.
template <class V, Real T>
Estimate<V> scaled(const Estimate<V>& a, const T& factor) noexcept {
  return {times(a.value, factor), a.error * magnitude(factor)};
}

template <Real T>
Estimate<T> operator*(int factor, const Estimate<T>& a) noexcept {
  return scaled(a, T(factor));
}

template <Real T>
Estimate<T> operator/(const Estimate<T>& a, int divisor) noexcept {
  return {a.value / divisor, a.error / divisor};
}

/// Whether nothing has been added to a sum. Every term brings an error, so only then is the error zero.
template <class V>
bool is_absent(const Estimate<V>& a) noexcept {
  return a.error == 0;
}

template <Real T>
Estimate<Complex<T>> conjugated(const Estimate<Complex<T>>& z) noexcept {
  return {std::conj(z.value), z.error};
}

template <Real T>
Estimate<T> real_part(const Estimate<Complex<T>>& z) noexcept {
  return {z.value.real(), z.error};
}

/// Whether a value cannot be told from zero.
template <class V>
bool is_negligible(const Estimate<V>& a) noexcept {
  return magnitude(a.value) <= a.error;
}

}  // namespace decayscan
