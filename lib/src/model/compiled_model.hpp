#pragma once

#include "model/sectors.hpp"
#include "model/vertex_table.hpp"

namespace decayscan {

/// The elements that are a point's MeasuredConstants.
struct ConstantElements {
  std::optional<int> fermi_constant, alpha_s;
  /// By code.
  std::map<int, int> widths;
};

/// All that follows from a model file alone.
struct CompiledModel {
  explicit CompiledModel(const ModelSpec& spec);

  /// If not, CP is conserved. `values` are by element.
  template <Real T>
  [[nodiscard]] bool has_complex_couplings(const std::vector<Complex<T>>& values) const {
    return rules.masses.coefficients.has_imaginary_constant() ||
           rules.interactions.coefficients.has_imaginary_constant() ||
           std::ranges::any_of(lagrangian_elements, [&](int e) { return values[e].imag() != 0; });
  }

  std::string name, description;
  Fields fields;
  Parameters parameters;
  Lagrangian lagrangian;
  std::vector<Sector> sectors;
  FeynmanRules rules;
  /// The element that gives Q for an input without running couplings, if there is one.
  std::optional<int> default_scale;
  /// The independent elements that the Lagrangian holds, in ascending order.
  std::vector<int> lagrangian_elements;
  /// The element that makes codes go by mass, if there is one.
  std::optional<int> codes_by_mass;
  /// A scheme is compiled when it is chosen, since an inherited one need not fit the model.
  std::vector<SchemeSpec> schemes;
  std::vector<DefinitionSpec> scheme_definitions;
  NamedSpec default_scheme;
  /// Addresses by code, and entries of DECAYOPTIONS by set of particles.
  std::map<int, std::string> measured_masses;
  std::map<std::string, int> decay_switches;
  /// By code: the element that is the particle's measured mass.
  std::map<int, int> measured_elements;
  ConstantElements constants;
};

}  // namespace decayscan
