#include "decayscan/input.hpp"

namespace decayscan {

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return upper;
}

std::string block_of(const std::string& address) { return address.substr(0, address.find('.')); }

}  // namespace decayscan
