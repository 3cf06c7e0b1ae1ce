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
VertexDiagrams<T>::VertexDiagrams(const Theory<T>& theory, const Legs& legs) : theory_(theory), legs_(legs) {
  constexpr double kGenerous = 300;
  const auto mass = [&](int k) { return magnitude(theory.mass(legs[k]).mass.value); };
  const auto spin = [&](int k) { return theory.field(legs[k]).spin; };
  const double heaviest_leg = heaviest_mass(theory, legs);
  const bool dimensionful = has_mass_dimension(spin(0), spin(1), spin(2));
  const double scale = kGenerous * heaviest_leg * (dimensionful ? 1 : heaviest_leg) /
                       std::sqrt(std::abs(kallen(mass(0), mass(1), mass(2))));

  // By the spins of the lines a, b and c: the power of the largest mass that makes the size a pure number.
  std::array<std::array<std::array<int, 4>, 4>, 4> powers{};
  for (std::size_t n = 0; n < 64; ++n) {
    const auto [a, b, c] = std::array{Spin(n / 16), Spin(n / 4 % 4), Spin(n % 4)};
    powers[n / 16][n / 4 % 4][n % 4] = int{has_mass_dimension(spin(0), a, b)} + int{has_mass_dimension(spin(1), a, c)} +
                                       int{has_mass_dimension(spin(2), b, c)} - int{dimensionful};
  }
  std::vector<Line> lines;
  lines.reserve(theory.size());
  for (int f = 0; f < theory.size(); ++f) {
    const Field<T>& field = theory.field(f);
    const double mass_scale = std::max(heaviest_leg, magnitude(theory.mass(f).mass.value));
    const double inverse = 1 / mass_scale;
    lines.push_back({{mass_scale, 1, inverse, inverse * inverse, inverse * inverse * inverse},
                     static_cast<std::uint8_t>(field.spin),
                     field.soft});
  }
  const auto add = [&](const Vertex<T>& v0, const Vertex<T>& v1, const Vertex<T>& v2) {
    const auto& [a, b, c] = std::tie(lines[v0.a], lines[v0.b], lines[v1.b]);
    const int power = powers[a.spin][b.spin][c.spin];
    const auto unit = [&](const Line& line) { return line.units[power + 1]; };
    const auto [x, y, z] = std::array{unit(a), unit(b), unit(c)};
    // Member by member: a temporary would be written in pieces and read whole, which stalls the processor.
    Triangle& triangle = triangles_.emplace_back();
    triangle.vertices = {&v0, &v1, &v2};
    triangle.size = scale * v0.size * v1.size * v2.size * (power < 0 ? std::max({x, y, z}) : std::min({x, y, z}));
    triangle.grade = a.soft | b.soft | c.soft ? kGrades - 1 : 0;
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
    for (const Vertex<T>& v0 : first) {
      for (const Vertex<T>& v2 : theory.cubic(legs[2], theory.conjugate(v0.b))) {
        for (const Vertex<T>& v1 : lines[v2.b].joining) add(v0, v1, v2);
      }
    }
    for (const Vertex<T>& v1 : second) lines[theory.conjugate(v1.b)].joining = {};
  }
  for (Triangle& triangle : triangles_) {
    constexpr int kTop = kGrades - 1;
    constexpr int kExponentOfTop = 1023 + 40;
    const auto exponent = static_cast<int>(std::bit_cast<std::uint64_t>(triangle.size) >> 52U);
    triangle.grade = std::min(std::max(exponent - kExponentOfTop + kTop, static_cast<int>(triangle.grade)), kTop);
    sizes_[triangle.grade] += triangle.size;
  }
  sizes_.back() = 0;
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
