#include "decay/plan.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace decayscan {
namespace {

constexpr std::uint8_t kA = kFirstLine;
constexpr std::uint8_t kB = kFirstLine + 1;
constexpr std::uint8_t kC = kFirstLine + 2;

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

/// Whether a vertex of these spins has a coupling with the dimension of a mass.
bool has_mass_dimension(Spin x, Spin y, Spin z) {
  const auto count = [&](Spin spin) { return int{x == spin} + int{y == spin} + int{z == spin}; };
  return count(Spin::scalar) % 2 == 1 && count(Spin::fermion) == 0;
}

template <Real T>
double heaviest_mass(const Theory<T>& theory, const std::array<int, 3>& fields) {
  const auto mass = [&](int k) { return magnitude(theory.mass(fields[k]).mass.value); };
  return std::max({mass(0), mass(1), mass(2)});
}

/// Takes the coarsest level that shifts the masses by no more than `allowed`, and returns that shift.
double use_clusters(const MassClusters& clusters, double allowed, std::array<std::uint16_t, 3>& masses) {
  for (std::size_t level = MassClusters::kLevels; level-- > 0;) {
    double shift = 0;
    for (const auto mass : masses) shift += clusters.member(mass, level).shift;
    if (shift > allowed) continue;
    for (auto& mass : masses) mass = clusters.member(mass, level).lightest;
    return shift;
  }
  return 0;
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

}  // namespace

template <Real T>
std::array<double, kFormFactors> form_factor_units(const Theory<T>& theory, const Legs& legs) {
  const double m = heaviest_mass(theory, legs);
  const auto is = [&](int k, Spin spin) { return theory.field(legs[k]).spin == spin; };
  if (is(0, Spin::fermion))
    return is(2, Spin::vector) ? std::array<double, kFormFactors>{1, 1, 1 / m, 1 / m}
                               : std::array<double, kFormFactors>{1, 1};
  if (is(0, Spin::vector)) return {1, 1, 1, 1 / (m * m), 1, 1};
  if (is(1, Spin::vector)) return {m, 1 / m, 1 / m};
  return {is(2, Spin::vector) ? 1 : m};
}

// C0 is a sum of dilogarithms over the root of the legs' Källén function, and below 1 / m^2 if a line is heavy.
// kGenerous is for the logarithms, the numerator's terms and the colour factor.
template <Real T>
VertexDiagrams<T>::VertexDiagrams(const Theory<T>& theory, const Legs& legs)
    : theory_(theory),
      legs_(legs),
      heaviest_leg_(heaviest_mass(theory, legs)),
      dimensionful_(
          has_mass_dimension(theory.field(legs[0]).spin, theory.field(legs[1]).spin, theory.field(legs[2]).spin)) {
  constexpr double kGenerous = 300;
  const auto mass = [&](int k) { return magnitude(theory.mass(legs[k]).mass.value); };
  scale_ = kGenerous * heaviest_leg_ * heaviest_leg_ / std::sqrt(std::abs(kallen(mass(0), mass(1), mass(2))));

  triangles_.reserve(256);
  std::vector<std::span<const Vertex<T>>> joining(theory.size());
  for (int a = 0; a < theory.size(); ++a) {
    const auto first = theory.cubic(legs[0], a);
    const auto second = theory.cubic(legs[1], theory.conjugate(a));
    if (first.empty() || second.empty()) continue;
    for (const Vertex<T>& v1 : second) {
      auto& same_line = joining[theory.conjugate(v1.b)];
      same_line = {same_line.empty() ? &v1 : same_line.data(), same_line.size() + 1};
    }
    for (const Vertex<T>& v0 : first) {
      for (const Vertex<T>& v2 : theory.cubic(legs[2], theory.conjugate(v0.b))) {
        for (const Vertex<T>& v1 : joining[v2.b]) add_triangle(v0, v1, v2);
      }
    }
    for (const Vertex<T>& v1 : second) joining[theory.conjugate(v1.b)] = {};
  }
}

template <Real T>
void VertexDiagrams<T>::add_triangle(const Vertex<T>& v0, const Vertex<T>& v1, const Vertex<T>& v2) {
  const Field<T>& a = theory_.field(v0.a);
  const Field<T>& b = theory_.field(v0.b);
  const Field<T>& c = theory_.field(v1.b);
  const double largest = std::max(heaviest_leg_, heaviest_mass(theory_, {v0.a, v0.b, v1.b}));
  const auto coupling = [&](const Vertex<T>& v, int k, const Field<T>& x, const Field<T>& y) {
    return has_mass_dimension(theory_.field(legs_[k]).spin, x.spin, y.spin) ? v.size / largest : v.size;
  };
  const double size = scale_ * coupling(v0, 0, a, b) * coupling(v1, 1, a, c) * coupling(v2, 2, b, c) *
                      (dimensionful_ ? largest / heaviest_leg_ : 1);
  constexpr int kTop = kGrades - 1;
  constexpr int kExponentOfTop = 1023 + 40;
  const auto exponent = static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52U);
  const bool unbounded = a.soft || b.soft || c.soft;
  const std::size_t grade = unbounded ? kTop : std::clamp(exponent - kExponentOfTop + kTop, 0, kTop);
  triangles_.push_back({{&v0, &v1, &v2}, size, grade});
  if (grade < kTop) sizes_[grade] += size;
}

template <Real T>
double VertexDiagrams<T>::left() const {
  return std::accumulate(sizes_.begin(), sizes_.begin() + taken_, changed_);
}

template <Real T>
Plan<T> VertexDiagrams<T>::take(double allowed, bool cluster) {
  std::size_t lowest = 0;
  for (double sum = sizes_[0]; allowed > 0 && sum <= allowed && lowest < std::min(taken_, kGrades - 1);)
    sum += sizes_[++lowest];
  Planner<T> planner(theory_, legs_);
  planner.reserve(triangles_.size());
  const double share = allowed / static_cast<double>(triangles_.size());
  for (const auto& [vertices, size, grade] : triangles_) {
    if (grade < lowest || grade >= taken_) continue;
    Diagram<T>* diagram = planner.add_triangle(vertices);
    if (cluster && diagram != nullptr && grade < kGrades - 1)
      changed_ += size * use_clusters(theory_.clusters(), share / size, diagram->masses);
  }
  if (taken_ == kGrades && theory_.field(legs_[0]).spin != Spin::fermion) {
    for (std::uint8_t k = 0; k < 3; ++k) planner.add_bubbles(legs_, k);
  }
  taken_ = lowest;
  return planner.finish();
}

template <Real T>
Plan<T> plan_self_energy(const Theory<T>& theory, int leg, Topology topology, const std::function<bool(int)>& wanted,
                         bool only_cuts) {
  Planner<T> planner(theory, std::array{leg, leg});
  const Field<T>& field = theory.field(leg);
  for (int target = 0; target < theory.size(); ++target) {
    const Field<T>& other = theory.field(target);
    if (other.colour == field.colour && other.charge == field.charge &&
        theory.parities(target) == theory.parities(leg) && wanted(target)) {
      planner.add_self_energies(leg, target, topology, only_cuts);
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

#define INSTANTIATE(T)                                                                        \
  template class VertexDiagrams<T>;                                                           \
  template std::array<double, kFormFactors> form_factor_units(const Theory<T>&, const Legs&); \
  template Plan<T> plan_tadpole(const Theory<T>&, int);                                       \
  template Plan<T> plan_self_energy(const Theory<T>&, int, Topology, const std::function<bool(int)>&, bool);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
