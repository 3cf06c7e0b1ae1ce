#include "decay/vertex_diagrams.hpp"

#include <bit>
#include <numeric>

#include "decay/planner.hpp"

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

#define INSTANTIATE(T)              \
  template class VertexDiagrams<T>; \
  template std::array<double, kFormFactors> form_factor_units(const Theory<T>&, const Legs&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
