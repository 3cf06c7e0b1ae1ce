#include "model/vertex_table.hpp"

#include <algorithm>
#include <numeric>

namespace decayscan {
namespace {

/// How a term of the Lagrangian depends on momenta and Lorentz indices, for its legs in the order given.
enum class Form : std::uint8_t {
  plain,         // scalars, at most two vectors, or a pair of fermions or ghosts
  derivative,    // the momentum of leg 0, contracted with the last leg
  current,       // psi^+ sigmabar psi, contracted with leg 2
  triple_gauge,  // the VVV structure
  quartic_gauge  // g01 g23
};

using Order = std::array<std::uint8_t, 4>;  // where each leg of a term stands in a vertex

/// Collects terms of the Lagrangian, projects them on colour tensors, and differentiates by the fields.
class Collector {
 public:
  explicit Collector(const Fields& fields) : fields_(fields) {}

  void add(Form form, std::span<const Symbol> legs, const Polynomial& coefficient) {
    if (legs.empty() || coefficient.is_zero()) return;
    Key key{form, static_cast<int>(legs.size()), {}, 0};
    std::array<Colour, 4> colours{};
    Invariant::Entry entry = 0;
    for (std::size_t k = 0; k < legs.size(); ++k) {
      key.legs[k] = fields_.multiplet_of(legs[k]);
      const Multiplet& multiplet = fields_.multiplets()[key.legs[k]];
      colours[k] = multiplet.colour;
      entry += static_cast<int>(legs[k] - multiplet.first) << (3 * k);
    }
    for (const Invariant& tensor : invariants(std::span(colours).first(legs.size()))) {
      if (tensor.values[entry].is_zero()) continue;
      key.colour = tensor.id;
      const Radical share = tensor.values[entry] * Radical(Rational(1) / tensor.norm_sq);
      PolynomialSum& sum = terms_[key];
      for (const auto& t : coefficient.terms()) sum.add({t.symbols, t.coefficient * share});
    }
  }

  FeynmanRules finish() {
    FeynmanRules rules;
    for (auto& [key, sum] : terms_) {
      const Polynomial coefficient = sum.take();
      VertexTable& table = key.size <= 2 ? rules.masses : rules.interactions;
      if (!coefficient.is_zero()) add_orders(key, table.coefficients.add(coefficient), table);
    }
    for (VertexTable* table : {&rules.masses, &rules.interactions}) {
      for (auto& entries : table->entries) std::ranges::stable_sort(entries, {}, &VertexTable::Entry::legs);
      const std::size_t count = table->multiplets = fields_.multiplets().size();
      if (table->entries[4].empty()) continue;
      std::vector<std::uint32_t>& starts = table->quartic_starts;
      starts.resize(count * count + 1);
      for (const auto& e : table->entries[4]) ++starts[e.legs[0] * count + e.legs[1] + 1];
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
    }
    return rules;
  }

 private:
  struct Key {
    Form form;
    int size;
    std::array<std::uint16_t, 4> legs;
    ColourTensor colour;
    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 flags the 0 in the comparison that it generates.
    auto operator<=>(const Key&) const = default;
  };

  struct Structure {
    std::uint8_t index;
    int sign;
  };

  [[nodiscard]] Structure structure(const Key& key, const Order& place) const {
    const auto has = [&](Species species) {
      return std::any_of(key.legs.begin(), key.legs.begin() + key.size,
                         [&](int m) { return fields_.multiplets()[m].species == species; });
    };
    const bool swapped = place[0] > place[1];
    switch (key.form) {
      case Form::plain:
        return {has(Species::right), 1};
      case Form::derivative:
        // Between two scalars the second momentum has minus the coefficient of the first, and is not stored.
        if (key.size == 2 || !swapped) return {0, 1};
        return {1, has(Species::ghost) ? 1 : 0};
      case Form::current:
        return {swapped, swapped ? -1 : 1};
      case Form::triple_gauge:
        return {0, (place[0] + 1) % 3 == place[1] ? 1 : -1};
      case Form::quartic_gauge:
        break;
    }
    const int with_first = place[0] == 0 || place[1] == 0 ? place[0] + place[1] : place[2] + place[3];
    return {static_cast<std::uint8_t>(with_first - 1), 1};
  }

  void add_orders(const Key& key, int polynomial, VertexTable& table) const {
    struct Share {
      VertexTable::Entry entry;
      Rational factor;
    };
    std::vector<Share> shares;
    Order place{0, 1, 2, 3};
    do {
      const auto [index, sign] = structure(key, place);
      VertexTable::Entry entry{{}, 0, index, 0};
      std::array<Colour, 4> colours{};
      for (int k = 0; k < key.size; ++k) {
        entry.legs[place[k]] = key.legs[k];
        colours[place[k]] = fields_.multiplets()[key.legs[k]].colour;
      }
      const auto& basis = invariants(std::span(colours).first(key.size));
      const auto& factors = contract({{key.colour, place}});
      for (std::size_t b = 0; b < basis.size(); ++b) {
        entry.colour = basis[b].id;
        auto same = std::ranges::find_if(shares, [&](const Share& s) {
          return s.entry.legs == entry.legs && s.entry.colour == entry.colour && s.entry.structure == entry.structure;
        });
        if (same == shares.end()) same = shares.insert(same, {entry, 0});
        same->factor += factors[b] * sign;
      }
    } while (std::next_permutation(place.begin(), place.begin() + key.size));
    for (auto& [entry, factor] : shares) {
      if (factor.numerator() == 0) continue;
      entry.coefficient = table.coefficients.multiple(polynomial, factor);
      table.entries[key.size].push_back(entry);
    }
  }

