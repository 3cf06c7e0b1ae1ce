#include "decayscan/scan/definition.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace decayscan::scan {

OtherKey other_key(int parent, std::vector<int> daughters) {
  std::ranges::sort(daughters);
  daughters.insert(daughters.begin(), parent);
  return daughters;
}

std::optional<std::size_t> find_key(const std::vector<OtherKey>& sorted, const OtherChannel& channel) {
  const auto order = [&](const OtherKey& key) {
    if (key.front() != channel.parent) return key.front() <=> channel.parent;
    return std::lexicographical_compare_three_way(key.begin() + 1, key.end(), channel.daughters.begin(),
                                                  channel.daughters.end());
  };
  const auto found = std::ranges::partition_point(sorted, [&](const OtherKey& key) { return std::is_lt(order(key)); });
  if (found == sorted.end() || std::is_neq(order(*found))) return std::nullopt;
  return found - sorted.begin();
}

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
