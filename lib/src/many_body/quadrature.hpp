// Gauss rules on [-1, 1], and what they miss of a pole.
//
// For a smooth f and any z, the integral of f(x) / (x - z) is the rule's sum plus f(z) missed(z). So a resonance costs
// no nodes, however narrow it is.
#pragma once

#include <vector>

#include "decayscan/kernels/estimate.hpp"

namespace decayscan::many_body {

/// 1 / z, without the library's care for infinities.
template <Real T>
Complex<T> reciprocal(const Complex<T>& z) {
  const T scale = 1 / (z.real() * z.real() + z.imag() * z.imag());
  return {z.real() * scale, -z.imag() * scale};
}

/// The integral of 1 / (x - z).
template <Real T>
Complex<T> pole_integral(const Complex<T>& z) {
  using std::atan2, std::log;
  const T& x = z.real();
  const T& y = z.imag();
  const T size = log(((x - 1) * (x - 1) + y * y) / ((x + 1) * (x + 1) + y * y)) / 2;
  return {size, is_zero(y) ? y : T(atan2(2 * y, (x - 1) * (x + 1) + y * y))};
}

template <Real T>
struct Rule {
  std::vector<T> nodes, weights;
  /// Those of the barycentric formula.
  std::vector<T> interpolation{};

  /// The integral of 1 / (x - z), less the rule's sum.
  [[nodiscard]] Complex<T> missed(const Complex<T>& z) const {
    Complex<T> result = pole_integral(z);
    for (std::size_t k = 0; k < nodes.size(); ++k) result -= weights[k] * reciprocal(Complex<T>(nodes[k] - z));
    return result;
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
