#include "point/recipe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "point/point_failure.hpp"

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
      throw InputError(input.entries.at(address).where, fmt::format("{} {}", address, cause));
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

/// One note for the parameters that share its text, and one for all that have none.
std::vector<std::string> fallback_notes(const Parameters& parameters, const std::set<int>& fallbacks) {
  std::map<std::string, std::vector<std::string>> by_text;
  std::vector<std::string> rules;
  std::set<int> described;
  for (const int element : fallbacks) {
    const Element& e = parameters.elements()[element];
    const ParameterSpec& spec = parameters.all()[e.parameter].spec;
    by_text[spec.fallback_note].push_back(e.address.empty() ? e.name : e.address);
    if (spec.fallback_note.empty() && described.insert(e.parameter).second)
      rules.push_back(fmt::format("{}", fmt::join(spec.fallback, spec.shape.empty() ? " or " : ", ")));
  }
  std::vector<std::string> notes;
  notes.reserve(by_text.size());
  for (const auto& [text, names] : by_text) {
    notes.push_back(fmt::format("the input has no {}: {}", fmt::join(names, ", "),
                                text.empty() ? fmt::format("using {}", fmt::join(rules, ", ")) : text));
  }
  return notes;
}

std::string measured_note(const Parameters& parameters, const std::set<int>& measured) {
  std::vector<std::string> names;
  for (const int element : measured) {
    const std::string& name = parameters.all()[parameters.elements()[element].parameter].spec.name;
    if (names.empty() || names.back() != name) names.push_back(name);
  }
  return fmt::format("DECAYOPTIONS.1116 sets {} from measured values", fmt::join(names, ", "));
}

/// Notes on entries that disagree with what other entries of the input make of them.
std::vector<std::string> contradiction_notes(const Recipe::Sources& sources, const Derivation& all) {
  constexpr double kAgreement = 0.01;
  const Parameters& parameters = sources.model.parameters;
  const Input& input = sources.input;
  std::vector<int> given;
  for (int e = 0; e < static_cast<int>(parameters.elements().size()); ++e) {
    if (input.entries.contains(parameters.elements()[e].address)) given.push_back(e);
  }
  Program program;
  Resolver resolver(parameters, input, {}, program);
  std::map<std::string, Derivation> others;
  for (const int element : given) {
    const Element& e = parameters.elements()[element];
    if (e.source != element || parameters.all()[e.parameter].from.empty()) continue;
    // An entry that is not used may be a copy, which find() passes over.
    const auto other = all.entries.contains(e.address) ? resolver.implied(element, given) : resolver.find(element);
    if (other && !other->entries.contains(e.address)) others[e.address] = *other;
  }
  const auto values = program.run<double>({});
  std::vector<std::string> notes, copies;
  for (const auto& [address, other] : others) {
    const double read = entry_value(input, address).value_or(0);
    const double derived = values[other.node].real();
    if (std::abs(read - derived) <= kAgreement * std::max(std::abs(read), std::abs(derived))) continue;
    if (all.entries.contains(address) && std::isfinite(derived)) {
      notes.push_back(fmt::format("{} = {:g} is used, although {} would make it {:g}", address, read,
                                  fmt::join(other.entries, ", "), derived));
    }
    for (const std::string& original : other.entries) {
      if (all.entries.contains(address) || !all.entries.contains(original)) continue;
      if (entry_value(input, original) == read) copies.push_back(fmt::format("{} = {}", address, original));
    }
  }
  if (!copies.empty()) {
    notes.push_back(fmt::format("the input has one number for two quantities ({}): using the second of each pair",
                                fmt::join(copies, ", ")));
  }
  return notes;
}

/// The Q that the blocks of these entries share, if any has one.
std::optional<double> common_scale(const Input& input, const std::set<std::string>& addresses) {
  const std::string* first = nullptr;
  double scale = 0;
  for (const std::string& address : addresses) {
    const InputEntry& entry = input.entries.at(address);
    if (entry.scale.value_or(0) <= 0) continue;
    if (first == nullptr) std::tie(first, scale) = std::pair(&address, *entry.scale);
    if (std::abs(*entry.scale / scale - 1) > kScaleAccuracy) {
      throw InputError(entry.where,
                       fmt::format("{} is given at Q = {}, but {} at Q = {}; all parameters must be at one scale",
                                   address, *entry.scale, *first, scale));
    }
  }
  return first == nullptr ? std::nullopt : std::optional(scale);
}

bool reads_gauge_coupling(const CompiledModel& model, const std::set<std::string>& addresses) {
  for (std::size_t k = 0; k < model.lagrangian.coupling.size(); ++k) {
    for (const auto& term : model.lagrangian.coupling[k][k].terms()) {
      for (const Symbol s : term.symbols) {
        if (addresses.contains(model.parameters.elements()[element_of(s)].address)) return true;
      }
    }
  }
  return false;
}

