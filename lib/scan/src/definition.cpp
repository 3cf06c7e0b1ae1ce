#include "decayscan/scan/definition.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace decayscan::scan {

std::string first_difference(const Fingerprint& wanted, const Fingerprint& found) {
  for (const Mark& mark : wanted) {
    const auto same = [&](const Mark& other) { return other.what == mark.what && other.value == mark.value; };
    if (std::ranges::none_of(found, same)) return mark.what;
  }
  return "";
}

std::optional<double> Definition::defaults() const {
  const auto found = std::ranges::find(options, defaults_option, &OptionValue::name);
  return found == options.end() ? std::nullopt : std::optional(found->value);
}

Digest& Digest::add(std::string_view bytes) {
  for (const unsigned char byte : bytes) state_ = (state_ ^ byte) * 0x100000001B3;
  return *this;
}

std::string Digest::hex() const { return fmt::format("{:016x}", state_); }

}  // namespace decayscan::scan
