#include "model/fields.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/parameters.hpp"

namespace decayscan {
namespace {

constexpr int kMaxGenerations = 30;
constexpr std::size_t kMaxMultiplets = 2000;

Species conjugate_species(Species species) {
  if (species == Species::left) return Species::right;
  return species == Species::ghost ? Species::antighost : species;
}

std::vector<int> dimensions(const GaugeField& field) {
  std::vector<int> result;
  result.reserve(field.irreps.size());
  for (const Irrep& r : field.irreps) result.push_back(r.dimension());
  return result;
}

std::string describe(const std::vector<Multiplet>& multiplets) {
  std::vector<std::string> texts;
  texts.reserve(multiplets.size());
  for (const Multiplet& m : multiplets) {
    const std::string below = m.charge.denominator() == 1 ? "" : fmt::format("/{}", m.charge.denominator());
    texts.push_back(fmt::format("({}, {}{})", signed_dimension(m.colour), m.charge.numerator(), below));
  }
  return fmt::format("{}", fmt::join(texts, " "));
}

}  // namespace

Fields::Fields(const ModelSpec& spec) {
  const auto is_superfield = [](const FieldSpec& f) { return f.type == FieldSpec::Type::superfield; };
  supersymmetric_ = std::ranges::any_of(spec.fields, is_superfield);
  for (const GaugeSpec& factor : spec.gauge) factors_.emplace_back(factor);
  for (int factor = 0; factor < static_cast<int>(factors_.size()); ++factor) add_gauge_fields(factor);
  for (const FieldSpec& field : spec.fields) {
    if (supersymmetric_ && !is_superfield(field)) {
      throw InputError(field.where, "'" + field.name + "': a supersymmetric model has only superfields");
    }
    add_matter(field);
  }
  for (const GaugeField& field : fields_) {
    if (field.species != Species::ghost) add_generators(field);
  }
}

void Fields::add_gauge_fields(int factor) {
  const GaugeFactor& gauge = factors_[factor];
  GaugeField field{gauge.spec.name, Species::vector, 0, true, {}, {}, gauge.spec.components};
  field.irreps.resize(factors_.size());
  field.charges.resize(factors_.size());
  if (gauge.n > 1) field.irreps[factor] = Irrep::adjoint(gauge.n);
  add_field(field, gauge.spec.where);
  field.real = false;
  field.species = Species::ghost;
  add_field(field, gauge.spec.where);
  field.species = Species::left;
  if (supersymmetric_) add_field(field, gauge.spec.where);
}

void Fields::add_matter(const FieldSpec& spec) {
  const auto fail = [&](const std::string& cause) {
    throw InputError(spec.where, "field '" + spec.name + "': " + cause);
  };
  if (spec.generations < 0 || spec.generations > kMaxGenerations)
    fail(fmt::format("`generations` runs from 1 to {}", kMaxGenerations));
  if (find(spec.name, Species::vector) != nullptr || find(spec.name, Species::scalar) != nullptr ||
      find(spec.name, Species::left) != nullptr) {
    fail("the name is taken");
  }
  const Species species = spec.type == FieldSpec::Type::fermion ? Species::left : Species::scalar;
  GaugeField field{spec.name, species, spec.generations, spec.real, {}, {}, spec.components};
  field.irreps.resize(factors_.size());
  field.charges.resize(factors_.size());
  std::vector<std::string> names;
  names.reserve(factors_.size());
  for (const GaugeFactor& factor : factors_) names.push_back(factor.spec.name);
  for (const auto& [name, text] : spec.charges) {
    const auto k = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    if (k == names.size()) fail("unknown gauge factor '" + name + "'" + suggestion(name, names));
    const Rational value = parse_charge(text, spec);
    if (factors_[k].n == 1) {
      field.charges[k] = value;
    } else {
      const auto dimension = static_cast<int>(value.numerator());
      const auto irrep = Irrep::of_dimension(factors_[k].n, dimension);
      if (!irrep || value.denominator() != 1) {
        fail(fmt::format("{} is not a supported representation of {}", text, factors_[k].spec.group));
      }
      field.irreps[k] = irrep.value();
    }
    const bool is_real = field.charges[k].numerator() == 0 && field.irreps[k].upper() == field.irreps[k].lower();
    if (spec.real && !is_real) fail("a real field is neutral under each U(1), and a singlet or adjoint of the rest");
  }
  if (spec.real && spec.type != FieldSpec::Type::scalar) fail("only a scalar can be real");
  add_field(field, spec.where);
  field.species = Species::left;
  if (spec.type == FieldSpec::Type::superfield) add_field(field, spec.where);
}

// The colour multiplets run slowest, and then come the components of the other factors in their order.
std::vector<Fields::Place> Fields::places(const GaugeField& field, const std::vector<int>& component) const {
  int coloured = 0;
  int other = 0;
  int others = 1;
  for (std::size_t k = 0; k < factors_.size(); ++k) {
    int& index = factors_[k].holds_colour ? coloured : other;
    index = index * field.irreps[k].dimension() + component[k];
    if (!factors_[k].holds_colour) others *= field.irreps[k].dimension();
  }
  std::vector<Place> result;
  for (const auto& share : field.branching.shares[coloured])
    result.push_back({share.multiplet * others + other, share.component, share.value});
  return result;
}

Symbol Fields::symbol(const GaugeField& field, int generation, const Place& place) const {
  return multiplets_[field.first_multiplet + generation * field.components.size() + place.multiplet].first +
         place.colour;
}

std::vector<Multiplet> Fields::multiplets_of(const GaugeField& field) const {
  std::size_t others = 1;
  for (std::size_t k = 0; k < factors_.size(); ++k) {
    if (!factors_[k].holds_colour) others = std::min(others * field.irreps[k].dimension(), kMaxMultiplets + 1);
  }
  if (others > kMaxMultiplets) throw InputError(field.where, "the model has too many fields");
  std::vector<Multiplet> result(others * field.branching.multiplets.size());
  for_each_index(dimensions(field), [&](const std::vector<int>& component) {
    Rational charge;
    std::vector<int> mirror;
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      charge += factors_[k].electric_charge(field.irreps[k], component[k], field.charges[k]);
      mirror.push_back(field.irreps[k].conjugate(component[k]));
    }
    // A component of a real field is in several multiplets only if each of them is its own conjugate in colour.
    const std::vector<Place> own = places(field, component);
    const std::vector<Place> conjugates = field.real ? places(field, mirror) : own;
    for (std::size_t k = 0; k < own.size(); ++k) {
      const Colour colour = field.branching.multiplets[own[k].multiplet / others];
      result[own[k].multiplet] = {"", field.species, colour, charge, conjugates[k].multiplet};
    }
  });
  return result;
}