std::vector<int> input_elements(const CompiledModel& model) {
  std::vector<int> result = model.lagrangian_elements;
  std::erase_if(result, [&](int element) { return model.parameters.elements()[element].fixed_by_tadpoles; });
  return result;
}

}  // namespace

Recipe::Recipe(const Sources& sources, int measured_level) : elements_(sources.model.parameters.elements().size()) {
  const CompiledModel& model = sources.model;
  const Parameters& parameters = model.parameters;
  Derivation all;
  // A wrong kind of input is named before the parameters that it lacks.
  for (const Parameter& parameter : parameters.all()) {
    if (!parameter.spec.allowed.empty()) restrict_values(parameter, sources, all);
  }
  set_scale(sources, measured_level, all);

  Resolver resolver(parameters, sources.input, sources.numbers, program_, measured_level, scale_);
  const std::vector<int> elements = input_elements(model);
  for (const Derivation& derivation : resolver.require(elements)) {
    const int element = elements[outputs_.size()];
    all.include(derivation);
    outputs_.emplace_back(element, derivation.node);
    conditions_.push_back(
        {Condition::Kind::finite, parameters.elements()[element].name, derivation.node, derivation.node, {}});
  }
  order_ = program_.constant(1);
  if (model.codes_by_mass) {
    const Derivation derivation = resolver.require({*model.codes_by_mass})[0];
    all.include(derivation);
    order_ = derivation.node;
  }
  require_effective_settings(sources, resolver, all);
  require_usable_entries(parameters, sources.input, all);

  if (!all.measured.empty()) notes_.push_back(measured_note(parameters, all.measured));
  if (all.measured.empty() && measured_level > 0) {
    throw InputError(
        {sources.input.source, 0},
        fmt::format(
            "DECAYOPTIONS.1116 = {} has no effect: no parameter that is not set has a `measured` rule in this model",
            measured_level));
  }
  std::ranges::copy(fallback_notes(parameters, all.fallbacks), std::back_inserter(notes_));
  std::ranges::copy(contradiction_notes(sources, all), std::back_inserter(notes_));

  std::vector<Program::Node> results{scale_, order_};
  for (const Condition& condition : conditions_) results.insert(results.end(), {condition.value, condition.expected});
  for (const auto& [code, node] : measured_) results.push_back(node);
  for (const auto& [code, node] : constants_.widths) results.push_back(node);
  results.insert(results.end(), {constants_.fermi_constant.value_or(scale_), constants_.alpha_s.value_or(scale_)});
  program_.keep_only(results);
}

void Recipe::restrict_values(const Parameter& parameter, const Sources& sources, Derivation& all) {
  Resolver resolver(sources.model.parameters, sources.input, sources.numbers, program_);
  const ParameterSpec& spec = parameter.spec;
  const std::string name = (spec.slha.size() == 1 ? upper_case(spec.slha[0]) : spec.name) +
                           (spec.description.empty() ? "" : " (" + spec.description + ")");
  for (int element = parameter.first_element; element < parameter.first_element + parameter.size; ++element) {
    const Derivation derivation = resolver.require({element})[0];
    all.include(derivation);
    conditions_.push_back({Condition::Kind::allowed, name, derivation.node, derivation.node, spec.allowed});
    if (!derivation.settings.empty() || derivation.entries.empty()) continue;
    try {
      conditions_.back().require(program_.run<double>(std::vector<double>(sources.settings.size()))[derivation.node],
                                 0);
    } catch (const PointFailure& failure) {
      throw InputError(sources.input.entries.at(*derivation.entries.begin()).where, failure.what());
    }
  }
}

/// Rules may use Q, and Q comes with the entries that they use. So a trial finds those entries first.
void Recipe::set_scale(const Sources& sources, int measured_level, Derivation& all) {
  const CompiledModel& model = sources.model;
  Resolver trial(model.parameters, sources.input, sources.numbers, program_, measured_level);
  Derivation used;
  if (!sources.scale_setting) {
    for (const Derivation& derivation : trial.require(input_elements(model))) used.include(derivation);
  }
  if (sources.scale_setting) {
    scale_ = program_.variable(*sources.scale_setting);
  } else if (const auto common = common_scale(sources.input, used.entries)) {
    scale_ = program_.constant(*common);
  } else {
    const auto derivation = model.default_scale && !reads_gauge_coupling(model, used.entries)
                                ? trial.find(*model.default_scale)
                                : std::nullopt;
    if (!derivation) {
      throw InputError({sources.input.source, 0}, "missing renormalisation scale: give the blocks a 'Q=', or set Q");
    }
    all.include(*derivation);
    scale_ = derivation->node;
    const std::string& name = model.parameters.elements()[*model.default_scale].name;
    notes_.push_back(
        derivation->settings.empty()
            ? fmt::format("the input has no Q: using the model's {} = {:.6g} GeV", name,
                          program_.run<double>(std::vector<double>(sources.settings.size()))[scale_].real())
            : fmt::format("the input has no Q: using the model's {} of each point", name));
  }
  conditions_.push_back({Condition::Kind::positive, "Q", scale_, scale_, {}});
}

