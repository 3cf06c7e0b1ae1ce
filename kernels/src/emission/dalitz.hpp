// The Dalitz region of 0 -> 1 2 + photon, in units of the parent's mass.
//
// With x1 = y t and x2 = y u, where t + u = 1, the region is 0 < y < Q / (t u). Here Q = (t - low) (high - t), and t
// is linear in the cosine of the photon's angle to the daughters. The integral over y is elementary, and 1 / (t u) is
// 1 / t + 1 / u, so every integral is a sum of positive terms, each with a pole in t alone or in u alone.
#pragma once

#include "decayscan/kernels/process.hpp"

namespace decayscan::emission {

/// The range of t (for daughter 1) or u (for daughter 2). Its ends are (E -+ |p|) / m0 of the two-body decay.
template <Real T>
struct Side {
  T low, high;
  T velocity;
  T log_ratio;  ///< ln(high / low), twice the rapidity; infinite for a massless daughter
};

template <Real T>
struct Dalitz {
  explicit Dalitz(const Masses<T>& mass);

  T width;  ///< high - low, the same on both sides
  std::array<Side<T>, 2> side;
};

/// The integrals of Q^n / (t^a u^b) over t, as element [a][b]. Element [0][0] is unused.
template <Real T>
struct Moments {
  explicit Moments(const Dalitz<T>& dalitz);

  std::array<std::array<Estimate<T>, 3>, 3> linear;     ///< n = 1
  std::array<std::array<Estimate<T>, 5>, 5> quadratic;  ///< n = 2
};

template <Real T>
Estimate<T> undefined() noexcept {
  return {std::numeric_limits<T>::quiet_NaN(), std::numeric_limits<double>::quiet_NaN()};
}

/// A product of a few factors, each within a few roundings.
template <Real T>
Estimate<T> rounded(const T& value) noexcept {
  return {value, 32 * epsilon<T>() * magnitude(value)};
}

template <Real T>
Estimate<T> operator+(const Estimate<T>& a, const Estimate<T>& b) noexcept {
  return {a.value + b.value, a.error + b.error};
}

template <Real T>
Estimate<T> operator-(const Estimate<T>& a, const Estimate<T>& b) noexcept {
  return {a.value - b.value, a.error + b.error};
}

/// The factor is itself good to a few roundings.
template <Real T>
Estimate<T> operator*(const T& factor, const Estimate<T>& a) noexcept {
  return {factor * a.value, magnitude(factor) * (a.error + 4 * epsilon<T>() * magnitude(a.value))};
}

}  // namespace decayscan::emission
