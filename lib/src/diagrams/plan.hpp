// Which diagrams feed an amplitude, with their colour and symmetry factors.
#pragma once

#include "decayscan/kernels/process.hpp"
#include "theory/theory.hpp"

namespace decayscan {

/// Three incoming fields in the order of process.hpp.
using Legs = std::array<int, 3>;

/// Three legs have at most two colour tensors: f and d of three octets.
constexpr std::size_t kColourTensors = 2;

template <Real T>
struct Diagram {
  const GenericDiagram* generic = nullptr;
  std::array<const Vertex<T>*, 3> vertices{};
  /// The masses of the lines a, b, c, as indices.
  std::array<std::uint16_t, 3> masses{};
  /// For a self-energy: the field that the leg turns into.
  std::uint16_t target = 0;
  /// For each colour tensor of the external legs.
  std::array<T, kColourTensors> factor{};
};

template <Real T>
bool same_integrals(const Diagram<T>& a, const Diagram<T>& b) {
  return a.masses[0] == b.masses[0] && a.masses[1] == b.masses[1] && a.masses[2] == b.masses[2] &&
         a.generic->topology == b.generic->topology;
}

/// The diagrams go by their target. Those with the same integrals stand together, and among them those of one generic
/// diagram.
template <Real T>
struct Plan {
  std::vector<Diagram<T>> diagrams;
  /// The quartic vertices that the diagrams point to.
  std::vector<std::vector<Vertex<T>>> quartics;
  /// The sum of the sizes of the triangles, as VertexDiagrams has them.
  double size = 0;
};

/// Whether the symmetries let one field turn into the other.
template <Real T>
bool can_mix(const Theory<T>& theory, int a, int b) {
  return theory.parities(a) == theory.parities(b) && theory.field(a).colour == theory.field(b).colour &&
         theory.field(a).charge == theory.field(b).charge;
}

/// The diagrams that turn the incoming field `leg` into each field that `wanted` accepts. With `self_energy_slope`
/// the seagulls, which do not depend on the momentum, are left out. With `only_cuts`, so is all that has no absorptive
/// part at the mass of `leg`.
template <Real T>
Plan<T> plan_self_energy(const Theory<T>& theory, int leg, Topology topology, const std::function<bool(int)>& wanted,
                         bool only_cuts = false);

/// The same for one target.
template <Real T>
Plan<T> plan_transition(const Theory<T>& theory, int leg, int target, Topology topology, bool only_cuts = false);

template <Real T>
Plan<T> plan_tadpole(const Theory<T>& theory, int leg);

template <Real T>
std::span<const Diagram<T>> with_target(const Plan<T>& plan, int target) {
  const auto& all = plan.diagrams;
  const auto first = std::partition_point(all.begin(), all.end(), [&](const auto& d) { return d.target < target; });
  return {first, std::partition_point(first, all.end(), [&](const auto& d) { return d.target == target; })};
}

}  // namespace decayscan
