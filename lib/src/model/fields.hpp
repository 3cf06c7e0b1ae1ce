// A model's fields in the gauge basis, component by component, and the gauge generators that act on them.
//
// A field and its complex conjugate have separate components, unless the field is real. So every sum over fields
// runs over both, and the kinetic terms are (1/2) sum_I D Phi_conjugate(I) D Phi_I, with D = d + i A_a G_a.
#pragma once

#include <map>

#include "algebra/branching.hpp"
#include "algebra/polynomial.hpp"
#include "model/expression.hpp"
#include "model/gauge_factor.hpp"

namespace decayscan {

/// `right` is the conjugate of a left-handed fermion, and `antighost` that of a ghost.
enum class Species : std::uint8_t { scalar, left, right, vector, ghost, antighost };

/// The components that differ only in colour.
struct Multiplet {
  std::string name;
  Species species = Species::scalar;
  Colour colour = Colour::singlet;
  Rational charge;
  int conjugate = 0;
  Symbol first = 0;
};

struct GaugeField {
  std::string name;
  Species species = Species::scalar;
  /// 0 for a field without a generation index.
  int generations = 0;
  bool real = false;
  /// By gauge factor.
  std::vector<Irrep> irreps;
  std::vector<Rational> charges;
  /// The names of one generation's multiplets.
  std::vector<std::string> components;
  int first_multiplet = 0;
  Location where{};
  /// Of the factors that hold colour.
  Branching branching{};
};

/// G_vector[row, column] for unit coupling.
struct GeneratorElement {
  int factor;
  Symbol vector, row, column;
  Radical value;
};

class Fields {
 public:
  explicit Fields(const ModelSpec& spec);

  [[nodiscard]] bool supersymmetric() const { return supersymmetric_; }
  [[nodiscard]] const std::vector<GaugeFactor>& factors() const { return factors_; }
  [[nodiscard]] const std::vector<Multiplet>& multiplets() const { return multiplets_; }
  [[nodiscard]] const std::vector<GeneratorElement>& generators() const { return generators_; }
  [[nodiscard]] const std::vector<GaugeField>& all() const { return fields_; }

  [[nodiscard]] Symbol size() const { return multiplet_of_.size(); }
  [[nodiscard]] int multiplet_of(Symbol s) const { return multiplet_of_[s]; }
  [[nodiscard]] Species species(Symbol s) const { return multiplets_[multiplet_of_[s]].species; }
  [[nodiscard]] Symbol conjugate(Symbol s) const;
  /// The fermion of a chiral superfield's scalar; the gaugino or ghost of a vector.
  [[nodiscard]] Symbol partner(Symbol s, Species wanted) const;
  /// The first component of a factor's gauge field.
  [[nodiscard]] Symbol gauge_boson(int factor) const;

  [[nodiscard]] const GaugeField* find(const std::string& name, Species species) const;
  static std::vector<int> shape(const GaugeField& field);
  /// One entry of the field's tensor.
  [[nodiscard]] Polynomial value(const GaugeField& field, const std::vector<Index>& indices) const;
  /// The multiplets of a named component: "uL" in all generations, or "uL[3]".
  [[nodiscard]] std::vector<int> component(const Expression& name, Species species) const;

 private:
  void add_gauge_fields(int factor);
  void add_matter(const FieldSpec& spec);
  void add_field(GaugeField field, const Location& where);
  void add_multiplet(Multiplet multiplet);
  void add_generators(const GaugeField& field);
  /// One generation's multiplets, without their names. `conjugate` counts within the generation, for a real field.
  [[nodiscard]] std::vector<Multiplet> multiplets_of(const GaugeField& field) const;

  struct Place {
    int multiplet, colour;
    Radical value;
  };
  /// Where a component, with one entry for each gauge factor, stands among the multiplets of its generation.
  [[nodiscard]] std::vector<Place> places(const GaugeField& field, const std::vector<int>& component) const;
  [[nodiscard]] Symbol symbol(const GaugeField& field, int generation, const Place& place) const;

  bool supersymmetric_ = false;
  std::vector<GaugeFactor> factors_;
  std::vector<GaugeField> fields_;
  std::vector<Multiplet> multiplets_;
  std::vector<int> multiplet_of_, field_of_multiplet_;
  std::vector<GeneratorElement> generators_;
};

}  // namespace decayscan
