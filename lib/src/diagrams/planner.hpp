// Collects diagrams into a plan.
#pragma once

#include <algorithm>
#include <bit>
#include <utility>

#include "diagrams/plan.hpp"

namespace decayscan {

/// contract(), behind a small table for each thread.
template <Real T>
const std::array<T, kColourTensors>& colour_factors(std::initializer_list<LabelledTensor> network) {
  struct Entry {
    std::uint64_t key = 0;
    std::array<T, kColourTensors> factors{};
  };
  thread_local std::vector<Entry> table(1024);
  // Among the networks of this file, the labels of the first tensor tell the topology.
  std::uint64_t key = network.size();
  for (const auto label : network.begin()->labels) key = key << 3U | label;
  for (const LabelledTensor& t : network) key = key << 16U | t.tensor;
  Entry& entry = table[key * kGoldenRatio >> 54U];
  if (entry.key != key) {
    const std::vector<Rational>& exact = contract(network);
    entry = {key};
    for (std::size_t b = 0; b < exact.size(); ++b) entry.factors[b] = to_real<T>(exact[b]);
  }
  return entry.factors;
}

template <Real T>
class Planner {
 public:
  Planner(const Theory<T>& theory, std::span<const int> legs) : theory_(theory), leg_count_(legs.size()) {
    for (std::size_t k = 0; k < legs.size(); ++k) spins_[k] = theory.field(legs[k]).spin;
  }

  [[gnu::always_inline]] Diagram<T>* add_triangle(const std::array<const Vertex<T>*, 3>& vertices) {
    const auto [v0, v1, v2] = vertices;
    // Most triangles have the colours of the one before.
    const std::uint64_t colours = std::uint64_t{v0->colour} << 32U | std::uint64_t{v1->colour} << 16U | v2->colour;
    if (colours != last_colours_) {
      last_colours_ = colours;
      last_factors_ =
          colour_factors<T>({{v0->colour, {0, kA, kB}}, {v1->colour, {1, kA, kC}}, {v2->colour, {2, kB, kC}}});
    }
    return add<3>(Topology::triangle, vertices, {v0->a, v0->b, v1->b}, 1, last_factors_);
  }

  void add_bubbles(const Legs& x, std::uint8_t k) {
    const std::uint8_t i = k == 0 ? 1 : 0;
    const std::uint8_t j = k == 2 ? 1 : 2;
    const auto topology = static_cast<Topology>(static_cast<int>(Topology::bubble0) + k);
    FieldPairs closing;
    for (const Vertex<T>& cubic : theory_.cubic(x[k])) {
      if (cubic.a <= cubic.b) closing.emplace_back(theory_.conjugate(cubic.a), theory_.conjugate(cubic.b));
    }
    for (const Vertex<T>& quartic : plan_.quartics.emplace_back(theory_.quartic(x[i], x[j], closing))) {
      const int a = theory_.conjugate(quartic.a);
      const int b = theory_.conjugate(quartic.b);
      for (const Vertex<T>& cubic : theory_.cubic(x[k], a, b)) {
        add<2>(topology, {&cubic, &quartic}, {a, b}, a == b ? 2 : 1,
               colour_factors<T>({{cubic.colour, {k, kA, kB}}, {quartic.colour, {i, j, kA, kB}}}));
      }
    }
  }

  void add_self_energies(int leg, int target, Topology topology, bool only_cuts) {
    spins_[0] = theory_.field(target).spin;
    target_ = target;
    const int left = theory_.conjugate(target);
    const auto mass = [&](int f) -> const T& { return theory_.mass(f).mass.value; };
    // The first test spares a wide type most of its arithmetic.
    const auto is_closed = [&](const Vertex<T>& v) {
      return magnitude(mass(v.a)) + magnitude(mass(v.b)) > 1.001 * magnitude(mass(leg)) ||
             mass(v.a) + mass(v.b) >= mass(leg);
    };
    for (const Vertex<T>& v0 : theory_.cubic(leg)) {
      if (v0.a > v0.b || (only_cuts && is_closed(v0))) continue;
      for (const Vertex<T>& v1 : theory_.cubic(left, theory_.conjugate(v0.a), theory_.conjugate(v0.b))) {
        add<2>(topology, {&v0, &v1}, {v0.a, v0.b}, v0.a == v0.b ? 2 : 1,
               colour_factors<T>({{v0.colour, {1, kA, kB}}, {v1.colour, {0, kA, kB}}}));
      }
    }
    if (only_cuts || topology == Topology::self_energy_slope || spins_[0] != spins_[1] || spins_[0] == Spin::fermion)
      return;
    FieldPairs closing;
    for (int a = 0; a < theory_.size(); ++a) closing.emplace_back(a, theory_.conjugate(a));
    for (const Vertex<T>& v : plan_.quartics.emplace_back(theory_.quartic(left, leg, closing)))
      add<1>(Topology::seagull, {&v}, {v.a}, 2, colour_factors<T>({{v.colour, {0, 1, kA, kA}}}));
  }

