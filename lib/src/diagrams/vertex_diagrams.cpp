#include "diagrams/vertex_diagrams.hpp"

#include <bit>
#include <numeric>

#include "diagrams/planner.hpp"

namespace decayscan {
namespace {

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

/// What the search for triangles needs of a field.
template <Real T>
struct Line {
  Line(const Theory<T>& theory, int field, double heaviest_leg)
      : spin(static_cast<std::size_t>(theory.field(field).spin)) {
    const double mass = std::max(heaviest_leg, magnitude(theory.mass(field).mass.value));
    units = {mass, 1, 1 / mass, 1 / (mass * mass), 1 / (mass * mass * mass)};
    if (theory.spectrum().is_long_range(theory.field(field))) units.fill(std::numeric_limits<double>::infinity());
  }

  /// The powers 1 to -3 of its mass, or of the heaviest leg's if that is larger. Infinite for a massless boson, whose
  /// triangles have no bound.
  std::array<double, 5> units{};
  std::size_t spin;
  /// The vertices of leg 1 that join the current line a to this field's antiparticle.
  std::span<const Vertex<T>> joining;
};

template <Real T>
const Line<T>& heavier(const Line<T>& a, const Line<T>& b) {
  return a.units[0] < b.units[0] ? b : a;
}

/// Takes the coarsest level that shifts the masses by no more than `allowed`, and returns that shift.
inline double use_clusters(const MassClusters& clusters, double allowed, std::array<std::uint16_t, 3>& masses) {
  for (std::size_t level = MassClusters::kLevels; level-- > 0;) {
    double shift = 0;
#pragma GCC unroll 3
    for (const auto mass : masses) shift += clusters.member(mass, level).shift;
    if (shift > allowed) continue;
#pragma GCC unroll 3
    for (auto& mass : masses) mass = clusters.member(mass, level).lightest;
    return shift;
  }
  return 0;
}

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
VertexDiagrams<T>::VertexDiagrams(const Theory<T>& theory, const Legs& legs) : theory_(theory), legs_(legs) {
  constexpr double kGenerous = 300;
  const auto mass = [&](int k) { return magnitude(theory.mass(legs[k]).mass.value); };
  const auto spin = [&](int k) { return theory.field(legs[k]).spin; };
  const double heaviest_leg = heaviest_mass(theory, legs);
  const bool dimensionful = has_mass_dimension(spin(0), spin(1), spin(2));
  const double scale = kGenerous * heaviest_leg * (dimensionful ? 1 : heaviest_leg) /
                       std::sqrt(std::abs(kallen(mass(0), mass(1), mass(2))));

  // By the spins of the lines a, b and c: which power of the largest mass makes the size a pure number.
  std::array<std::array<std::array<int, 4>, 4>, 4> powers{};
  for (std::size_t n = 0; n < 64; ++n) {
    const auto [a, b, c] = std::array{Spin(n / 16), Spin(n / 4 % 4), Spin(n % 4)};
    powers[n / 16][n / 4 % 4][n % 4] = int{has_mass_dimension(spin(0), a, b)} + int{has_mass_dimension(spin(1), a, c)} +
                                       int{has_mass_dimension(spin(2), b, c)} + int{!dimensionful};
  }
  std::vector<Line<T>> lines;
  lines.reserve(theory.size());
  for (int f = 0; f < theory.size(); ++f) lines.emplace_back(theory, f, heaviest_leg);

  const auto add_all_with = [&](const Vertex<T>& v0) {
    const auto& power = powers[lines[v0.a].spin][lines[v0.b].spin];
    const Line<T>& first_two = heavier(lines[v0.a], lines[v0.b]);
    const double size = scale * v0.size;
    for (const Vertex<T>& v2 : theory.cubic(legs[2], theory.conjugate(v0.b))) {
      const Line<T>& c = lines[v2.b];
      if (c.joining.empty()) continue;
      const double factor = size * v2.size * heavier(first_two, c).units[power[c.spin]];
      for (const Vertex<T>& v1 : c.joining) triangles_.emplace_back(&v0, &v1, &v2, factor * v1.size);
    }
  };
  triangles_.reserve(2048);
  for (int a = 0; a < theory.size(); ++a) {
    const auto first = theory.cubic(legs[0], a);
    const auto second = theory.cubic(legs[1], theory.conjugate(a));
    if (first.empty() || second.empty()) continue;
    for (const Vertex<T>& v1 : second) {
      auto& same_line = lines[theory.conjugate(v1.b)].joining;
      same_line = {same_line.empty() ? &v1 : same_line.data(), same_line.size() + 1};
    }
    std::ranges::for_each(first, add_all_with);
    for (const Vertex<T>& v1 : second) lines[theory.conjugate(v1.b)].joining = {};
  }
  for (const Triangle& triangle : triangles_) sizes_[grade_of(triangle.size)] += triangle.size;
  sizes_.back() = 0;
}

template <Real T>
std::size_t VertexDiagrams<T>::grade_of(double size) {
  constexpr int kTop = kGrades - 1;
  constexpr int kExponentOfTop = 1023 + 40;
  const auto exponent = static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52U);
  return std::min(std::max(exponent - kExponentOfTop + kTop, 0), kTop);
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
  for (const auto& [vertices, size] : triangles_) {
    const std::size_t grade = grade_of(size);
    if (grade < lowest || grade >= taken_) continue;
    Diagram<T>* diagram = planner.add_triangle(vertices);
    if (cluster && diagram != nullptr && grade < kGrades - 1)
      changed_ += size * use_clusters(theory_.clusters(), share / size, diagram->masses);
  }
  if (taken_ == kGrades && theory_.field(legs_[0]).spin != Spin::fermion) {
    for (std::uint8_t k = 0; k < 3; ++k) planner.add_bubbles(legs_, k);
  }
  Plan<T> plan = planner.finish();
  plan.size = std::accumulate(sizes_.begin() + lowest, sizes_.begin() + std::max(taken_, lowest), 0.0);
  taken_ = lowest;
  return plan;
}

#define INSTANTIATE(T)              \
  template class VertexDiagrams<T>; \
  template std::array<double, kFormFactors> form_factor_units(const Theory<T>&, const Legs&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
