// Which built-in model an input is meant for, by the `signs` of the model files.
#pragma once

#include <string>

#include "decayscan/input.hpp"
#include "decayscan/model.hpp"

namespace decayscan {

struct ModelChoice {
  std::string name;
  /// The sign that has decided, such as "MODSEL.3 = 1".
  std::string sign;
};

/// Throws InputError unless the input points to exactly one model.
ModelChoice choose_model(const Input& input);

/// Throws InputError if the input points to a built-in model by couplings or particles that `model` would ignore.
void require_fitting_model(const Input& input, const Model& model);

}  // namespace decayscan
