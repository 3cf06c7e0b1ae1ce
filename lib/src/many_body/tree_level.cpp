#include "many_body/tree_level.hpp"

#include <algorithm>
#include <numbers>

#include "many_body/cuts.hpp"
#include "many_body/partial_width.hpp"

namespace decayscan::many_body {
namespace {

constexpr int kMuon = 13, kZ = 23, kW = 24;

template <Real T>
struct Term {
  std::uint16_t second, third;
  ColourTensor colour;
  std::array<Estimate<Complex<T>>, 2> value;

  [[nodiscard]] auto key() const { return std::tuple(second, third, colour); }
};

/// For each Lorentz structure, the chirality that it takes of each leg.
std::array<std::array<int, 3>, 2> chiralities(const std::array<Spin, 3>& spins) {
  std::array<std::array<int, 3>, 2> taken{{{0, 0, 0}, {1, 1, 1}}};
  const auto barred = std::ranges::find(spins, Spin::fermion) - spins.begin();
  if (barred < 3 && std::ranges::count(spins, Spin::vector) > 0) std::swap(taken[0][barred], taken[1][barred]);
  return taken;
}

template <Real T>
std::vector<Coupling<T>> sum_of_terms(std::vector<Term<T>> terms) {
  if (!std::ranges::is_sorted(terms, {}, &Term<T>::key)) std::ranges::stable_sort(terms, {}, &Term<T>::key);
  std::vector<Coupling<T>> sums;
  sums.reserve(terms.size());
  for (auto next = terms.begin(); next != terms.end();) {
    Term<T> sum = *next;
    while (++next != terms.end() && next->key() == sum.key()) {
      for (std::size_t k = 0; k < 2; ++k) sum.value[k] += next->value[k];
    }
    for (auto& value : sum.value) value = is_negligible(value) ? Estimate<Complex<T>>{} : value;
    const auto& [left, right] = sum.value;
    if (const double size = magnitude(left.value) + magnitude(right.value); size > 0)
      sums.push_back({sum.second, sum.third, sum.colour, {left.value, right.value}, (left.error + right.error) / size});
  }
  return sums;
}

}  // namespace

double colour_norm(ColourTensor tensor, const std::array<Colour, 3>& legs) {
  if (legs[0] == Colour::singlet) return std::abs(signed_dimension(legs[1]));
  if (legs[1] == Colour::singlet || legs[2] == Colour::singlet) return std::abs(signed_dimension(legs[0]));
  return boost::rational_cast<double>(invariants(legs)[basis_index(tensor)].norm_sq);
}

template <Real T>
TreeLevel<T>::TreeLevel(const Theory<T>& theory, bool measured_currents)
    : theory_(theory),
      holders_(theory.size()),
      strengths_(theory.size(), T(1)),
      couplings_(theory.size()),
      widths_(theory.size()) {
  for (int f = 0; f < theory.size(); ++f) {
    const Field<T>& field = theory.field(f);
    const auto& [mass, error] = theory.external(f).mass.mass;
    bodies_.push_back({field.spin, field.colour, theory.external(f).pdg, field.conjugate, mass, error});
    masses_.push_back(static_cast<double>(mass));
    if (!field.is_physical() || field.massless_gauge) continue;
    fields_.push_back(f);
    for (const Component<T>& c : components(f)) holders_[c.field].push_back({f, &c.weight});
  }
  const auto& fermi_constant = theory.spectrum().point.constants.fermi_constant;
  if (measured_currents && fermi_constant) take_fermi_constant(*fermi_constant);
}

// G_F / sqrt(2) = g^2 / (8 mW^2) = gZ^2 / (8 mZ^2), where the muon couples with g / sqrt(2) to all its neutrinos, and
// its two chiralities differ by gZ / 2.
template <Real T>
void TreeLevel<T>::take_fermi_constant(double fermi_constant) {
  const std::optional<int> muon = field_with_code(kMuon);
  if (!muon) return;
  std::map<int, double> couplings_sq;
  for (const Coupling<T>& c : rotate(*muon)) {
    const int code = std::abs(bodies_[c.third].code);
    if (code == kW) couplings_sq[c.third] += 2 * static_cast<double>(std::norm(c.value[0]) + std::norm(c.value[1]));
    if (code == kZ && c.second == conjugate(*muon))
      couplings_sq[c.third] = 4 * static_cast<double>(std::norm(c.value[0] - c.value[1]));
  }
  for (const auto& [f, coupling_sq] : couplings_sq) {
    const double log_ratio = std::log(4 * std::numbers::sqrt2 * fermi_constant * mass(f) * mass(f) / coupling_sq);
    if (!std::isfinite(log_ratio)) continue;
    strengths_[f] = strengths_[conjugate(f)] = std::exp(log_ratio / 2 * (1 - cuts::kOtherWorld(std::abs(log_ratio))));
  }
}

template <Real T>
std::optional<int> TreeLevel<T>::field_with_code(int code) const {
  const auto found = std::ranges::find(fields_, code, [&](int f) { return bodies_[f].code; });
  return found == fields_.end() ? std::nullopt : std::optional(*found);
}

/// The mixing that the two-body `lo` has.
template <Real T>
std::span<const Component<T>> TreeLevel<T>::components(int f) const {
  const External<T>& particle = theory_.external(f);
  return particle.leading.empty() ? particle.components : particle.leading;
}

template <Real T>
std::vector<Coupling<T>> TreeLevel<T>::rotate(int first) const {
  std::vector<Term<T>> terms;
  terms.reserve(theory_.cubic(first).size());
  for (const Component<T>& x : components(first)) {
    for (const Vertex<T>& v : theory_.cubic(x.field)) {
      const auto taken = chiralities({bodies_[first].spin, bodies_[v.a].spin, bodies_[v.b].spin});
      for (const Holder& y : holders_[v.a]) {
        for (const Holder& z : holders_[v.b]) {
          Term<T>& term = terms.emplace_back(
              Term<T>{static_cast<std::uint16_t>(y.field), static_cast<std::uint16_t>(z.field), v.colour, {}});
          const T strength = strengths_[first] * strengths_[y.field] * strengths_[z.field];
          for (std::size_t k = 0; k < 2; ++k) {
            if (is_absent(v.coefficient[k])) continue;
            const auto weight = x.weight[taken[k][0]] * (*y.weight)[taken[k][1]] * (*z.weight)[taken[k][2]];
            term.value[k] = scaled(v.coefficient[k] * weight, strength);
          }
        }
      }
    }
  }
  return sum_of_terms(std::move(terms));
}

template <Real T>
std::span<const Coupling<T>> TreeLevel<T>::couplings(int first, int second) const {
  const std::span<const Coupling<T>> all = couplings(first);
  const auto begin = std::partition_point(all.begin(), all.end(), [&](const auto& c) { return c.second < second; });
  return {begin, std::find_if(begin, all.end(), [&](const auto& c) { return c.second != second; })};
}

template <Real T>
std::vector<Contact<T>> TreeLevel<T>::contacts(const std::array<int, 4>& legs) const {
  struct Part {
    int field;
    bool is_goldstone;
    Estimate<Complex<T>> weight;
  };
  if (std::ranges::any_of(legs, [&](int f) { return bodies_[f].spin == Spin::fermion; })) return {};
  std::array<boost::container::small_vector<Part, 4>, 4> parts;
  for (std::size_t k = 0; k < legs.size(); ++k) {
    for (const auto& [field, weight] : components(legs[k])) {
      parts[k].push_back({field, false, scaled(weight[0], strengths_[legs[k]])});
      if (const int goldstone = theory_.field(field).goldstone; goldstone >= 0)
        parts[k].push_back({goldstone, true, weight[0]});
    }
  }
  FieldPairs wanted;
  for (const Part& c : parts[2]) {
    for (const Part& d : parts[3]) wanted.emplace_back(c.field, d.field);
  }
  std::map<std::pair<unsigned, ColourTensor>, std::array<Estimate<Complex<T>>, 3>> sums;
  for (const Part& a : parts[0]) {
    for (const Part& b : parts[1]) {
      for (const Vertex<T>& v : theory_.quartic(a.field, b.field, wanted)) {
        const Part& c = *std::ranges::find(parts[2], int{v.a}, &Part::field);
        const Part& d = *std::ranges::find(parts[3], int{v.b}, &Part::field);
        unsigned goldstones = 0;
        for (const Part* part : {&d, &c, &b, &a}) goldstones = 2 * goldstones + (part->is_goldstone ? 1 : 0);
        auto& sum = sums[{goldstones, v.colour}];
        for (std::size_t k = 0; k < 3; ++k) sum[k] += v.coefficient[k] * (a.weight * b.weight * c.weight * d.weight);
      }
    }
  }
  std::vector<Contact<T>> result;
  for (const auto& [key, sum] : sums) {
    if (std::ranges::all_of(sum, [](const auto& x) { return is_negligible(x); })) continue;
    result.push_back({key.first,
                      key.second,
                      {sum[0].value, sum[1].value, sum[2].value},
                      sum[0].error + sum[1].error + sum[2].error});
  }
  return result;
}

template <Real T>
double TreeLevel<T>::sum_of_widths(int f) const {
  if (conjugate(f) < f) return width(conjugate(f));
  double sum = 0;
  for (const Coupling<T>& c : couplings(f)) {
    if (c.second <= c.third && mass(c.second) + mass(c.third) < mass(f)) sum += partial_width(*this, f, c);
  }
  return sum;
}

#define INSTANTIATE(T) template class TreeLevel<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
