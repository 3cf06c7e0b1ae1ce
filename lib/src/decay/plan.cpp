#include "decay/plan.hpp"

#include <algorithm>

namespace decayscan {
namespace {

constexpr std::uint8_t kA = kFirstLine;
constexpr std::uint8_t kB = kFirstLine + 1;
constexpr std::uint8_t kC = kFirstLine + 2;

template <Real T>
class Planner {
 public:
  Planner(const Theory<T>& theory, std::span<const int> legs) : theory_(theory), leg_count_(legs.size()) {
    for (std::size_t k = 0; k < legs.size(); ++k) spins_[k] = theory.field(legs[k]).spin;
  }

  void add_triangles(const Legs& x) {
    for (const Vertex<T>& v0 : theory_.cubic(x[0])) {
      const auto closing = theory_.cubic(x[2], theory_.conjugate(v0.b));
      if (closing.empty()) continue;
      for (const Vertex<T>& v1 : theory_.cubic(x[1], theory_.conjugate(v0.a))) {
        const int line = theory_.conjugate(v1.b);
        for (const Vertex<T>& v2 : closing) {
          if (v2.b != line) continue;
          add(Topology::triangle, {&v0, &v1, &v2}, {v0.a, v0.b, v1.b}, 1,
              contract({{v0.colour, {0, kA, kB}}, {v1.colour, {1, kA, kC}}, {v2.colour, {2, kB, kC}}}));
        }
      }
    }
  }

  void add_bubbles(const Legs& x, std::uint8_t k) {
    const std::uint8_t i = k == 0 ? 1 : 0;
    const std::uint8_t j = k == 2 ? 1 : 2;
    const auto topology = static_cast<Topology>(static_cast<int>(Topology::bubble0) + k);
    for (const Vertex<T>& quartic : plan_.quartics.emplace_back(theory_.quartic(x[i], x[j]))) {
      const int a = theory_.conjugate(quartic.a);
      const int b = theory_.conjugate(quartic.b);
      if (a > b) continue;
      for (const Vertex<T>& cubic : theory_.cubic(x[k], a, b)) {
        add(topology, {&cubic, &quartic}, {a, b}, a == b ? 2 : 1,
            contract({{cubic.colour, {k, kA, kB}}, {quartic.colour, {i, j, kA, kB}}}));
      }
    }
  }

  void add_self_energies(int leg, int target, Topology topology) {
    spins_[0] = theory_.field(target).spin;
    target_ = target;
    const int left = theory_.conjugate(target);
    for (const Vertex<T>& v0 : theory_.cubic(leg)) {
      if (v0.a > v0.b) continue;
      for (const Vertex<T>& v1 : theory_.cubic(left, theory_.conjugate(v0.a), theory_.conjugate(v0.b))) {
        add(topology, {&v0, &v1}, {v0.a, v0.b}, v0.a == v0.b ? 2 : 1,
            contract({{v0.colour, {1, kA, kB}}, {v1.colour, {0, kA, kB}}}));
      }
    }
    if (topology == Topology::self_energy_slope || spins_[0] != spins_[1] || spins_[0] == Spin::fermion) return;
    for (const Vertex<T>& v : plan_.quartics.emplace_back(theory_.quartic(left, leg))) {
      if (v.b == theory_.conjugate(v.a)) add(Topology::seagull, {&v}, {v.a}, 2, contract({{v.colour, {0, 1, kA, kA}}}));
    }
  }

  void add_tadpoles(int leg) {
    for (const Vertex<T>& v : theory_.cubic(leg)) {
      if (v.b == theory_.conjugate(v.a)) add(Topology::tadpole, {&v}, {v.a}, 2, contract({{v.colour, {0, kA, kA}}}));
    }
  }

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
  void add(Topology topology, const std::array<const Vertex<T>*, 3>& vertices, std::initializer_list<int> lines,
           int symmetry, const std::vector<Rational>& colour) {
    Diagram<T> diagram{nullptr, vertices, {}, static_cast<std::uint16_t>(target_)};
    std::array<Spin, 3> line_spins{};
    for (std::size_t k = 0; k < lines.size(); ++k) {
      const Field<T>& line = theory_.field(lines.begin()[k]);
      line_spins[k] = line.spin;
      diagram.masses[k] = line.mass;
    }
    diagram.generic =
        find_diagram(topology, std::span(spins_).first(leg_count_), std::span(line_spins).first(lines.size()));
    if (diagram.generic == nullptr || std::ranges::all_of(colour, [](const Rational& r) { return r.numerator() == 0; }))
      return;
    for (std::size_t b = 0; b < colour.size(); ++b)
      diagram.factor[b] = T(colour[b].numerator()) / T(symmetry * colour[b].denominator());
    plan_.diagrams.push_back(diagram);
  }

  const Theory<T>& theory_;
  std::size_t leg_count_;
  std::array<Spin, 3> spins_{};
  int target_ = 0;
  Plan<T> plan_;
};

}  // namespace

template <Real T>
Plan<T> plan_vertex(const Theory<T>& theory, const Legs& legs) {
  Planner<T> planner(theory, legs);
  planner.add_triangles(legs);
  if (theory.field(legs[0]).spin != Spin::fermion) {
    for (std::uint8_t k = 0; k < 3; ++k) planner.add_bubbles(legs, k);
  }
  return planner.finish();
}

template <Real T>
Plan<T> plan_self_energy(const Theory<T>& theory, int leg, Topology topology, const std::function<bool(int)>& wanted) {
  Planner<T> planner(theory, std::array{leg, leg});
  const Field<T>& field = theory.field(leg);
  for (int target = 0; target < theory.size(); ++target) {
    const Field<T>& other = theory.field(target);
    if (other.colour == field.colour && other.charge == field.charge &&
        theory.parities(target) == theory.parities(leg) && wanted(target)) {
      planner.add_self_energies(leg, target, topology);
    }
  }
  return planner.finish();
}

template <Real T>
Plan<T> plan_tadpole(const Theory<T>& theory, int leg) {
  Planner<T> planner(theory, std::array{leg});
  planner.add_tadpoles(leg);
  return planner.finish();
}

#define INSTANTIATE(T)                                         \
  template Plan<T> plan_tadpole(const Theory<T>&, int);        \
  template Plan<T> plan_vertex(const Theory<T>&, const Legs&); \
  template Plan<T> plan_self_energy(const Theory<T>&, int, Topology, const std::function<bool(int)>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
