// Model files (TOML) and the built-in models.
#pragma once

#include <string>
#include <vector>

#include "decayscan/model.hpp"

namespace decayscan {

struct ModelText {
  /// The built-in model's name or the file's path, for messages.
  std::string source;
  std::string text;
};

/// A model's file followed by the files that it extends, nearest first. It defines the model with no other file.
using ModelTexts = std::vector<ModelText>;

std::vector<std::string> builtin_models();

/// Finds a built-in model by name, or else a file; a relative path starts from `folder`.
ModelTexts read_model_texts(const std::string& name_or_path, const std::string& folder = ".");

Model parse_model(const ModelTexts& texts);

inline Model load_model(const std::string& name_or_path) { return parse_model(read_model_texts(name_or_path)); }

}  // namespace decayscan