// A parameter that is set outranks block MASS, which outranks the parameter's own entry.
std::set<int> Recipe::find_measured_masses(const Sources& sources, Resolver& resolver) {
  std::set<int> settings;
  for (const auto& [code, element] : sources.model.measured_elements) {
    const std::optional<Derivation> found = resolver.find(element);
    const double given = mass_in(sources.input, code).value_or(0);
    if (given != 0 && (!found || found->settings.empty())) {
      measured_[code] = program_.constant(given);
    } else if (found) {
      measured_[code] = found->node;
      settings.insert(found->settings.begin(), found->settings.end());
      for (const std::string& address : found->entries) {
        const InputEntry& entry = sources.input.entries.at(address);
        if (!entry.value) unreadable_mass_ = fmt::format("{} is not a finite number: '{}'", address, entry.text);
      }
    }
  }
  return settings;
}

std::set<int> Recipe::find_constants(const Sources& sources, Resolver& resolver) {
  std::set<int> settings;
  const auto node_of = [&](std::optional<int> element) -> std::optional<Program::Node> {
    const auto found = element ? resolver.find(*element) : std::nullopt;
    if (!element || !found) return std::nullopt;
    if (const auto set = sources.numbers.find({*element, false}); set != sources.numbers.end()) {
      settings.insert(set->second);
      conditions_.push_back(
          {Condition::Kind::positive, sources.settings[set->second].key, found->node, found->node, {}});
    }
    return found->node;
  };
  constants_.fermi_constant = node_of(sources.model.constants.fermi_constant);
  constants_.alpha_s = node_of(sources.model.constants.alpha_s);
  for (const auto& [code, element] : sources.model.constants.widths) {
    if (const auto node = node_of(element)) constants_.widths[code] = *node;
  }
  return settings;
}

// An input may hold 0 or no number in an entry that the Lagrangian does not need. Such a constant is left out.
MeasuredConstants Recipe::constants(const std::function<double(Program::Node)>& value) const {
  const auto usable = [&](std::optional<Program::Node> node) {
    const double x = node ? value(*node) : 0;
    return x > 0 && std::isfinite(x) ? std::optional(x) : std::nullopt;
  };
  MeasuredConstants result{usable(constants_.fermi_constant), usable(constants_.alpha_s)};
  for (const auto& [code, node] : constants_.widths) {
    if (const auto width = usable(node)) result.widths[code] = *width;
  }
  return result;
}

void Recipe::require_fitting(const Uses& uses) const {
  if (uses.masses && !unreadable_mass_.empty()) throw PointFailure(PointStatus::bad_parameter, unreadable_mass_);
  for (const auto& [key, changes] : side_settings_) {
    if ((changes.masses && uses.masses) || (changes.weak_constants && uses.weak_constants) ||
        (changes.strong_constant && uses.strong_constant))
      continue;
    const char* unused = uses.strong_constant ? "while measured_currents is 0" : "while many_body is 0";
    throw PointFailure(PointStatus::bad_parameter,
                       fmt::format("setting {} has no effect {}", key,
                                   changes.masses ? "without loop_masses and measured_masses" : unused));
  }
}

void Recipe::require_effective_settings(const Sources& sources, Resolver& resolver, const Derivation& all) {
  const std::set<int> in_masses = find_measured_masses(sources, resolver);
  const std::set<int> in_constants = find_constants(sources, resolver);
  for (const auto& [part, number] : sources.numbers) {
    const Setting& setting = sources.settings[number];
    if (sources.pole_masses.contains(number)) continue;
    if (!all.settings.contains(number) && (in_masses.contains(number) || in_constants.contains(number))) {
      const bool is_strong = sources.model.constants.alpha_s == part.first;
      side_settings_.push_back(
          {setting.key, {in_masses.contains(number), in_constants.contains(number) && !is_strong, is_strong}});
    } else if (!all.settings.contains(number)) {
      throw InputError(setting.where, fmt::format("setting {} has no effect: what it would determine is given too, or "
                                                  "cannot be derived from this input",
                                                  setting.key));
    }
    const auto implied = part.second ? std::nullopt : resolver.implied(part.first, sources.model.lagrangian_elements);
    if (implied)
      conditions_.push_back({Condition::Kind::equal, setting.key, program_.variable(number), implied->node, {}});
  }
}

void Recipe::Condition::require(std::complex<double> found, std::complex<double> wanted) const {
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
