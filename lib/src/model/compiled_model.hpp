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
  /// The independent elements that the Lagrangian holds, in ascending order.
  std::vector<int> lagrangian_elements;
  /// The element that makes codes go by mass, if there is one.
  std::optional<int> codes_by_mass;
};

}  // namespace decayscan
