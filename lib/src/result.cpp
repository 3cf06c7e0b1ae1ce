#include "decayscan/result.hpp"

namespace decayscan {
namespace {

template <class Enum, std::size_t size>
std::string_view name_of(Enum value, const std::array<const char*, size>& names) {
  const auto index = static_cast<std::size_t>(value);
  return index < size ? names[index] : "unknown";
}

}  // namespace

std::string_view to_string(Precision precision) { return name_of(precision, std::array{"auto", "double", "quad"}); }

std::string_view to_string(PointStatus status) {
  return name_of(status, std::array{"ok", "tachyon", "no_symmetry_breaking", "no_tadpole_solution", "bad_parameter",
                                    "unexpected_spectrum", "no_pole_mass"});
}

std::string_view to_string(ChannelStatus status) {
  return name_of(status, std::array{"ok", "unstable", "negative", "coulomb", "internal_threshold", "massless_charge",
                                    "resonant_mixing", "mixing_artefact", "large_correction", "large_mass_shift",
                                    "uncertain_total", "hadronic"});
}

std::string to_string(Flags flags) {
  std::string text;
  for (const ChannelStatus status : kStatusesByGravity) {
    if (flags.has(status)) text.append(text.empty() ? "" : ",").append(to_string(status));
  }
  return text.empty() ? "ok" : text;
}

ChannelStatus Flags::gravest() const {
  for (const ChannelStatus status : kStatusesByGravity) {
    if (has(status)) return status;
  }
  return ChannelStatus::ok;
}

}  // namespace decayscan
