#include "point/run_options.hpp"

#include <fmt/format.h>

#include "model/parameters.hpp"

namespace decayscan {

bool is_option_key(const std::string& key) { return upper_case(key).starts_with("DECAYOPTIONS."); }

std::string option_problem(const std::string& address, double value) {
  static const std::map<std::string, const char*> only_zero{
      {"1101", "only the divergent parts; use `decayscan check`"},
      {"1102", "a value of Delta; use `decayscan check`"},
      {"1103", "debug output"},
      {"1104", "only tree-level widths"},
      {"1114", "U-factors"},
      {"1115", "loop-corrected external masses"},
      {"1116", "on-shell input for the gauge bosons and fermions"},
      {"1117", "user-defined counter-terms"},
      {"1118", "loop-corrected masses in loop-induced decays"}};
  if (address == kRegulatorKey)
    return value > 0 ? "" : fmt::format("{} (the regulator mass) must be positive", address);
  const std::string number = address.substr(address.find('.') + 1);
  if (const auto known = only_zero.find(number); known != only_zero.end()) {
    return value == 0 ? "" : fmt::format("{} = {} ({}) is not supported; only 0 is", address, value, known->second);
  }
  const bool is_particle_switch = number.size() == 4 && number > "1000" && number < "1100";
  if (is_particle_switch && value == 1) return "";
  return fmt::format("{} = {} is not supported", address, value);
}

void require_supported_options(const Input& input) {
  for (const auto& [address, entry] : input.entries) {
    if (!is_option_key(address)) continue;
    if (!entry.value)
      throw InputError(entry.where, fmt::format("{} is not a finite number: '{}'", address, entry.text));
    const std::string problem = option_problem(address, *entry.value);
    if (!problem.empty()) throw InputError(entry.where, problem);
  }
}

}  // namespace decayscan
