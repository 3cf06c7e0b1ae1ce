#include "decayscan/scan/settings.hpp"

#include <algorithm>
#include <set>

#include "decayscan/io/slha.hpp"

namespace decayscan::scan {
namespace {

/// The name of the option that a key sets, by that name or by its address; empty for any other key.
std::string option_name(const std::string& key) {
  // Each name is followed by its address, or by itself if it has none.
  const std::vector<std::string> keys = option_keys();
  for (std::size_t k = 0; k + 1 < keys.size(); k += 2) {
    if (keys[k] == key || keys[k + 1] == upper_case(key)) return keys[k];
  }
  return "";
}

bool is_constant(const Parameter& p) {
  return p.kind == Parameter::Kind::constant || (p.kind == Parameter::Kind::list && p.values.size() == 1);
}

/// Throws InputError if the options that do not vary define no point by themselves.
std::vector<OptionValue> options_with_base(const Definition& definition, const Model& model, const Sampling& sampling) {
  // No option depends on a parameter or a mass, so any positive value stands for those that vary.
  constexpr double any_value = 1;
  std::vector<Setting> settings;
  std::vector<double> values;
  std::set<std::string> varying;
  for (const Parameter& p : sampling.parameters) {
    if (const std::string name = option_name(p.name); !name.empty() && !is_constant(p)) {
      varying.insert(name);
    } else if (model.has_key(p.name)) {
      settings.push_back({p.name, p.where});
      values.push_back(is_constant(p) ? p.values.front() : any_value);
    }
  }
  const Calculator calculator(model, input_for(model, definition.base), settings, {.scheme = definition.scheme});
  std::vector<OptionValue> options;
  for (const auto& [name, value] : calculator.option_values(values)) {
    if (!varying.contains(name)) options.push_back({name, value});
  }
  return options;
}

}  // namespace

ScanSettings::ScanSettings(const Definition& definition, const Model& model, const std::vector<Location>& places) {
  const std::optional<double> defaults = definition.defaults();
  for (std::size_t i = 0; i < definition.parameters.size(); ++i) {
    const std::string& name = definition.parameters[i];
    // The record wins, since in a card of version 0.1 that name was free for a variable.
    if (!model.has_key(name) || (name == defaults_option && defaults)) continue;
    keys_.push_back({name, places.empty() ? Location{} : places[i]});
    columns_.push_back(i);
  }
  if (!defaults || *defaults == current_defaults) return;
  keys_.push_back({std::string(defaults_option), {}});
  other_defaults_ = defaults;
}

std::vector<double> ScanSettings::values(std::span<const double> parameters) const {
  std::vector<double> values;
  values.reserve(keys_.size());
  for (const std::size_t column : columns_) values.push_back(parameters[column]);
  if (other_defaults_) values.push_back(*other_defaults_);
  return values;
}

Input input_for(const Model& model, const TextFile& file) {
  Input input = parse_slha(file.text, file.source);
  require_sound_blocks(input, model);
  return input;
}

std::vector<OptionValue> constant_options(const Definition& definition, const Model& model, const Sampling& sampling) {
  std::vector<OptionValue> fixed;
  for (const Parameter& p : sampling.parameters) {
    const std::string name = option_name(p.name);
    if (!name.empty() && is_constant(p)) fixed.push_back({name, p.values.front()});
  }
  const auto defaults = std::ranges::find(sampling.parameters, defaults_option, &Parameter::name);
  if (defaults == sampling.parameters.end()) {
    fixed.push_back({std::string(defaults_option), current_defaults});
  } else if (!is_constant(*defaults)) {
    return fixed;
  }
  if (definition.has_files()) return fixed;
  try {
    return options_with_base(definition, model, sampling);
  } catch (const InputError&) {
    return fixed;  // Each point finds out for itself whether its options fit together.
  }
}

}  // namespace decayscan::scan
