// A model as its author wrote it, apart from the file format. docs/model-files.md explains every entry.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "decayscan/error.hpp"

namespace decayscan {

/// What every entry of a model has.
struct NamedSpec {
  std::string name;
  Location where;
};

struct GaugeSpec : NamedSpec {
  /// "U(1)" or "SU(N)".
  std::string group;
  std::string coupling;
  /// The couplings of this U(1)'s vector boson to the charges of other U(1) factors.
  std::map<std::string, std::string> mixing;
  /// The weight of this factor's charge, or T3, in the electric charge.
  std::string electric_charge = "0";
  std::vector<std::string> components;
  /// For N of 3 or more: whether the first three entries of the fundamental representation are a colour triplet, and
  /// what each entry adds to the electric charge.
  bool colour = true;
  std::vector<std::string> fundamental_charges{};
};

struct FieldSpec : NamedSpec {
  enum class Type { scalar, fermion, superfield };
  Type type = Type::scalar;
  /// 0 for a field without a generation index.
  int generations = 0;
  bool real = false;
  /// By gauge factor: the charge, or the dimension of the representation.
  std::map<std::string, std::string> charges;
  std::vector<std::string> components;
};

struct ParameterSpec : NamedSpec {
  std::vector<int> shape;
  /// An address; for an array its block, or one address for each element.
  std::vector<std::string> slha;
  bool complex = false;
  /// "", "symmetric", "antisymmetric" or "hermitian".
  std::string symmetry;
  /// The two indices of the symmetry, counted from 1; the last two if empty.
  std::vector<int> symmetry_indices;
  std::vector<std::string> from;
  std::vector<std::string> fallback;
  std::string fallback_note;
  /// Rules that replace the input's value if option 1116 is at least `measured_level`.
  std::vector<std::string> measured;
  int measured_level = 1;
  std::optional<double> default_value;
  std::vector<double> allowed;
  std::string description;
};

struct TermSpec : NamedSpec {
  enum class Section { potential, yukawa, superpotential, soft };
  Section section = Section::potential;
  std::string expression;
};

/// `name` is a component of a scalar field.
struct VevSpec : NamedSpec {
  std::string expression;
};

/// Fields that mix into mass eigenstates.
struct ParticleSpec : NamedSpec {
  std::vector<std::string> scalars, vectors, majorana, left, right;
  int massless = 0;
  std::vector<int> pdg;
  std::vector<std::string> names, antinames;
  std::vector<int> flavour_pdg;
  std::vector<std::string> flavour_names;
  std::vector<std::vector<int>> mass_ordered;
};

/// `name` is a component of a field, of which the SM's particles with these codes are made.
struct StandardSpec : NamedSpec {
  std::vector<int> pdg;
  /// For each code, the parameter that is its measured mass.
  std::vector<std::string> masses;
};

struct SchemeSpec : NamedSpec {
  /// Expressions by parameter: "g2", "Yd[3,3]".
  std::map<std::string, std::string> counterterms;
};

/// An abbreviation for the expressions of schemes.
struct DefinitionSpec : NamedSpec {
  std::string expression;
};

struct ModelSpec : NamedSpec {
  std::string description;
  std::vector<GaugeSpec> gauge;
  std::vector<FieldSpec> fields;
  std::vector<ParameterSpec> parameters;
  std::vector<TermSpec> terms;
  std::vector<VevSpec> vevs;
  std::vector<NamedSpec> tadpoles;
  /// A parameter that gives Q for an input without running couplings.
  NamedSpec default_scale;
  std::vector<ParticleSpec> particles;
  /// A parameter that is not zero if codes go by mass even where `flavour_pdg` is given.
  NamedSpec codes_by_mass;
  std::vector<SchemeSpec> schemes;
  std::vector<DefinitionSpec> scheme_definitions;
  /// The scheme that option 1117 switches on.
  NamedSpec default_scheme;
  /// Named by PDG code: the address, if any, of a mass that is measured and gets no loop correction.
  std::vector<DefinitionSpec> measured_masses;
  /// Named by a set of particles: its entry in block DECAYOPTIONS.
  std::vector<DefinitionSpec> decay_switches;
  std::vector<StandardSpec> standard_particles{};
  /// Named "fermi_constant", "alpha_s", or "width_" and a PDG code: the parameter that is its measured value.
  std::vector<DefinitionSpec> measured_constants{};
};

}  // namespace decayscan