  void add_tadpoles(int leg) {
    for (const Vertex<T>& v : theory_.cubic(leg)) {
      if (v.b == theory_.conjugate(v.a))
        add<1>(Topology::tadpole, {&v}, {v.a}, 2, colour_factors<T>({{v.colour, {0, kA, kA}}}));
    }
  }

  void reserve(std::size_t diagrams) { plan_.diagrams.reserve(diagrams); }

  /// Gathers the diagrams by their integrals, which keep the order in which they first came.
  Plan<T> finish() {
    constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
    const std::vector<Diagram<T>>& all = plan_.diagrams;
    // Each set of integrals has a chain of diagrams, and a hash table finds its first.
    std::vector<std::uint32_t> table(std::bit_ceil(2 * all.size() + 2), kNone);
    std::vector<std::uint32_t> next(all.size(), kNone);
    std::vector<std::uint32_t> firsts;
    firsts.reserve(all.size());
    const int shift = 64 - std::countr_zero(table.size());
    for (std::uint32_t n = 0; n < all.size(); ++n) {
      const Diagram<T>& d = all[n];
      std::uint64_t key = d.target;
#pragma GCC unroll 3
      for (const auto mass : d.masses) key = key << 16U | mass;
      const auto is_other = [&](std::uint32_t k) { return all[k].target != d.target || !same_integrals(all[k], d); };
      std::size_t slot = key * kGoldenRatio >> shift;
      while (table[slot] != kNone && is_other(table[slot])) slot = (slot + 1) & (table.size() - 1);
      if (table[slot] == kNone) {
        firsts.push_back(table[slot] = n);
        continue;
      }
      std::uint32_t before = table[slot];
      while (all[before].generic != d.generic && next[before] != kNone) before = next[before];
      next[n] = std::exchange(next[before], n);
    }
    Plan<T> gathered{{}, std::move(plan_.quartics)};
    gathered.diagrams.reserve(all.size());
    for (const std::uint32_t first : firsts) {
      for (std::uint32_t n = first; n != kNone; n = next[n]) gathered.diagrams.push_back(all[n]);
    }
    return gathered;
  }

 private:
  static constexpr std::uint8_t kA = kFirstLine;
  static constexpr std::uint8_t kB = kFirstLine + 1;
  static constexpr std::uint8_t kC = kFirstLine + 2;

  /// Null if the diagram vanishes.
  template <std::size_t kLines>
  [[gnu::always_inline]] Diagram<T>* add(Topology topology, const std::array<const Vertex<T>*, 3>& vertices,
                                         const std::array<int, kLines>& lines, int symmetry,
                                         const std::array<T, kColourTensors>& colour) {
    if (is_zero(colour[0]) && is_zero(colour[1])) return nullptr;
    std::array<const Field<T>*, kLines> fields{};
    std::uint32_t kind = static_cast<std::uint32_t>(topology) << 2U | static_cast<std::uint32_t>(spins_[0]);
#pragma GCC unroll 3
    for (std::size_t k = 0; k < kLines; ++k) {
      fields[k] = &theory_.field(lines[k]);
      kind = kind << 2U | static_cast<std::uint32_t>(fields[k]->spin);
    }
    if (kind = kind << 2U | kLines; kind != last_kind_) {
      std::array<Spin, kLines> line_spins{};
      std::ranges::transform(fields, line_spins.begin(), &Field<T>::spin);
      last_kind_ = kind;
      last_generic_ = find_diagram(topology, std::span(spins_).first(leg_count_), line_spins);
    }
    if (last_generic_ == nullptr) return nullptr;
    Diagram<T>& diagram = plan_.diagrams.emplace_back();
    diagram.generic = last_generic_;
#pragma GCC unroll 3
    for (std::size_t k = 0; k < 3; ++k) diagram.vertices[k] = vertices[k];
#pragma GCC unroll 3
    for (std::size_t k = 0; k < kLines; ++k) diagram.masses[k] = fields[k]->mass;
    diagram.target = target_;
    diagram.factor = colour;
    if (symmetry == 2) diagram.factor = {colour[0] / 2, colour[1] / 2};
    return &diagram;
  }

  const Theory<T>& theory_;
  std::size_t leg_count_;
  std::array<Spin, 3> spins_{};
  int target_ = 0;
  Plan<T> plan_;
  std::uint64_t last_colours_ = std::numeric_limits<std::uint64_t>::max();
  std::array<T, kColourTensors> last_factors_{};
  /// The topology and the spins that `last_generic_` belongs to.
  std::uint32_t last_kind_ = 0;
  const GenericDiagram* last_generic_ = nullptr;
};

}  // namespace decayscan
