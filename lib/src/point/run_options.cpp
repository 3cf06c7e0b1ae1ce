#include "point/run_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "decayscan/calculator.hpp"
#include "model/compiled_model.hpp"
#include "point/point_failure.hpp"

namespace decayscan {
namespace {

constexpr std::string_view kBlock = "DECAYOPTIONS.";
constexpr std::string_view kMass = "MASS.";
constexpr std::string_view kSwitch = "decays.";
constexpr const char* kGravitinoMass = "MASS.1000039";
constexpr int kAnyNumber = 0;
constexpr int kPositive = -1;
constexpr int kVersion = -2;

struct Option {
  /// Empty for an option that SPheno lacks.
  std::string_view number;
  std::string_view name;
  /// The largest of the integers from 0 that it takes, or one of the constants above.
  int range;
  void (*set)(RunOptions&, double);
  std::optional<double> (*get)(const RunOptions&);

  [[nodiscard]] std::string address() const {
    return number.empty() ? std::string(name) : fmt::format("{}{}", kBlock, number);
  }
  [[nodiscard]] bool has_key(const std::string& key) const { return key == name || upper_case(key) == address(); }
};

template <class Value>
void store(Value& member, double value) {
  if constexpr (std::is_enum_v<Value>) {
    member = static_cast<Value>(static_cast<int>(value));
  } else {
    member = static_cast<Value>(value);
  }
}

template <class Value>
void store(std::optional<Value>& member, double value) {
  store(member.emplace(), value);
}

template <class Value>
std::optional<double> load(const Value& member) {
  return static_cast<double>(member);
}

template <class Value>
std::optional<double> load(const std::optional<Value>& member) {
  return member ? load(*member) : std::nullopt;
}

template <auto member>
constexpr Option option(std::string_view number, std::string_view name, int range) {
  return {number, name, range, [](RunOptions& o, double x) { store(o.*member, x); },
          [](const RunOptions& o) { return load(o.*member); }};
}

constexpr std::array kOptions{
    option<&RunOptions::loop_induced_only>("1000", "loop_induced_only", 1),
    option<&RunOptions::only_divergences>("1101", "only_divergences", 1),
    option<&RunOptions::delta>("1102", "uv_delta", kAnyNumber),
    option<&RunOptions::debug>("1103", "debug", 1),
    option<&RunOptions::tree_only>("1104", "tree_only", 1),
    option<&RunOptions::u_factors>("1114", "u_factors", 3),
    option<&RunOptions::loop_masses>("1115", "loop_masses", 1),
    option<&RunOptions::measured_input>("1116", "measured_input", 2),
    option<&RunOptions::counterterms>("1117", "counterterms", 1),
    option<&RunOptions::loop_induced_masses>("1118", "loop_induced_masses", 1),
    option<&RunOptions::regulator_mass>("1201", "regulator_mass", kPositive),
    option<&RunOptions::loop_scale>("1205", "loop_scale", kPositive),
    option<&RunOptions::ir_counterterm>("", "ir_counterterm", 1),
    option<&RunOptions::scalar_vector_mixing>("", "scalar_vector_mixing", 1),
    option<&RunOptions::divergent_rotations>("", "divergent_rotations", 1),
    option<&RunOptions::scale_band>("", "scale_band", 1),
    option<&RunOptions::measured_masses>("", "measured_masses", 1),
    option<&RunOptions::sm_codes_by_mass>("", "sm_codes_by_mass", 1),
    option<&RunOptions::many_body>("", "many_body", 2),
    option<&RunOptions::measured_currents>("", "measured_currents", 1),
    option<&RunOptions::defaults>("", "defaults", kVersion),
};

std::string range_problem(int range, double value) {
  constexpr double kLargest = 1e30;
  if (range == kAnyNumber) return std::abs(value) < kLargest ? "" : "a number below 1e30";
  if (range == kPositive) return value > 1 / kLargest && value < kLargest ? "" : "positive, between 1e-30 and 1e30";
  if (range == kVersion) return value == kFirstDefaults || value == kCurrentDefaults ? "" : "0.1 or 0.2";
  if (value >= 0 && value <= range && value == std::floor(value)) return "";
  return range == 1 ? "0 or 1" : fmt::format("an integer from 0 to {}", range);
}

std::string switch_name(const Sector& sector) { return fmt::format("{}{}", kSwitch, sector.spec.name); }

std::optional<int> particle_of(const CompiledModel& model, const std::string& address) {
  for (const Sector& sector : model.sectors) {
    for (const int code : sector.spec.pdg) {
      if (address == mass_address(code)) return std::abs(code);
    }
  }
  return std::nullopt;
}

bool is_gravitino_mass(const CompiledModel& model, const std::string& address) {
  return address == kGravitinoMass && model.fields.supersymmetric() && !particle_of(model, address);
}

/// Whether the key is a measured width, which changes no mass.
bool is_width(const CompiledModel& model, const std::string& key) {
  const auto part = model.parameters.find_key(key);
  return part && std::ranges::any_of(model.constants.widths, [&](const auto& w) { return w.second == part->element; });
}

/// One spelling for each option: the address, except for a particle's switch and for what has no address.
std::optional<std::string> canonical(const CompiledModel& model, const std::string& key) {
  const std::string address = upper_case(key);
  for (const Option& option : kOptions) {
    if (option.has_key(key)) return option.address();
  }
  for (const Sector& sector : model.sectors) {
    const auto number = model.decay_switches.find(sector.spec.name);
    const bool has_address =
        number != model.decay_switches.end() && address == fmt::format("{}{}", kBlock, number->second);
    if (key == switch_name(sector) || has_address) return switch_name(sector);
  }
  return particle_of(model, address) || is_gravitino_mass(model, address) ? std::optional(address) : std::nullopt;
}

double number_of(const std::string& address, const InputEntry& entry) {
  if (!entry.value) throw InputError(entry.where, fmt::format("{} is not a finite number: '{}'", address, entry.text));
  return *entry.value;
}

void fill_in_defaults(RunOptions& options) {
  const bool is_first = options.defaults == kFirstDefaults;
  if (is_first && !options.u_factors) options.u_factors = UFactors::own_mass;
  options.scalar_vector_mixing = options.scalars_mix_with_vectors();
  options.measured_masses = options.measured_masses.value_or(!options.has_paper_mixing());
  options.sm_codes_by_mass = options.sm_codes_by_mass.value_or(is_first);
  options.many_body = options.many_body.value_or(is_first ? ManyBody::none : ManyBody::relevant);
  options.measured_currents = options.measured_currents.value_or(*options.measured_masses && options.loop_masses);
}

}  // namespace

std::vector<std::pair<std::string, double>> describe_options(const RunOptions& options) {
  std::vector<std::pair<std::string, double>> values;
  for (const Option& option : kOptions) {
    if (const auto value = option.get(options)) values.emplace_back(option.name, *value);
  }
  return values;
}

bool is_option_key(const CompiledModel& model, const std::string& key) { return canonical(model, key).has_value(); }

std::vector<std::string> option_keys() {
  std::vector<std::string> keys;
  for (const Option& option : kOptions) keys.insert(keys.end(), {std::string(option.name), option.address()});
  return keys;
}

void require_valid_option(const Setting& setting, double value) {
  for (const Option& option : kOptions) {
    const std::string expected = option.has_key(setting.key) ? range_problem(option.range, value) : "";
    if (!expected.empty())
      throw InputError(setting.where, fmt::format("{} is {}, but must be {}", setting.key, value, expected));
  }
}

std::vector<std::string> option_names(const CompiledModel& model) {
  std::vector<std::string> names = option_keys();
  for (const Sector& sector : model.sectors) names.push_back(switch_name(sector));
  return names;
}

OptionReader::OptionReader(const CompiledModel& model, const Input& input, const std::vector<Setting>& settings)
    : model_(&model) {
  bool three_body = false;
  for (const auto& [address, entry] : input.entries) {
    if (!address.starts_with(kBlock)) continue;
    const double value = number_of(address, entry);
    const std::string number = address.substr(kBlock.size());
    const bool is_particle_switch = number.size() == 4 && number > "1000" && number < "1100";
    if (const auto option = canonical(model, address)) {
      const std::string problem = apply(*option, value, base_);
      if (!problem.empty()) throw InputError(entry.where, problem);
    } else if (number.size() < 4) {
      three_body = three_body || value != 0;
    } else if (!is_particle_switch || value != 1) {
      throw InputError(entry.where,
                       address + (is_particle_switch ? " is no particle's switch in this model; set decays.NAME instead"
                                                     : " is not an option"));
    }
  }
  if (three_body)
    notes_.emplace_back("the three-body switches of DECAYOPTIONS are not read: the option many_body decides");

  for (int number = 0; number < static_cast<int>(settings.size()); ++number) {
    const Setting& setting = settings[number];
    const auto option = canonical(model, setting.key);
    parameters_are_set_ = parameters_are_set_ || (!option && !is_width(model, setting.key));
    if (option && !settings_.emplace(*option, number).second)
      throw InputError(setting.where, setting.key + " is set twice");
  }
  read_masses(input);
}

void OptionReader::read_masses(const Input& input) {
  for (const auto& [code, address] : model_->measured_masses) {
    const auto entry = input.entries.find(address);
    if (entry != input.entries.end()) base_.pole_masses[code] = std::abs(number_of(address, entry->second));
  }
  int count = 0;
  for (const auto& [address, entry] : input.entries) {
    if (is_gravitino_mass(*model_, address)) {
      const std::string problem = apply(address, number_of(address, entry), base_);
      if (!problem.empty()) throw InputError(entry.where, problem);
    }
    const auto code = address.starts_with(kMass) ? particle_of(*model_, address) : std::nullopt;
    if (!code) continue;
    const double mass = std::abs(number_of(address, entry));
    // Generators write 0 for a quark or lepton whose mass they neglect.
    if (mass == 0) continue;
    ++count;
    if (!parameters_are_set_) base_.pole_masses[*code] = mass;
  }
  if (count == 0 || (!base_.loop_masses && !setting("DECAYOPTIONS.1115"))) return;
  if (!parameters_are_set_)
    return notes_.push_back(fmt::format("{} loop-corrected masses come from block MASS", count));
  const bool keeps_measured =
      !base_.has_paper_mixing() && !setting("DECAYOPTIONS.1114") && !setting("measured_masses") && !setting("defaults");
  notes_.push_back(fmt::format("block MASS is not used, since parameters are changed{}; set MASS.<code> to keep a mass",
                               keeps_measured ? ", except for W, Z, quarks and charged leptons" : ""));
}

std::optional<int> OptionReader::setting(const std::string& address) const {
  const auto found = settings_.find(address);
  return found == settings_.end() ? std::nullopt : std::optional(found->second);
}

std::string OptionReader::apply(const std::string& address, double value, RunOptions& options) const {
  const auto* option = std::ranges::find(kOptions, address, &Option::address);
  const bool is_mass = address.starts_with(kMass), is_gravitino = is_gravitino_mass(*model_, address);
  if (is_gravitino && value == 0) {
    options.gravitino_mass.reset();
    return "";
  }
  const std::string expected = range_problem(option != kOptions.end() ? option->range : (is_mass ? kPositive : 1),
                                             is_mass ? std::abs(value) : value);
  if (!expected.empty()) {
    const bool has_two_names = option != kOptions.end() && !option->number.empty();
    return fmt::format("{}{} is {}, but must be {}", address, has_two_names ? fmt::format(" ({})", option->name) : "",
                       value, expected);
  }
  if (option != kOptions.end()) option->set(options, value);
  if (is_gravitino) options.gravitino_mass = std::abs(value);
  if (is_mass && !is_gravitino) options.pole_masses[particle_of(*model_, address).value()] = std::abs(value);
  for (const Sector& sector : model_->sectors) {
    if (address != switch_name(sector)) continue;
    for (const int code : sector.spec.pdg) {
      if (value == 0) options.switched_off.insert(std::abs(code));
      if (value != 0) options.switched_off.erase(std::abs(code));
    }
  }
  return "";
}

RunOptions OptionReader::read(std::span<const double> values) const {
  RunOptions options = base_;
  for (const auto& [address, number] : settings_) {
    const std::string problem = apply(address, values[number], options);
    if (!problem.empty()) throw PointFailure(PointStatus::bad_parameter, problem);
  }
  fill_in_defaults(options);
  if (options.many_body == ManyBody::none && options.gravitino_mass) {
    if (setting(kGravitinoMass))
      throw PointFailure(PointStatus::bad_parameter, "setting MASS.1000039 has no effect while many_body is 0");
    options.gravitino_mass.reset();
  }
  // The point has these, from the same entries or from a parameter that is set.
  std::erase_if(options.pole_masses, [&](const auto& given) {
    return *options.measured_masses && model_->measured_elements.contains(given.first) &&
           !settings_.contains(mass_address(given.first));
  });
  for (const auto& [address, number] : settings_) {
    if (address.starts_with(kMass) && !options.loop_masses && !is_gravitino_mass(*model_, address)) {
      throw PointFailure(PointStatus::bad_parameter, "setting " + address + " has no effect while loop_masses is 0");
    }
  }
  if (options.divergent_rotations && options.u_factors != UFactors::none) {
    throw PointFailure(PointStatus::bad_parameter,
                       "divergent_rotations needs u_factors = 0, or the mixing of the external legs counts twice");
  }
  return options;
}

}  // namespace decayscan
