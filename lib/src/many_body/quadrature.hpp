// Gauss rules on [-1, 1], and what they miss of a pole.
//
// For a smooth f and any z, the integral of f(x) / (x - z) is the rule's sum plus f(z) missed(z). So a resonance costs
// no nodes, however narrow it is.
#pragma once

#include <array>
#include <vector>

#include "decayscan/kernels/estimate.hpp"

namespace decayscan::many_body {

/// 1 / z, without the library's care for infinities.
template <Real T>
Complex<T> reciprocal(const Complex<T>& z) {
  const T scale = 1 / (z.real() * z.real() + z.imag() * z.imag());
  return {z.real() * scale, -z.imag() * scale};
}

template <Real T>
T reciprocal(const T& x) {
  return 1 / x;
}

template <Real T>
double squared_size(const T& x) {
  return magnitude(x) * magnitude(x);
}

template <Real T>
double squared_size(const Complex<T>& z) {
  return squared_size(z.real()) + squared_size(z.imag());
}

/// One of the two roots, without the library's care for overflow.
template <Real T>
Complex<T> square_root(const Complex<T>& z) {
  using std::abs, std::sqrt;
  const T large = sqrt((sqrt(z.real() * z.real() + z.imag() * z.imag()) + abs(z.real())) / 2);
  const T small = z.imag() / (2 * large);
  return z.real() < 0 ? Complex<T>(small, large) : Complex<T>(large, small);
}

/// The integral of 1 / (x - z). A real z is outside of the interval.
template <Real T>
T pole_integral(const T& z) {
  using std::abs, std::log;
  return log(abs((z - 1) / (z + 1)));
}

template <Real T>
Complex<T> pole_integral(const Complex<T>& z) {
  using std::atan2, std::log;
  const T& x = z.real();
  const T& y = z.imag();
  return {log(((x - 1) * (x - 1) + y * y) / ((x + 1) * (x + 1) + y * y)) / 2, atan2(2 * y, (x - 1) * (x + 1) + y * y)};
}

template <Real T>
struct Rule {
  std::vector<T> nodes, weights;
  /// Those of the barycentric formula.
  std::vector<T> interpolation{};
  /// Of a Gauss rule: what it misses of x^(2n), x^(2n + 2) and so on.
  std::array<T, 6> missed_powers{};

  /// The integral of 1 / (x - z), less the rule's sum.
  [[nodiscard]] Complex<T> missed(const Complex<T>& z) const {
    Complex<T> result = pole_integral(z);
    for (std::size_t k = 0; k < nodes.size(); ++k) result -= weights[k] * reciprocal(Complex<T>(nodes[k] - z));
    return result;
  }

  /// The same for a Gauss rule and a large z, where that difference would lose its digits. N is real or complex.
  template <class N>
  [[nodiscard]] N missed_far_away(const N& z) const {
    const N inverse = reciprocal(z);
    const N square = times(inverse, inverse);
    N sum{};
    for (std::size_t k = missed_powers.size(); k-- > 0;) sum = times(sum, square) + missed_powers[k];
    for (std::size_t k = 0; k < nodes.size(); ++k) sum = times(sum, square);
    return -times(sum, inverse);
  }

  /// Adds `factor` times the weight of each node's value in the polynomial through them, at z.
  void add_interpolation(const Complex<T>& z, const Complex<T>& factor, Complex<T>* sums) const;
};

constexpr int kMostGaussNodes = 32;

template <Real T>
const Rule<T>& gauss_rule(int nodes);

/// Kronrod's 15 nodes, ascending. Every second one is a node of gauss_rule(7).
template <Real T>
const Rule<T>& kronrod_rule();

}  // namespace decayscan::many_body
