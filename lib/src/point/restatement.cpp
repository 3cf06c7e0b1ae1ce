#include "decayscan/restatement.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "decayscan/calculator.hpp"
#include "point/point_map.hpp"

namespace decayscan {
namespace {

constexpr const char* kMeasuredInput = "DECAYOPTIONS.1116";

bool is_mass(const std::string& address) { return address.starts_with("MASS."); }

/// SLHA gives no scale to measured values, switches and a generator's inputs.
bool is_running(const std::string& block) {
  return block != "MASS" && block != "MODSEL" && block != "SMINPUTS" && !block.ends_with("IN");
}

/// Empty for an option that has none.
std::string option_address(const CompiledModel& model, const std::string& key) {
  if (key.starts_with("decays.")) {
    const auto number = model.decay_switches.find(key.substr(key.find('.') + 1));
    return number == model.decay_switches.end() ? "" : fmt::format("DECAYOPTIONS.{}", number->second);
  }
  const std::vector<std::string> keys = option_keys();
  for (std::size_t k = 0; k + 1 < keys.size(); k += 2) {
    if (keys[k] == key) return keys[k + 1] == key ? "" : keys[k + 1];
  }
  return upper_case(key);
}

/// Finds the parameters whose entries must be written, and their values.
class ParameterEdits {
 public:
  ParameterEdits(const CompiledModel& model, const Input& input, const Resolver::SettingNumbers& numbers,
                 int measured_level, double scale)
      : parameters_(model.parameters),
        input_(input),
        resolver_(parameters_, input, numbers, program_, measured_level, program_.constant(scale)) {
    std::set<int> seen;
    for (const int element : model.lagrangian_elements) find_sources(element, seen);
    std::ranges::sort(sources_);
    for (const int element : sources_) {
      const std::optional<Derivation> found = resolver_.find(element);
      if (!found) continue;
      used_.include(*found);
      if (found->overrides() > 0 || rests_on_masses(*found)) changed_[element] = found->node;
    }
    for (const auto& [part, number] : numbers) {
      const Element& e = parameters_.elements()[part.first];
      if (e.address.empty() || is_mass(e.address)) continue;
      if (const auto found = resolver_.find(e.source)) changed_[e.source] = found->node;
    }
  }

  void write(std::span<const double> values, Restatement& result) {
    for (const auto& [element, node] : std::map(changed_)) {
      follow_other_forms(element, result.outdated);
      complete_new_block(element);
    }
    const auto numbers = program_.run<double>(values);
    for (const Element& e : parameters_.elements()) {
      const auto node = changed_.find(e.source);
      if (node == changed_.end() || e.address.empty()) continue;
      const bool is_mirror = &e != &parameters_.elements()[e.source];
      const auto value = (e.conjugated ? std::conj(numbers[node->second]) : numbers[node->second]) * double(e.sign);
      const bool is_implicit = is_mirror || (e.index.size() == 2 && e.index[0] != e.index[1] && value.real() == 0);
      if (input_.entries.contains(e.address) || !is_implicit) result.entries[e.address] = {value.real(), e.name};
      if (input_.entries.contains("IM" + e.address) || (value.imag() != 0 && !is_mirror)) {
        result.entries[e.address] = {value.real(), e.name};
        result.entries["IM" + e.address] = {value.imag(), e.name + ".im"};
      }
    }
  }

 private:
  void add_operands(const Expression& e, std::vector<int>& found) const {
    if (e.kind == Expression::Kind::name && parameters_.find(e.text) != nullptr) {
      found.push_back(parameters_.elements()[parameters_.element(e)].source);
    }
    for (const Expression& operand : e.operands) add_operands(operand, found);
  }

  [[nodiscard]] std::vector<int> operands(const std::vector<Rule>& rules, int element) const {
    std::vector<int> found;
    for (const Rule& rule : rules) {
      if (const auto value = parameters_.instance(rule, parameters_.elements()[element])) add_operands(*value, found);
    }
    return found;
  }

  /// The elements with an address that are nearest to the Lagrangian.
  void find_sources(int element, std::set<int>& seen) {
    const Element& e = parameters_.elements()[element];
    if (!seen.insert(element).second || e.sign == 0) return;
    if (!e.address.empty()) return sources_.push_back(element);
    const Parameter& parameter = parameters_.all()[e.parameter];
    for (const auto* rules : {&parameter.from, &parameter.fallback, &parameter.measured}) {
      for (const int operand : operands(*rules, element)) find_sources(operand, seen);
    }
  }

