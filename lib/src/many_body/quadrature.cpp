#include "many_body/quadrature.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include "theory/lazy.hpp"

namespace decayscan::many_body {
namespace {

/// From the nodes that are not negative.
template <Real T, class Half>
Rule<T> symmetric_rule(const Half& nodes, const Half& weights) {
  Rule<T> rule;
  for (std::size_t k = nodes.size(); k-- > 0 && nodes[k] != 0;) {
    rule.nodes.push_back(-nodes[k]);
    rule.weights.push_back(weights[k]);
  }
  rule.nodes.insert(rule.nodes.end(), nodes.begin(), nodes.end());
  rule.weights.insert(rule.weights.end(), weights.begin(), weights.end());
  for (const T& node : rule.nodes) {
    T product = 1;
    for (const T& other : rule.nodes) product *= other == node ? T(1) : T(node - other);
    rule.interpolation.push_back(1 / product);
  }
  return rule;
}

}  // namespace

template <Real T>
void Rule<T>::add_interpolation(const Complex<T>& z, const Complex<T>& factor, Complex<T>* sums) const {
  std::array<Complex<T>, kMostGaussNodes> below;
  Complex<T> product = factor;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    below[k] = product;
    product = times(product, Complex<T>(z - nodes[k]));
  }
  Complex<T> above(1);
  for (std::size_t k = nodes.size(); k-- > 0;) {
    sums[k] += times(below[k], above) * interpolation[k];
    above = times(above, Complex<T>(z - nodes[k]));
  }
}

template <Real T>
const Rule<T>& gauss_rule(int nodes) {
  static const std::array<Lazy<Rule<T>>, kMostGaussNodes + 1> rules;
  return rules.at(nodes).get([&] {
    const std::vector<T> zeros = boost::math::legendre_p_zeros<T>(nodes);
    std::vector<T> weights;
    for (const T& x : zeros) {
      const T slope = boost::math::legendre_p_prime(nodes, x);
      weights.push_back(2 / ((1 - x * x) * slope * slope));
    }
    Rule<T> rule = symmetric_rule<T>(zeros, weights);
    int power = 2 * nodes;
    for (T& missed : rule.missed_powers) {
      using std::pow;
      missed = T(2) / (power + 1);
      for (int k = 0; k < nodes; ++k) missed -= rule.weights[k] * pow(rule.nodes[k], power);
      power += 2;
    }
    return rule;
  });
}

template <Real T>
const Rule<T>& kronrod_rule() {
  using Kronrod = boost::math::quadrature::gauss_kronrod<T, 15>;
  static const Rule<T> rule = symmetric_rule<T>(Kronrod::abscissa(), Kronrod::weights());
  return rule;
}

#define INSTANTIATE(T)                     \
  template struct Rule<T>;                 \
  template const Rule<T>& gauss_rule(int); \
  template const Rule<T>& kronrod_rule();
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