  const Fields& fields_;
  std::map<Key, PolynomialSum> terms_;
};

class Deriver {
 public:
  Deriver(const Fields& fields, const Lagrangian& lagrangian)
      : fields_(fields), lagrangian_(lagrangian), collector_(fields), by_row_(fields.size()) {
    for (CoupledGenerator& g : coupled_generators(fields, lagrangian)) by_row_[g.row].push_back(std::move(g));
  }

  FeynmanRules derive() {
    add_shifted(lagrangian_.potential);
    add_shifted(lagrangian_.yukawa);
    for (Symbol row = 0; row < fields_.size(); ++row) {
      const Species species = fields_.species(row);
      if (species == Species::scalar) add_scalar_kinetic_term(row);
      if (species == Species::left) add_fermion_kinetic_term(row);
      if (species == Species::vector) add_gauge_kinetic_term(row);
    }
    return collector_.finish();
  }

 private:
  using Legs = std::vector<Symbol>;

  /// Adds a term once for each way to replace some of its scalars, from leg `from` on, by their vevs.
  void add_shifted(Form form, const Legs& legs, const Polynomial& coefficient, std::size_t from = 0) {
    collector_.add(form, legs, coefficient);
    for (std::size_t k = from; k < legs.size(); ++k) {
      const auto vev = lagrangian_.vevs.find(legs[k]);
      if (vev == lagrangian_.vevs.end()) continue;
      Legs rest = legs;
      rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(k));
      add_shifted(form, rest, coefficient * vev->second, k);
    }
  }

  void add_shifted(const Polynomial& minus_lagrangian) {
    for (const auto& t : minus_lagrangian.terms()) {
      const auto parameters = t.symbols.begin() + t.degree();
      add_shifted(Form::plain, Legs(t.symbols.begin(), parameters),
                  Polynomial({{Monomial(parameters, t.symbols.end()), -t.coefficient}}));
    }
  }

  [[nodiscard]] Symbol ghost(Symbol vector) const { return fields_.partner(vector, Species::ghost); }
  [[nodiscard]] Symbol antighost(Symbol vector) const { return fields_.conjugate(ghost(fields_.conjugate(vector))); }

  /// (1/2) D Phi_row* D Phi_row, and the ghost term of the gauge fixing that removes its scalar-vector mixing.
  void add_scalar_kinetic_term(Symbol row) {
    const Symbol conjugate = fields_.conjugate(row);
    for (const CoupledGenerator& g : by_row_[row]) {
      add_shifted(Form::derivative, {conjugate, g.column, g.vector}, g.value, 1);
      const auto vev = lagrangian_.vevs.find(g.column);
      for (const CoupledGenerator& h : by_row_[conjugate]) {
        const Polynomial product = g.value * h.value;
        add_shifted(Form::plain, {g.column, h.column, g.vector, h.vector}, Radical(Rational(-1, 2)) * product);
        if (vev == lagrangian_.vevs.end()) continue;
        collector_.add(Form::plain, Legs{antighost(g.vector), ghost(h.vector), h.column}, product * vev->second);
      }
    }
  }

  void add_fermion_kinetic_term(Symbol row) {
    for (const CoupledGenerator& g : by_row_[row]) {
      collector_.add(Form::current, Legs{fields_.conjugate(row), g.column, g.vector}, Radical(-1) * g.value);
    }
  }

  /// -(1/4) F_row* F_row, and the ghosts' d ubar_row* D u_row.
  void add_gauge_kinetic_term(Symbol row) {
    const Symbol conjugate = fields_.conjugate(row);
    for (const CoupledGenerator& g : by_row_[row]) {
      // The sum over rows meets each of the six orders of the legs.
      collector_.add(Form::triple_gauge, Legs{conjugate, g.column, g.vector}, Radical(Rational(-1, 6)) * g.value);
      collector_.add(Form::derivative, Legs{antighost(conjugate), ghost(g.column), g.vector}, g.value);
      for (const CoupledGenerator& h : by_row_[conjugate]) {
        collector_.add(Form::quartic_gauge, Legs{g.vector, h.vector, g.column, h.column},
                       Radical(Rational(1, 4)) * g.value * h.value);
      }
    }
  }

  const Fields& fields_;
  const Lagrangian& lagrangian_;
  Collector collector_;
  std::vector<std::vector<CoupledGenerator>> by_row_;
};

}  // namespace

std::span<const VertexTable::Entry> VertexTable::starting_with(int size, std::span<const int> leading) const {
  if (size == 4 && leading.size() == 2 && !quartic_starts.empty()) {
    const std::uint32_t* start = &quartic_starts[leading[0] * multiplets + leading[1]];
    return std::span(entries[4]).subspan(start[0], start[1] - start[0]);
  }
  const auto order = [&](const Entry& e) {
    return std::lexicographical_compare_three_way(e.legs.begin(), e.legs.begin() + leading.size(), leading.begin(),
                                                  leading.end());
  };
  const auto& all = entries[size];
  const auto first = std::partition_point(all.begin(), all.end(), [&](const Entry& e) { return std::is_lt(order(e)); });
  return {first, std::partition_point(first, all.end(), [&](const Entry& e) { return std::is_eq(order(e)); })};
}

FeynmanRules derive_feynman_rules(const Fields& fields, const Lagrangian& lagrangian) {
  return Deriver(fields, lagrangian).derive();
}

}  // namespace decayscan
