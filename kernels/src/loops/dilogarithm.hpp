// The dilogarithm, from its series in ln(1 - z) with Bernoulli numbers ('t Hooft and Veltman 1979). The caller gives
// 1 - z beside z, since it often knows both to full relative accuracy. Errors are absolute.
#pragma once

#include "loops/elementary.hpp"

namespace decayscan::loops {

/// B_2k / (2k + 1)! for k = 1, 2, ...: enough of them for |ln(1 - z)| <= pi/3.
template <Real T>
const auto& dilogarithm_coefficients() noexcept {
  static const auto table = [] {
    // First B_2k / (2k)!, the coefficients of (y/2) coth(y/2), from its Riccati equation.
    constexpr std::size_t terms = digits<T> / 5;
    std::array<T, terms> c{};
    c[0] = T(1) / 12;
    for (std::size_t k = 1; k < c.size(); ++k) {
      for (std::size_t j = 0; j < k; ++j) c[k] -= c[j] * c[k - 1 - j];
      c[k] /= T(2 * k + 3);
    }
    std::array<Series<T>, terms> result{};
    for (std::size_t k = 0; k < c.size(); ++k) result[k] = Series<T>(c[k] / T(2 * k + 3));
    return result;
  }();
  return table;
}

/// Li2(1 - exp(-y)) for |y| <= ln 2.
template <Real T>
T dilogarithm_series(const T& y) noexcept {
  const auto& c = dilogarithm_coefficients<T>();
  constexpr std::size_t pairs = (digits<T> * 10 / 63 + 1) / 2;
  const T y_sq = y * y;
  const Series<T> square(y_sq);
  const Series<T> fourth = square * square;
  Series<T> sum = c[2 * pairs - 2] + square * c[2 * pairs - 1];
#pragma GCC unroll 4
  for (std::size_t k = pairs - 1; k > 0; --k) sum = sum * fourth + (c[2 * k - 2] + square * c[2 * k - 1]);
  return y + y_sq * (y * T(sum) - T(0.25));
}

/// Li2(1 - exp(-y)) for |y| <= pi/3.
template <Real T>
Complex<T> dilogarithm_series(const Complex<T>& y) noexcept {
  const auto& c = dilogarithm_coefficients<T>();
  const Complex<T> y_sq = y * y;
  // Real coefficients need only the remainder of a division by the real quadratic that y_sq solves.
  const Series<T> trace(2 * y_sq.real());
  const Series<T> norm(modulus_sq(y_sq));
  Series<T> linear = c[c.size() - 1];
  Series<T> constant = c[c.size() - 2];
  for (std::size_t k = c.size() - 2; k-- > 0;) {
    const Series<T> next = constant + trace * linear;
    constant = c[k] - norm * linear;
    linear = next;
  }
  return y + y_sq * (y * (T(linear) * y_sq + T(constant)) - T(0.25));
}

template <Real T>
T zeta2() noexcept {
  return boost::math::constants::pi_sqr_div_six<T>();
}

/// Re Li2(z) for any real z.
template <Real T>
Estimate<T> dilogarithm(const T& z, const T& one_minus_z) noexcept {
  if (one_minus_z == 0) return {zeta2<T>(), eps<T>};
  const T log = ln(z);
  const T other = ln(one_minus_z);
  // The series is in z, 1 - z or 1/z. No processor predicts which, so the choice is made by an index.
  const auto rough = static_cast<double>(z);
  const std::size_t range = std::size_t{rough >= -1} + std::size_t{rough > 0.5} + std::size_t{rough > 2};
  const T half_square = log * log * T(0.5);
  const std::array<T, 4> variable{log - other, -other, -log, log - other};
  const std::array<T, 4> rest{-zeta2<T>() - half_square, T(0), zeta2<T>() - log * other, 2 * zeta2<T>() - half_square};
  const T series = dilogarithm_series(variable[range]);
  const std::array<T, 2> signed_series{-series, series};
  const double large = 4 + 2 * magnitude(half_square);
  const std::array<double, 4> roundings{large, 2, 3 + magnitude(other), large};
  return {rest[range] + signed_series[range == 1 ? 1 : 0], eps<T> * roundings[range]};
}

/// Li2(z) off the cut.
template <Real T>
Integral<T> dilogarithm(const Complex<T>& z, const Complex<T>& one_minus_z) noexcept {
  if (z.real() <= 0.5 && modulus_sq(z) <= 1) return {dilogarithm_series(-ln(one_minus_z)), 3 * eps<T>};
  const T distance_sq = modulus_sq(one_minus_z);
  if (distance_sq == 0) return {zeta2<T>(), eps<T>};
  if (distance_sq <= 1) {
    const Complex<T> log = ln(z);
    const Complex<T> other = ln(one_minus_z);
    return {zeta2<T>() - log * other - dilogarithm_series(-log), eps<T> * (4 + magnitude(other))};
  }
  const Complex<T> log = ln(-z);
  const double size = magnitude(log);
  return {-zeta2<T>() - T(0.5) * log * log - dilogarithm_series(ln(-z * std::conj(one_minus_z) * (1 / distance_sq))),
          eps<T> * (4 + size * size)};
}

}  // namespace decayscan::loops
