// Collects diagrams into a plan.
#pragma once

#include <algorithm>

#include "decay/plan.hpp"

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
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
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

  Diagram<T>* add_triangle(const std::array<const Vertex<T>*, 3>& vertices) {
    const auto [v0, v1, v2] = vertices;
    return add(Topology::triangle, vertices, {v0->a, v0->b, v1->b}, 1,
               colour_factors<T>({{v0->colour, {0, kA, kB}}, {v1->colour, {1, kA, kC}}, {v2->colour, {2, kB, kC}}}));
  }

  void add_bubbles(const Legs& x, std::uint8_t k) {
    const std::uint8_t i = k == 0 ? 1 : 0;
    const std::uint8_t j = k == 2 ? 1 : 2;
    const auto topology = static_cast<Topology>(static_cast<int>(Topology::bubble0) + k);
    const auto closes = [&](int first, int second) {
      const int a = theory_.conjugate(first);
      const int b = theory_.conjugate(second);
      return a <= b && !theory_.cubic(x[k], a, b).empty();
    };
    for (const Vertex<T>& quartic : plan_.quartics.emplace_back(theory_.quartic(x[i], x[j], closes))) {
      const int a = theory_.conjugate(quartic.a);
      const int b = theory_.conjugate(quartic.b);
      for (const Vertex<T>& cubic : theory_.cubic(x[k], a, b)) {
        add(topology, {&cubic, &quartic}, {a, b}, a == b ? 2 : 1,
            colour_factors<T>({{cubic.colour, {k, kA, kB}}, {quartic.colour, {i, j, kA, kB}}}));
      }
    }
  }

  void add_self_energies(int leg, int target, Topology topology, bool only_cuts) {
    spins_[0] = theory_.field(target).spin;
    target_ = target;
    const int left = theory_.conjugate(target);
    const auto mass = [&](int f) -> const T& { return theory_.mass(f).mass.value; };
    for (const Vertex<T>& v0 : theory_.cubic(leg)) {
      if (v0.a > v0.b || (only_cuts && mass(v0.a) + mass(v0.b) >= mass(leg))) continue;
      for (const Vertex<T>& v1 : theory_.cubic(left, theory_.conjugate(v0.a), theory_.conjugate(v0.b))) {
        add(topology, {&v0, &v1}, {v0.a, v0.b}, v0.a == v0.b ? 2 : 1,
            colour_factors<T>({{v0.colour, {1, kA, kB}}, {v1.colour, {0, kA, kB}}}));
      }
    }
    if (only_cuts || topology == Topology::self_energy_slope || spins_[0] != spins_[1] || spins_[0] == Spin::fermion)
      return;
    const auto closes = [&](int a, int b) { return b == theory_.conjugate(a); };
    for (const Vertex<T>& v : plan_.quartics.emplace_back(theory_.quartic(left, leg, closes)))
      add(Topology::seagull, {&v}, {v.a}, 2, colour_factors<T>({{v.colour, {0, 1, kA, kA}}}));
  }

  void add_tadpoles(int leg) {
    for (const Vertex<T>& v : theory_.cubic(leg)) {
      if (v.b == theory_.conjugate(v.a))
        add(Topology::tadpole, {&v}, {v.a}, 2, colour_factors<T>({{v.colour, {0, kA, kA}}}));
    }
  }

  void reserve(std::size_t diagrams) { plan_.diagrams.reserve(diagrams); }

  Plan<T> finish() {
    std::vector<std::pair<std::uint64_t, std::size_t>> order;
    order.reserve(plan_.diagrams.size());
    for (const Diagram<T>& d : plan_.diagrams) {
      std::uint64_t key = d.target;
      for (const auto mass : d.masses) key = key << 12U | mass;
      order.emplace_back(key << 12U | d.generic->formula, order.size());
    }
    std::sort(order.begin(), order.end());
    Plan<T> sorted{{}, std::move(plan_.quartics)};
    sorted.diagrams.reserve(order.size());
    for (const auto& [key, position] : order) sorted.diagrams.push_back(plan_.diagrams[position]);
    return sorted;
  }

 private:
  static constexpr std::uint8_t kA = kFirstLine;
  static constexpr std::uint8_t kB = kFirstLine + 1;
  static constexpr std::uint8_t kC = kFirstLine + 2;

  /// Null if the diagram vanishes.
  Diagram<T>* add(Topology topology, const std::array<const Vertex<T>*, 3>& vertices, std::initializer_list<int> lines,
                  int symmetry, const std::array<T, kColourTensors>& colour) {
    if (colour[0] == 0 && colour[1] == 0) return nullptr;
    Diagram<T> diagram{nullptr, vertices, {}, static_cast<std::uint16_t>(target_), colour};
    std::array<Spin, 3> line_spins{};
    for (std::size_t k = 0; k < lines.size(); ++k) {
      const Field<T>& line = theory_.field(lines.begin()[k]);
      line_spins[k] = line.spin;
      diagram.masses[k] = line.mass;
    }
    diagram.generic =
        find_diagram(topology, std::span(spins_).first(leg_count_), std::span(line_spins).first(lines.size()));
    if (diagram.generic == nullptr) return nullptr;
    if (symmetry == 2) diagram.factor = {colour[0] / 2, colour[1] / 2};
    return &plan_.diagrams.emplace_back(diagram);
  }

  const Theory<T>& theory_;
  std::size_t leg_count_;
  std::array<Spin, 3> spins_{};
  int target_ = 0;
  Plan<T> plan_;
};

}  // namespace decayscan
