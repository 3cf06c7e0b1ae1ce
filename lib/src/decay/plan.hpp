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

/// Diagrams with the same target and masses stand together, and among them those of one generic diagram.
template <Real T>
struct Plan {
  std::vector<Diagram<T>> diagrams;
  /// The quartic vertices that the diagrams point to.
  std::vector<std::vector<Vertex<T>>> quartics;
};

/// The one-particle irreducible corrections to a vertex, handed out from the largest to the smallest.
///
/// The size of a triangle is a generous guess from its couplings and masses alone. It bounds 16 pi^2 times each form
/// factor, in the units of form_factor_units().
template <Real T>
class VertexDiagrams {
 public:
  VertexDiagrams(const Theory<T>& theory, const Legs& legs);

  /// Those not yet taken, but for the smallest triangles, whose sizes add up to no more than `allowed`.
  /// With `cluster`, triangles take the masses of MassClusters as long as that changes their sum by no more than
  /// `allowed` too.
  Plan<T> take(double allowed, bool cluster = false);
  /// The sum of the finite sizes of the triangles not yet taken, and of what the clusters have changed.
  [[nodiscard]] double left() const;

 private:
  struct Triangle {
    std::array<const Vertex<T>*, 3> vertices;
    double size;
    std::size_t grade;
  };
  /// A grade spans a factor of 2 in size. The highest holds what has no bound.
  static constexpr std::size_t kGrades = 256;

  void add_triangle(const Vertex<T>& v0, const Vertex<T>& v1, const Vertex<T>& v2);

  const Theory<T>& theory_;
  Legs legs_;
  double heaviest_leg_, scale_;
  bool dimensionful_;
  std::vector<Triangle> triangles_;
  std::array<double, kGrades> sizes_{};
  double changed_ = 0;
  /// The grades from here on are taken.
  std::size_t taken_ = kGrades;
};

template <Real T>
Plan<T> plan_vertex(const Theory<T>& theory, const Legs& legs) {
  return VertexDiagrams<T>(theory, legs).take(0);
}

/// For each form factor, the power of the heaviest leg's mass that has its dimension; 0 where the vertex has none.
template <Real T>
std::array<double, kFormFactors> form_factor_units(const Theory<T>& theory, const Legs& legs);

/// The diagrams that turn the incoming field `leg` into each field that `wanted` accepts. With `self_energy_slope`
/// the seagulls, which do not depend on the momentum, are left out. With `only_cuts`, so is all that has no absorptive
/// part at the mass of `leg`.
template <Real T>
Plan<T> plan_self_energy(const Theory<T>& theory, int leg, Topology topology, const std::function<bool(int)>& wanted,
                         bool only_cuts = false);

template <Real T>
Plan<T> plan_tadpole(const Theory<T>& theory, int leg);

template <Real T>
std::span<const Diagram<T>> with_target(const Plan<T>& plan, int target) {
  const auto& all = plan.diagrams;
  const auto first = std::partition_point(all.begin(), all.end(), [&](const auto& d) { return d.target < target; });
  return {first, std::partition_point(first, all.end(), [&](const auto& d) { return d.target == target; })};
}

}  // namespace decayscan
