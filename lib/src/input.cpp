#include "decayscan/input.hpp"

#include <cmath>

namespace decayscan {

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return upper;
}

std::string block_of(const std::string& address) { return address.substr(0, address.find('.')); }

std::string mass_address(int code) { return "MASS." + std::to_string(std::abs(code)); }

std::optional<double> mass_in(const Input& input, int code) {
  const auto entry = input.entries.find(mass_address(code));
  if (entry == input.entries.end() || !entry->second.value) return std::nullopt;
  return std::abs(*entry->second.value);
}

}  // namespace decayscan
