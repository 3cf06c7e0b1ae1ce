#pragma once

#include "model/sectors.hpp"
#include "model/vertex_table.hpp"

namespace decayscan {

/// All that follows from a model file alone.
struct CompiledModel {
  explicit CompiledModel(const ModelSpec& spec);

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
};

}  // namespace decayscan
