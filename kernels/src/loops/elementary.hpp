// The elementary functions that the loop integrals spend their time in.
#pragma once

#include "loops/arithmetic.hpp"

namespace decayscan::loops {

template <Real T>
T square_root(const T& x) noexcept {
  using std::sqrt;
  return sqrt(x);
}

/// ln|x|
template <Real T>
T ln(const T& x) noexcept {
  using std::log;
  return log(absolute(x));
}

#ifdef DECAYSCAN_HAS_FIXED_POINT
Quad ln(const Quad& x) noexcept;
#endif

/// The argument of x + i y, to two roundings, in a third of the time of the libraries' atan2.
template <Real T>
T angle(const T& y, const T& x) noexcept;

/// ln(1 + x) with a small relative error.
template <Real T>
T ln1p(const T& x) noexcept {
  const T sum = 1 + x;
  return ln(sum) + (x - (sum - 1)) / sum;
}

template <Real T>
T modulus_sq(const Complex<T>& z) noexcept {
  return z.real() * z.real() + z.imag() * z.imag();
}

template <Real T>
T inverse(const T& x) noexcept {
  return 1 / x;
}

template <Real T>
Complex<T> inverse(const Complex<T>& z) noexcept {
  return std::conj(z) * (1 / modulus_sq(z));
}

template <Real T>
Complex<T> ln(const Complex<T>& z) noexcept {
  return {ln(modulus_sq(z)) / 2, angle(z.imag(), z.real())};
}

}  // namespace decayscan::loops
