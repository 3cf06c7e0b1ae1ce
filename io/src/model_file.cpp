#include "decayscan/io/model_file.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "decayscan/io/text.hpp"
#include "model_file_spec.hpp"

namespace decayscan {
namespace {

const std::map<std::string, std::string_view>& builtin_texts() {
  static const std::map<std::string, std::string_view> texts{
#include "builtin_models.inc"
  };
  return texts;
}

ModelText find_model(const NamedSpec& model, const std::filesystem::path& folder) {
  if (const auto builtin = builtin_texts().find(model.name); builtin != builtin_texts().end()) {
    return {model.name, std::string(builtin->second)};
  }
  const std::filesystem::path path = (folder / model.name).lexically_normal();
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored)) {
    throw InputError(model.where, "unknown model " + quote(model.name) + ": it is neither built in nor a file" +
                                      (path.has_extension() ? "" : suggestion(model.name, builtin_models())));
  }
  const TextFile file = read_text_file(path.string());
  return {file.source, file.text};
}

}  // namespace

ModelText builtin_model_text(const std::string& name) { return {name, std::string(builtin_texts().at(name))}; }

std::vector<std::string> builtin_models() {
  std::vector<std::string> names;
  for (const auto& [name, text] : builtin_texts()) names.push_back(name);
  return names;
}

ModelTexts read_model_texts(const std::string& name_or_path, const std::string& folder) {
  constexpr std::size_t kMaxChain = 20;
  ModelTexts texts{find_model({name_or_path, {}}, folder)};
  for (NamedSpec base = extended_model(texts.back()); !base.name.empty(); base = extended_model(texts.back())) {
    if (texts.size() == kMaxChain) throw InputError(base.where, "the models extend each other in a circle");
    texts.push_back(find_model(base, std::filesystem::path(texts.back().source).parent_path()));
  }
  return texts;
}

Model parse_model(const ModelTexts& texts) {
  ModelSpec spec;
  std::for_each(texts.rbegin(), texts.rend(), [&](const ModelText& file) { merge_model_file(file, spec); });
  if (spec.particles.empty()) throw InputError(spec.where, "the model has no [particles]");
  return Model(spec);
}

}  // namespace decayscan