  /// Block MASS is about to change, and with it would a value that it has given, or might give.
  [[nodiscard]] bool rests_on_masses(const Derivation& derivation) const {
    return std::ranges::any_of(derivation.entries, is_mass) ||
           std::ranges::any_of(derivation.fallbacks, is_mass, [&](int e) { return parameters_.elements()[e].address; });
  }

  /// Updates the entries from which a changed element could be derived, or else marks them as outdated.
  void follow_other_forms(int element, std::set<std::string>& outdated) {
    for (const int other : operands(parameters_.all()[parameters_.elements()[element].parameter].from, element)) {
      const std::string& address = parameters_.elements()[other].address;
      if (!input_.entries.contains(address) || std::ranges::binary_search(sources_, other)) continue;
      if (const auto implied = resolver_.implied(other, sources_)) {
        changed_.try_emplace(other, implied->node);
      } else if (!used_.entries.contains(address) && !changed_.contains(other)) {
        outdated.insert({address, "IM" + address});
      }
    }
  }

  /// Other programs take an entry that a block lacks for zero, where we would derive it.
  void complete_new_block(int element) {
    const Parameter& parameter = parameters_.all()[parameters_.elements()[element].parameter];
    const auto elements = std::span(parameters_.elements()).subspan(parameter.first_element, parameter.size);
    if (std::ranges::any_of(elements, [&](const Element& e) { return input_.entries.contains(e.address); })) return;
    for (const Element& e : elements) {
      const auto found = std::ranges::binary_search(sources_, e.source) ? resolver_.find(e.source) : std::nullopt;
      if (found && e.index.size() == 2) changed_.try_emplace(e.source, found->node);
    }
  }

  const Parameters& parameters_;
  const Input& input_;
  Program program_;
  Resolver resolver_;
  std::vector<int> sources_;
  Derivation used_;
  std::map<int, Program::Node> changed_;
};

/// Enters the settings of options, and returns those of parameters.
Resolver::SettingNumbers sort_settings(const CompiledModel& model, const std::vector<Setting>& settings,
                                       std::span<const double> values, Restatement& result) {
  Resolver::SettingNumbers numbers;
  for (std::size_t k = 0; k < settings.size(); ++k) {
    const std::string& key = settings[k].key;
    const auto part = model.parameters.find_key(key);
    if (part) numbers[{part->element, part->imaginary}] = static_cast<int>(k);
    if (!is_option_key(model, key)) {
      if (part && model.parameters.elements()[part->element].address.empty()) result.without_address.push_back(k);
    } else if (const std::string address = option_address(model, key); address.empty()) {
      result.without_address.push_back(k);
    } else if (!is_mass(address)) {
      result.entries[address] = {values[k], key};
    }
  }
  return numbers;
}

}  // namespace

Restatement restate(const Model& model, const Input& input, const std::vector<Setting>& settings,
                    std::span<const double> values) try {
  const CompiledModel& compiled = model.compiled();
  const PointMap map(compiled, input, settings);
  const RunOptions options = map.options(values);
  Restatement result;
  result.scale = map.evaluate<double>(values).scale;
  result.changes_parameters = map.changes_parameters();
  result.switched_off = options.switched_off;
  result.partial_widths = options.loop_induced_only || options.only_divergences || options.tree_only;
  const Resolver::SettingNumbers numbers = sort_settings(compiled, settings, values, result);
  ParameterEdits(compiled, input, numbers, options.measured_input, result.scale).write(values, result);
  // The values that this option gives are now entries, and it would displace those that settings have given.
  if (options.measured_input > 0) result.entries[kMeasuredInput] = {0, "measured_input, which has been applied"};
  for (const Element& e : compiled.parameters.elements()) {
    const std::string block = block_of(e.address);
    if (!block.empty() && is_running(block)) result.running_blocks.insert({block, "IM" + block});
  }
  return result;
} catch (const PointFailure& failure) {
  throw InputError({input.source}, failure.what());
}

}  // namespace decayscan
