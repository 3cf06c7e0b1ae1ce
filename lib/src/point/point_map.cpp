#include "point/point_map.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "point/renumbering.hpp"

namespace decayscan {
namespace {

void read_setting(int number, Recipe::Sources& sources) {
  const Setting& setting = sources.settings[number];
  const Parameters& parameters = sources.model.parameters;
  if (setting.key == kScaleKey) {
    if (std::exchange(sources.scale_setting, number)) throw InputError(setting.where, "Q is set twice");
    return;
  }
  const auto part = parameters.find_key(setting.key);
  if (is_option_key(sources.model, setting.key)) {
    if (!part) return;
    sources.pole_masses.insert(number);
  }
  if (!part) {
    std::vector<std::string> keys = option_names(sources.model);
    std::ranges::copy(parameters.keys(), std::back_inserter(keys));
    throw InputError(setting.where, "unknown parameter '" + setting.key + "'" + suggestion(setting.key, keys));
  }
  const Element& element = parameters.elements()[part->element];
  if (element.fixed_by_tadpoles)
    throw InputError(setting.where, setting.key + " cannot be set: the tadpole equations fix it");
  for (const auto& [other, earlier] : sources.numbers) {
    if (parameters.elements()[other.first].source != element.source || other.second != part->imaginary) continue;
    throw InputError(setting.where,
                     fmt::format("{} and {} set the same number", sources.settings[earlier].key, setting.key));
  }
  sources.numbers[{part->element, part->imaginary}] = number;
}

}  // namespace

PointMap::PointMap(const CompiledModel& model, const Input& input, const std::vector<Setting>& settings)
    : PointMap(model, input, renumbered(model, input, false), settings) {}

PointMap::PointMap(const CompiledModel& model, const Input& input, const Input& with_our_codes,
                   const std::vector<Setting>& settings)
    : options_(model, with_our_codes, settings),
      options_by_mass_(model, renumbered(model, input, true), settings),
      level_setting_(options_.setting("DECAYOPTIONS.1116")),
      notes_(with_our_codes.notes),
      codes_by_mass_(input_has_codes_by_mass(model, input)) {
  notes_.insert(notes_.end(), options_.notes().begin(), options_.notes().end());
  Recipe::Sources sources{model, input, settings};
  for (const Setting& setting : settings) {
    read_setting(static_cast<int>(keys_.size()), sources);
    keys_.push_back(setting.key);
  }
  for (const int level : level_setting_ ? std::vector{0, 1, 2} : std::vector{options_.base().measured_input}) {
    try {
      recipes_.try_emplace(level, sources, level);
    } catch (const InputError& error) {
      refusals_[level] = error.what();
    }
  }
  if (recipes_.empty()) throw InputError(refusals_.begin()->second);
}

std::vector<std::string> PointMap::notes(std::span<const double> values) const {
  std::vector<std::string> notes = notes_;
  std::vector<std::string> texts;
  std::map<std::string, std::vector<int>> levels;
  const bool level_is_known = !level_setting_ || !values.empty();
  for (const auto& [level, recipe] : recipes_) {
    if (level_setting_ && level_is_known && values[*level_setting_] != level) continue;
    for (const std::string& text : recipe.notes()) {
      if (!levels.contains(text)) texts.push_back(text);
      levels[text].push_back(level);
    }
  }
  for (const std::string& text : texts) {
    const bool holds = level_is_known || levels[text].size() == recipes_.size();
    notes.push_back(holds ? text
                          : fmt::format("where measured_input is {}, {}", fmt::join(levels[text], " or "), text));
  }
  return notes;
}

RunOptions PointMap::options(std::span<const double> values) const {
  if (values.size() != keys_.size()) throw std::invalid_argument("a point needs one value for each setting");
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!std::isfinite(values[k])) throw PointFailure(PointStatus::bad_parameter, keys_[k] + " is not a finite number");
  }
  RunOptions options = options_.read(values);
  if (*options.sm_codes_by_mass) options = options_by_mass_.read(values);
  if (const auto refusal = refusals_.find(options.measured_input); refusal != refusals_.end()) {
    throw PointFailure(PointStatus::bad_parameter, refusal->second);
  }
  const bool has_currents = options.many_body != ManyBody::none;
  recipes_.at(options.measured_input)
      .require_fitting({*options.measured_masses && options.loop_masses,
                        has_currents && (*options.measured_currents || options.gravitino_mass), has_currents});
  return options;
}

}  // namespace decayscan