void Fields::add_field(GaugeField field, const Location& where) {
  require_identifier({field.name, where});
  field.where = where;
  std::vector<Irrep> coloured;
  for (std::size_t k = 0; k < factors_.size(); ++k) {
    if (factors_[k].holds_colour) coloured.push_back(field.irreps[k]);
  }
  const auto branching = branch_to_colour(coloured);
  if (!branching) {
    throw InputError(where, "field '" + field.name +
                                "' is not a supported representation of colour, whose multiplets are 1, 3, 6 and 8");
  }
  field.branching = *branching;
  const std::vector<Multiplet> one_generation = multiplets_of(field);
  const std::size_t count = one_generation.size();
  if (count == 1 && field.components.empty()) field.components = {field.name};
  if (field.components.size() != count) {
    throw InputError(where, fmt::format("'{}' needs {} names in `components`, for the colours and charges {}",
                                        field.name, count, describe(one_generation)));
  }
  for (const std::string& name : field.components) {
    require_identifier({name, where});
    const auto has_it = [&](const GaugeField& f) {
      return f.species == field.species && std::ranges::count(f.components, name) > 0;
    };
    if (std::ranges::count(field.components, name) > 1 || std::ranges::any_of(fields_, has_it)) {
      throw InputError(where, "two components are called '" + name + "'");
    }
  }
  const int total = static_cast<int>(count) * std::max(field.generations, 1);
  if (multiplets_.size() + total > kMaxMultiplets) throw InputError(where, "the model has too many fields");

  field.first_multiplet = static_cast<int>(multiplets_.size());
  for (int generation = 0; generation < std::max(field.generations, 1); ++generation) {
    const int first = static_cast<int>(multiplets_.size());
    for (std::size_t k = 0; k < count; ++k) {
      Multiplet multiplet = one_generation[k];
      multiplet.name = field.components[k] + (field.generations > 0 ? fmt::format("[{}]", generation + 1) : "");
      multiplet.conjugate += field.real ? first : first + total;
      add_multiplet(std::move(multiplet));
    }
  }
  for (int m = field.first_multiplet; !field.real && m < field.first_multiplet + total; ++m) {
    const Multiplet original = multiplets_[m];
    add_multiplet({"conj(" + original.name + ")", conjugate_species(field.species),
                   decayscan::conjugate(original.colour), -original.charge, m});
  }
  fields_.push_back(std::move(field));
}

void Fields::add_multiplet(Multiplet multiplet) {
  multiplet.first = size();
  multiplet_of_.insert(multiplet_of_.end(), irrep(multiplet.colour).dimension(), static_cast<int>(multiplets_.size()));
  field_of_multiplet_.push_back(static_cast<int>(fields_.size()));
  multiplets_.push_back(std::move(multiplet));
}

