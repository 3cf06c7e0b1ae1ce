// Arithmetic that keeps track of its rounding errors, or avoids them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

#include "decayscan/kernels/two_point.hpp"
#include "loops/fixed_point.hpp"

// The closed forms exist in long double too, whose extra bits rescue most of what they narrowly miss in double.
#ifdef DECAYSCAN_REFERENCE_REAL
#define DECAYSCAN_FOR_EACH_WORKING_REAL(X) DECAYSCAN_FOR_EACH_REAL(X)
#else
#define DECAYSCAN_FOR_EACH_WORKING_REAL(X) DECAYSCAN_FOR_EACH_REAL(X) X(long double)
#endif

namespace decayscan::loops {

template <Real T>
T absolute(const T& x) noexcept {
  using std::abs;
  return abs(x);
}

template <Real T>
T with_sign_of(const T& size, const T& sign) noexcept {
  if constexpr (std::is_floating_point_v<T>) {
    return std::copysign(size, sign);
  } else {
    return (sign < 0) == (size < 0) ? size : -size;
  }
}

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

template <class S>
double relative_error(const Estimate<S>& x) noexcept {
  return x.error / magnitude(x.value);
}

/// Replaces the less accurate of two factors by their known product over the other, if that is better.
template <class S>
void mend(Estimate<S>& first, Estimate<S>& second, const S& product, double product_error) noexcept {
  const bool first_is_worse = first.error * magnitude(second.value) > second.error * magnitude(first.value);
  Estimate<S>& worse = first_is_worse ? first : second;
  const Estimate<S>& better = first_is_worse ? second : first;
  const double error = product_error + relative_error(better);
  if (!(error * magnitude(worse.value) < worse.error && error < 1)) return;
  worse.value = product / better.value;
  worse.error = error * magnitude(worse.value);
}

/// 1/k for the terms of series, in the type S; element 0 is unused.
template <Real T, class S = T>
const auto& reciprocals() noexcept {
  static const auto table = [] {
    std::array<S, digits<T> + 16> result{};
    for (std::size_t k = 1; k < result.size(); ++k) result[k] = S(T(1) / T(k));
    return result;
  }();
  return table;
}

/// The sum of x^k / (first + 2k) over k < terms, for |x| < 1.
template <Real T>
T odd_series(const T& x, std::size_t first, std::size_t terms) noexcept {
  const auto& reciprocal = reciprocals<T, Series<T>>();
  const Series<T> variable(x);
  Series<T> sum = reciprocal[first + 2 * (terms - 1)];
  for (std::size_t k = terms - 1; k-- > 0;) sum = sum * variable + reciprocal[first + 2 * k];
  return T(sum);
}

/// floor(log2(size)), read from the bits.
inline int binary_exponent(double size) noexcept {
  return static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52) - 1023;
}

/// How many terms of a series that falls by 0 <= ratio < 1/4 are above the rounding of the first.
template <Real T>
std::size_t terms_for(double ratio) noexcept {
  const double square = ratio * ratio;
  return static_cast<std::size_t>(4 * digits<T> / (-1 - binary_exponent(square * square))) + 1;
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

/// x - y - z with a small relative error, for y, z >= 0: where it cancels, the first difference is exact.
template <Real T>
T excess(const T& x, const T& y, const T& z) noexcept {
  return (x - std::max(y, z)) - std::min(y, z);
}

}  // namespace decayscan::loops
