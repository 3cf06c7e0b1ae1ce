#include "point/point_map.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace decayscan {
namespace {

/// Generators print each number to about eight digits, and Q to as few as four.
constexpr double kPrintedAccuracy = 1e-6;
constexpr double kScaleAccuracy = 1e-3;
/// Parameters beyond this would overflow a double in the loops.
constexpr double kLargestParameter = 1e60;

std::optional<double> entry_value(const Input& input, const std::string& address) {
  const auto found = input.entries.find(address);
  return found == input.entries.end() ? std::nullopt : found->second.value;
}

/// The input may not hold a value that the model has no place for: an imaginary part, or a broken symmetry.
void require_consistent(const Parameters& parameters, const Parameter& parameter, const Input& input) {
  const auto elements = std::span(parameters.elements()).subspan(parameter.first_element, parameter.size);
  double noise = 0;
  for (const Element& e : elements)
    noise = std::max(noise, kPrintedAccuracy * std::abs(entry_value(input, e.address).value_or(0)));
  for (const Element& e : elements) {
    const auto fail = [&](const std::string& address, const std::string& cause) {
      throw InputError(input.entries.at(address).where, address + " " + cause);
    };
    if (!e.complex && std::abs(entry_value(input, "IM" + e.address).value_or(0)) > noise) {
      fail("IM" + e.address, "is not zero, but the model takes " + e.name + " to be real");
    }
    for (const std::string prefix : {"", "IM"}) {
      const auto value = entry_value(input, prefix + e.address);
      const auto source = entry_value(input, prefix + parameters.elements()[e.source].address);
      const int sign = e.conjugated && !prefix.empty() ? -e.sign : e.sign;
      if (value && source && std::abs(*value - sign * *source) > noise) {
        fail(prefix + e.address, "does not fit a " + parameter.spec.symmetry + " " + parameter.spec.name);
      }
    }
  }
}

void require_usable_entries(const Parameters& parameters, const Input& input, const Derivation& all) {
  std::set<int> used;
  for (const std::string& address : all.entries) {
    const InputEntry& entry = input.entries.at(address);
    if (!entry.value)
      throw InputError(entry.where, fmt::format("{} is not a finite number: '{}'", address, entry.text));
    if (const auto part = parameters.find_key(address)) used.insert(parameters.elements()[part->element].parameter);
  }
  for (const int parameter : used) require_consistent(parameters, parameters.all()[parameter], input);
}

/// One note for the parameters that share its text.
std::vector<std::string> fallback_notes(const Parameters& parameters, const std::set<int>& fallbacks) {
  std::map<std::string, std::vector<std::string>> by_text;
  for (const int element : fallbacks) {
    const Element& e = parameters.elements()[element];
    const ParameterSpec& spec = parameters.all()[e.parameter].spec;
    const std::string text =
        spec.fallback_note.empty() ? fmt::format("using {}", fmt::join(spec.fallback, " or ")) : spec.fallback_note;
    by_text[text].push_back(e.address.empty() ? e.name : e.address);
  }
  std::vector<std::string> notes;
  notes.reserve(by_text.size());
  for (const auto& [text, names] : by_text)
    notes.push_back(fmt::format("the input has no {}: {}", fmt::join(names, ", "), text));
  return notes;
}

}  // namespace

PointMap::PointMap(const CompiledModel& model, const Input& input, const std::vector<Setting>& settings)
    : elements_(model.parameters.elements().size()), options_(model, input, settings), notes_(input.notes) {
  const Parameters& parameters = model.parameters;
  notes_.insert(notes_.end(), options_.notes().begin(), options_.notes().end());
  const Resolver::SettingNumbers numbers = read_settings(model, settings);
  Resolver resolver(parameters, input, numbers, program_);
  Derivation all;
  for (const Parameter& parameter : parameters.all()) {
    if (!parameter.spec.allowed.empty()) restrict_values(parameter, resolver, input, all);
  }
  for (const int element : model.lagrangian_elements) {
    if (parameters.elements()[element].fixed_by_tadpoles) continue;
    const Derivation derivation = resolver.require(element);
    all.include(derivation);
    outputs_.emplace_back(element, derivation.node);
    conditions_.push_back(
        {Condition::Kind::finite, parameters.elements()[element].name, derivation.node, derivation.node, {}});
  }
  order_ = program_.constant(1);
  if (model.codes_by_mass) {
    const Derivation derivation = resolver.require(*model.codes_by_mass);
    all.include(derivation);
    order_ = derivation.node;
    const Program::Node unset = Resolver(parameters, input, {}, program_).require(*model.codes_by_mass).node;
    codes_by_mass_ = program_.run<double>(std::vector<double>(settings.size()))[unset].real() != 0;
  }
  for (const auto& [part, number] : numbers) {
    const Setting& setting = settings[number];
    if (!all.settings.contains(number)) {
      throw InputError(setting.where, fmt::format("setting {} has no effect: what it would determine is set too, or "
                                                  "cannot be derived from this input",
                                                  setting.key));
    }
    const auto implied = part.second ? std::nullopt : resolver.implied(part.first, model.lagrangian_elements);
    if (implied)
      conditions_.push_back({Condition::Kind::equal, setting.key, program_.variable(number), implied->node, {}});
  }
  require_usable_entries(parameters, input, all);
  set_scale(input, all);
  for (std::string& note : fallback_notes(parameters, all.fallbacks)) notes_.push_back(std::move(note));

  std::vector<Program::Node> results{scale_, order_};
  for (const Condition& condition : conditions_) results.insert(results.end(), {condition.value, condition.expected});
  program_.keep_only(results);
}

