#include "loops/quadrature.hpp"

#include <numbers>

namespace decayscan::loops {
namespace {

/// The Legendre polynomial of a degree and its derivative, at |z| < 1.
template <Real T>
std::array<T, 2> legendre(int degree, const T& z) noexcept {
  T previous = 1;
  T current = z;
  for (int l = 1; l < degree; ++l) {
    const T product = z * current;
    const T next = 2 * product - previous - (product - previous) * reciprocals<T>()[l + 1];
    previous = current;
    current = next;
  }
  return {current, degree * (previous - z * current) / ((1 - z) * (1 + z))};
}

/// A zero of a Legendre polynomial by Newton's method, from a guess with `known` correct bits.
template <Real T>
T legendre_zero(int degree, T z, int known) noexcept {
  for (; known < digits<T>; known = 2 * known - 6) {
    const auto [value, slope] = legendre(degree, z);
    z -= value / slope;
  }
  return z;
}

constexpr std::size_t nodes_before(int count) noexcept { return static_cast<std::size_t>(count * (count - 1) / 2); }

template <Real T>
auto make_gauss_rules() noexcept {
  std::array<Node<T>, nodes_before(max_gauss_nodes<T> + 1)> nodes{};
  for (int count = 1; count <= max_gauss_nodes<T>; ++count) {
    for (int k = 0; 2 * k < count; ++k) {
      const double guess = std::cos(std::numbers::pi * (k + 0.75) / (count + 0.5));
      const T z = legendre_zero(count, T(legendre_zero(count, guess, 7)), digits<double> - 2);
      const T slope = legendre(count, z)[1];
      const Place<T> place{(1 - z) / 2, (1 + z) / 2};
      const T weight = 1 / (4 * place.t * place.rest * slope * slope);
      nodes[nodes_before(count) + k] = {place, weight};
      nodes[nodes_before(count) + count - 1 - k] = {{place.rest, place.t}, weight};
    }
  }
  return nodes;
}

template <Real T>
auto make_tanh_sinh_rule() noexcept {
  using std::exp;
  // The last node is at t = 1e-167, which serves 60 digits with a clearance of 1e-40.
  std::array<Node<T>, (11 << tanh_sinh_levels<T>) / 2> nodes{};
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const T growth = exp(T(k) * power_of_two(-tanh_sinh_levels<T>));
    const T odds = exp(pi<T>() * (1 / growth - growth) / 2);
    const Place<T> place{odds / (1 + odds), 1 / (1 + odds)};
    nodes[k] = {place, pi<T>() * (growth + 1 / growth) / 2 * place.t * place.rest};
  }
  return nodes;
}

}  // namespace

template <Real T>
Rule<T> gauss_rule(int count) noexcept {
  static const auto nodes = make_gauss_rules<T>();
  return std::span(nodes).subspan(nodes_before(count), static_cast<std::size_t>(count));
}

template <Real T>
Rule<T> tanh_sinh_rule() noexcept {
  static const auto nodes = make_tanh_sinh_rule<T>();
  return nodes;
}

#define DECAYSCAN_INSTANTIATE(T)                \
  template Rule<T> gauss_rule<T>(int) noexcept; \
  template Rule<T> tanh_sinh_rule<T>() noexcept;
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
