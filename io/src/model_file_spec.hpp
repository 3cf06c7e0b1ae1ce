#pragma once

#include "decayscan/io/model_file.hpp"
#include "decayscan/model_spec.hpp"

namespace decayscan {

/// Without the models that it extends.
ModelText builtin_model_text(const std::string& name);

/// The value of a model file's key `extends`; the name is empty if there is none.
NamedSpec extended_model(const ModelText& file);

/// The texts of a model file's own key `signs`, which is not inherited.
std::vector<NamedSpec> model_signs(const ModelText& file);

/// Adds a model file's entries to those of the models that it extends. An entry replaces one of the same name.
void merge_model_file(const ModelText& file, ModelSpec& spec);

}  // namespace decayscan
