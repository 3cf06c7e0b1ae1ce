// A cubic vertex with the Goldstone bosons of its vectors.
//
// A vector has five components (epsilon, g), where its Goldstone boson is -i g. Then every vertex on shell vanishes for
// the pure gauge (P, m). That Ward identity gives the Goldstone couplings here. At tree-level masses they are those of
// the Lagrangian; at pole masses they still leave no term that grows with the energy.
#pragma once

#include "many_body/tree_level.hpp"
#include "theory/wider.hpp"

namespace decayscan::many_body {

/// Fermions come first and vectors last among the two legs that are joined.
constexpr int rank(Spin spin) { return spin == Spin::fermion ? 0 : (spin == Spin::scalar ? 1 : 2); }

template <Real T>
struct Junction {
  std::array<Spin, 3> spins{};
  /// By the legs that are Goldstone bosons, one in each bit: the coefficients of generic_diagram.hpp for the spins that
  /// result, with g in place of the Goldstone boson.
  std::array<std::array<Complex<T>, 2>, 7> value{};

  Junction() = default;
  Junction(const std::array<Spin, 3>& of_legs, const std::array<T, 3>& mass, const std::array<Complex<T>, 2>& coupling)
      : spins(of_legs) {
    value[0] = coupling;
    for (unsigned k = 0; k < 3; ++k) {
      if (spins[k] != Spin::vector) continue;
      // The other legs, in their order.
      const unsigned i = k == 0 ? 1 : 0;
      const unsigned j = k == 2 ? 1 : 2;
      const auto& [left, right] = coupling;
      auto& single = value[1U << k];
      const T splitting = (mass[i] - mass[j]) * (mass[i] + mass[j]);
      if (spins[i] == Spin::fermion) {
        single = {(right * mass[j] - left * mass[i]) / mass[k], (left * mass[j] - right * mass[i]) / mass[k]};
      } else if (spins[i] == spins[j]) {
        const int cyclic = spins[i] == Spin::vector && k == 1 ? -1 : 1;
        single[0] = left * T(cyclic * splitting / mass[k]);
        if (spins[i] == Spin::vector)
          value[7 - (1U << k)][0] =
              left * T(cyclic *
                       (1 + ((mass[i] - mass[j]) * (mass[i] - mass[j]) - mass[k] * mass[k]) / (2 * mass[i] * mass[j])));
      } else {
        const unsigned scalar = spins[i] == Spin::scalar ? i : j;
        single[0] = left * T((k < scalar ? -1 : 1) / (2 * mass[k]));
        value[7 - (1U << scalar)][0] = left * T(mass[scalar] * mass[scalar] / (2 * mass[k] * mass[3 - k - scalar]));
      }
    }
  }
};

/// In the precision G.
template <Real G, Real T>
Junction<G> junction_of(const TreeLevel<T>& tree, int first, const Coupling<T>& c) {
  const Body<T>& x = tree.body(first);
  const Body<T>& y = tree.body(c.second);
  const Body<T>& z = tree.body(c.third);
  Junction<T> precise({x.spin, y.spin, z.spin}, {x.mass, y.mass, z.mass}, c.value);
  if constexpr (std::is_same_v<G, T>) {
    return precise;
  } else {
    Junction<G> result;
    result.spins = precise.spins;
    for (std::size_t k = 0; k < result.value.size(); ++k)
      result.value[k] = {narrow<G>(precise.value[k][0]), narrow<G>(precise.value[k][1])};
    return result;
  }
}

}  // namespace decayscan::many_body
