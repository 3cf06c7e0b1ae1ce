// The ways to a three-body final state through two two-body decays, A -> x R and R -> y z.
#pragma once

#include "many_body/partial_width.hpp"

namespace decayscan::many_body {

/// An open decay A -> x R, where R has a vertex with the other two daughters.
struct FirstStep {
  int spectator = 0, line = 0;
  double width = 0;
};

template <Real T>
boost::container::small_vector<FirstStep, 8> open_first_steps(const TreeLevel<T>& tree, const Final& state) {
  boost::container::small_vector<FirstStep, 8> steps;
  const auto& daughters = state.daughters;
  for (std::size_t k = 0; k < 3; ++k) {
    for (const Coupling<T>& c :
         tree.couplings(tree.conjugate(daughters[(k + 1) % 3]), tree.conjugate(daughters[(k + 2) % 3]))) {
      if (tree.mass(state.parent) < tree.mass(daughters[k]) + tree.mass(c.third)) continue;
      if (const double width = partial_width(tree, state.parent, daughters[k], c.third); width > 0)
        steps.push_back({daughters[k], c.third, width});
    }
  }
  return steps;
}

struct Chain {
  int spectator = 0, resonance = 0;
  /// BR(R -> y z)
  double branching = 0;
  /// Gamma(A -> x R) BR(R -> y z), which is 0 below the threshold of the first step.
  double width = 0;
};

using Chains = boost::container::small_vector<Chain, 4>;

/// Those whose second step is open.
template <Real T>
Chains chains_of(const TreeLevel<T>& tree, const Final& state) {
  Chains chains;
  const auto& daughters = state.daughters;
  for (std::size_t k = 0; k < 3; ++k) {
    const int x = daughters[k];
    const int y = daughters[(k + 1) % 3];
    const int z = daughters[(k + 2) % 3];
    if (std::count(daughters.begin(), daughters.begin() + k, x) > 0) continue;
    for (const Coupling<T>& c : tree.couplings(state.parent, tree.conjugate(x))) {
      const int line = tree.conjugate(c.third);
      // A vertex of three octets comes twice.
      if (!chains.empty() && chains.back().spectator == x && chains.back().resonance == line) continue;
      const double partial = tree.mass(line) > tree.mass(y) + tree.mass(z) ? partial_width(tree, line, y, z) : 0;
      if (partial == 0) continue;
      const double branching = partial / tree.width(line);
      chains.push_back(
          {x, line, branching, (x == line ? 2 : 1) * branching * partial_width(tree, state.parent, x, line)});
    }
  }
  return chains;
}

}  // namespace decayscan::many_body