Resolver::SettingNumbers PointMap::read_settings(const CompiledModel& model, const std::vector<Setting>& settings) {
  const Parameters& parameters = model.parameters;
  Resolver::SettingNumbers numbers;
  std::map<std::pair<int, bool>, std::string> taken;
  for (const Setting& setting : settings) {
    const int number = static_cast<int>(keys_.size());
    keys_.push_back(setting.key);
    if (setting.key == kScaleKey && std::exchange(scale_setting_, number))
      throw InputError(setting.where, "Q is set twice");
    if (setting.key == kScaleKey || is_option_key(model, setting.key)) continue;
    const auto part = parameters.find_key(setting.key);
    if (!part) {
      std::vector<std::string> keys = option_names(model);
      std::ranges::copy(parameters.keys(), std::back_inserter(keys));
      throw InputError(setting.where, "unknown parameter '" + setting.key + "'" + suggestion(setting.key, keys));
    }
    const Element& element = parameters.elements()[part->element];
    if (element.fixed_by_tadpoles)
      throw InputError(setting.where, setting.key + " cannot be set: the tadpole equations fix it");
    const auto [earlier, is_new] = taken.emplace(std::pair(element.source, part->imaginary), setting.key);
    if (!is_new)
      throw InputError(setting.where, fmt::format("{} and {} set the same number", earlier->second, setting.key));
    numbers[{part->element, part->imaginary}] = number;
  }
  return numbers;
}

void PointMap::restrict_values(const Parameter& parameter, Resolver& resolver, const Input& input, Derivation& all) {
  const ParameterSpec& spec = parameter.spec;
  const std::string name =
      (spec.slha.size() == 1 ? upper_case(spec.slha[0]) : spec.name) + " (" + spec.description + ")";
  for (int element = parameter.first_element; element < parameter.first_element + parameter.size; ++element) {
    const Derivation derivation = resolver.require(element);
    all.include(derivation);
    conditions_.push_back({Condition::Kind::allowed, name, derivation.node, derivation.node, spec.allowed});
    if (!derivation.settings.empty() || derivation.entries.empty()) continue;
    try {
      conditions_.back().require(program_.run<double>(std::vector<double>(keys_.size()))[derivation.node], 0);
    } catch (const PointFailure& failure) {
      throw InputError(input.entries.at(*derivation.entries.begin()).where, failure.what());
    }
  }
}

void PointMap::set_scale(const Input& input, const Derivation& all) {
  if (scale_setting_) {
    scale_ = program_.variable(*scale_setting_);
  } else {
    std::optional<std::pair<std::string, double>> first;
    for (const std::string& address : all.entries) {
      const InputEntry& entry = input.entries.at(address);
      if (entry.scale.value_or(0) <= 0) continue;
      if (!first) first = {address, *entry.scale};
      if (std::abs(*entry.scale / first->second - 1) > kScaleAccuracy) {
        throw InputError(entry.where,
                         fmt::format("{} is given at Q = {}, but {} at Q = {}; all parameters must be at one scale",
                                     address, *entry.scale, first->first, first->second));
      }
    }
    if (!first) throw InputError({input.source, 0}, "missing renormalisation scale: give the blocks a 'Q=', or set Q");
    scale_ = program_.constant(first->second);
  }
  conditions_.push_back({Condition::Kind::positive, kScaleKey, scale_, scale_, {}});
}

void PointMap::require_valid(std::span<const double> values) const {
  if (values.size() != keys_.size()) throw std::invalid_argument("a point needs one value for each setting");
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!std::isfinite(values[k])) throw PointFailure(PointStatus::bad_parameter, keys_[k] + " is not a finite number");
  }
}

void PointMap::Condition::require(std::complex<double> found, std::complex<double> wanted) const {
  std::string problem;
  if (!(std::abs(found) < kLargestParameter)) {
    problem = std::isfinite(std::abs(found)) ? "is too large" : "is not a finite number";
  } else if (kind == Kind::positive && found.real() <= 0) {
    problem = "must be positive";
  } else if (kind == Kind::equal && std::abs(found.real() - wanted.real()) > kPrintedAccuracy * std::abs(found)) {
    problem = fmt::format("= {} contradicts the other parameters, which make it {}", found.real(), wanted.real());
  } else if (kind == Kind::allowed && std::ranges::count(allowed, found.real()) == 0) {
    problem = fmt::format("is {}, but this model needs {}", found.real(), fmt::join(allowed, " or "));
  }
  if (!problem.empty()) throw PointFailure(PointStatus::bad_parameter, name + " " + problem);
}

}  // namespace decayscan