void Fields::add_generators(const GaugeField& field) {
  for (int k = 0; k < static_cast<int>(factors_.size()); ++k) {
    const GaugeField& gauge = *find(factors_[k].spec.name, Species::vector);
    std::map<std::array<Symbol, 3>, Radical> elements;
    for_each_index(dimensions(gauge), [&](const std::vector<int>& adjoint) {
      std::vector<Irrep::MatrixElement> matrix;
      if (field.irreps[k].rank() > 0) matrix = field.irreps[k].generator(adjoint[k]);
      if (field.charges[k].numerator() != 0) matrix = {{0, 0, field.charges[k]}};
      const std::vector<Place> bosons = places(gauge, adjoint);
      const auto add = [&](const Place& row, const Place& column, const Radical& value) {
        for (const Place& boson : bosons) {
          for (int generation = 0; generation < std::max(field.generations, 1); ++generation) {
            elements[{symbol(gauge, 0, boson), symbol(field, generation, row), symbol(field, generation, column)}] +=
                boson.value * row.value * column.value * value;
          }
        }
      };
      for_each_index(dimensions(field), [&](const std::vector<int>& from) {
        std::vector<int> to = from;
        for (const auto& t : matrix) {
          if (t.column != from[k]) continue;
          to[k] = t.row;
          for (const Place& row : places(field, to)) {
            for (const Place& column : places(field, from)) add(row, column, t.value);
          }
        }
      });
    });
    for (const auto& [symbols, value] : elements) {
      const auto [boson, row, column] = symbols;
      if (value.is_zero()) continue;
      generators_.push_back({k, boson, row, column, value});
      if (!field.real) generators_.push_back({k, conjugate(boson), conjugate(row), conjugate(column), -value});
    }
  }
}

Symbol Fields::conjugate(Symbol s) const {
  const Multiplet& m = multiplets_[multiplet_of_[s]];
  return multiplets_[m.conjugate].first + irrep(m.colour).conjugate(static_cast<int>(s - m.first));
}

Symbol Fields::partner(Symbol s, Species wanted) const {
  const GaugeField& field = fields_[field_of_multiplet_[multiplet_of_[s]]];
  return s - multiplets_[field.first_multiplet].first + multiplets_[find(field.name, wanted)->first_multiplet].first;
}

Symbol Fields::gauge_boson(int factor) const {
  return multiplets_[find(factors_[factor].spec.name, Species::vector)->first_multiplet].first;
}

const GaugeField* Fields::find(const std::string& name, Species species) const {
  const auto found =
      std::ranges::find_if(fields_, [&](const auto& f) { return f.species == species && f.name == name; });
  return found == fields_.end() ? nullptr : &*found;
}

std::vector<int> Fields::shape(const GaugeField& field) {
  std::vector<int> result;
  if (field.generations > 0) result.push_back(field.generations);
  for (const Irrep& r : field.irreps) result.insert(result.end(), r.rank(), r.n());
  return result;
}

Polynomial Fields::value(const GaugeField& field, const std::vector<Index>& indices) const {
  auto index = indices.begin();
  const int generation = field.generations > 0 ? (index++)->value - 1 : 0;
  std::vector<std::vector<Irrep::Share>> shares;
  std::vector<int> counts;
  for (const Irrep& r : field.irreps) {
    int entry = 0;
    for (int k = 0; k < r.rank(); ++k) entry = entry * r.n() + (index++)->value - 1;
    shares.push_back(r.at(entry));
    counts.push_back(static_cast<int>(shares.back().size()));
  }
  PolynomialSum sum;
  for_each_index(counts, [&](const std::vector<int>& choice) {
    Radical coefficient = 1;
    std::vector<int> component;
    for (std::size_t k = 0; k < choice.size(); ++k) {
      coefficient = coefficient * shares[k][choice[k]].value;
      component.push_back(shares[k][choice[k]].component);
    }
    for (const Place& place : places(field, component))
      sum.add({{symbol(field, generation, place)}, coefficient * place.value});
  });
  return sum.take();
}

std::vector<int> Fields::component(const Expression& name, Species species) const {
  std::vector<std::string> known;
  for (const GaugeField& field : fields_) {
    if (field.species != species) continue;
    known.insert(known.end(), field.components.begin(), field.components.end());
    const auto found = std::ranges::find(field.components, name.text);
    if (found == field.components.end()) continue;
    const int first = field.first_multiplet + static_cast<int>(found - field.components.begin());
    std::vector<int> result;
    for (int generation = 0; generation < std::max(field.generations, 1); ++generation) {
      if (name.indices.empty() || (name.indices.size() == 1 && name.indices[0].value == generation + 1)) {
        result.push_back(first + generation * static_cast<int>(field.components.size()));
      }
    }
    if (result.empty()) throw ExpressionError("'" + name.text + "' has no such generation");
    return result;
  }
  throw ExpressionError("no field of this spin has a component '" + name.text + "'" + suggestion(name.text, known));
}

}  // namespace decayscan
