// Arithmetic that keeps track of its rounding errors, or avoids them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "decayscan/kernels/two_point.hpp"

namespace decayscan::loops {

using std::abs;

constexpr double power_of_two(int exponent) noexcept {
  double result = 1;
  for (; exponent > 0; --exponent) result *= 2;
  for (; exponent < 0; ++exponent) result /= 2;
  return result;
}

template <Real T>
constexpr int digits = std::numeric_limits<T>::digits;

/// epsilon<T>() as a constant expression.
template <Real T>
constexpr double eps = power_of_two(1 - digits<T>);

constexpr double unbounded = std::numeric_limits<double>::infinity();

template <Real T>
Integral<T> divergent() noexcept {
  const T nan = std::numeric_limits<T>::quiet_NaN();
  return {{nan, nan}, unbounded};
}

/// A value that is right but for a few roundings.
template <Real T>
Integral<T> rounded(const T& real, const T& imaginary = T(0)) noexcept {
  return {{real, imaginary}, 2 * eps<T> * (magnitude(real) + magnitude(imaginary))};
}

template <Real T>
Integral<T> operator-(const Integral<T>& a) noexcept {
  return {-a.value, a.error};
}

template <Real T>
Integral<T> operator+(const Integral<T>& a, const Integral<T>& b) noexcept {
  const Complex<T> sum = a.value + b.value;
  return {sum, a.error + b.error + eps<T> / 2 * magnitude(sum)};
}

template <Real T>
Integral<T> operator-(const Integral<T>& a, const Integral<T>& b) noexcept {
  return a + -b;
}

/// The factor is taken to be right but for one rounding.
template <Real T>
Integral<T> operator*(const T& factor, const Integral<T>& a) noexcept {
  return {factor * a.value, magnitude(factor) * (a.error + eps<T> * magnitude(a.value))};
}

/// 1/k for the terms of series; element 0 is unused.
template <Real T>
const auto& reciprocals() noexcept {
  static const auto table = [] {
    std::array<T, digits<T> + 16> result{};
    for (std::size_t k = 1; k < result.size(); ++k) result[k] = T(1) / T(k);
    return result;
  }();
  return table;
}

/// An unevaluated sum of two numbers, with twice the digits of T (Dekker 1971).
template <Real T>
struct Doubled {
  T high{}, low{};

  static Doubled sum(const T& a, const T& b) noexcept {
    const T total = a + b;
    const T b_part = total - a;
    return {total, (a - (total - b_part)) + (b - b_part)};
  }

  static Doubled product(const T& a, const T& b) noexcept {
    const Doubled x = halves(a);
    const Doubled y = halves(b);
    const T total = a * b;
    return {total, (((x.high * y.high - total) + x.high * y.low) + x.low * y.high) + x.low * y.low};
  }

  Doubled operator+(const Doubled& other) const noexcept {
    const Doubled leading = sum(high, other.high);
    return sum(leading.high, leading.low + (low + other.low));
  }

  Doubled operator-(const Doubled& other) const noexcept { return *this + Doubled{-other.high, -other.low}; }

  Doubled operator*(const Doubled& other) const noexcept {
    const Doubled leading = product(high, other.high);
    return sum(leading.high, leading.low + (high * other.low + low * other.high));
  }

 private:
  static Doubled halves(const T& x) noexcept {
    const T shifted = x * T(power_of_two((digits<T> + 1) / 2)) + x;
    const T leading = shifted - (shifted - x);
    return {leading, x - leading};
  }
};

/// x - y - z with a small relative error, for y and z of one sign: where it cancels, the first difference is exact.
template <Real T>
T excess(const T& x, const T& y, const T& z) noexcept {
  return abs(y) < abs(z) ? (x - z) - y : (x - y) - z;
}

}  // namespace decayscan::loops
