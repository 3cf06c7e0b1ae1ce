#include "decayscan/io/tsv.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace decayscan {
namespace {

template <class AnyChannel>
std::string decays_row_of(const AnyChannel& channel) {
  return fmt::format("{}\t{}\t{}\t{}\t{:.16e}\t{:.2e}\t{}\t{}", channel.parent, fmt::join(channel.daughters, " "),
                     all_digits(channel.lo, channel.precision), all_digits(channel.width, channel.precision),
                     channel.branching_ratio, channel.rel_error, to_string(channel.status), to_string(channel.flags));
}

}  // namespace

std::string all_digits(const Quad& value, Precision precision) {
  const auto rounded = static_cast<double>(value);
  if (std::isnan(rounded)) return "nan";
  if (precision != Precision::quad || std::isinf(rounded)) return fmt::format("{:.16e}", rounded);
  return value.str(std::numeric_limits<Quad>::max_digits10 - 1, std::ios::scientific);
}

std::string tsv_row(const Channel& channel) {
  return fmt::format("{}\t{}\t{}\t{}\t{}\t{}\t{:.16e}\t{:.2e}\t{}\t{}\t{:.16e}", channel.parent, channel.daughters[0],
                     channel.daughters[1], all_digits(channel.lo, channel.precision),
                     all_digits(channel.nlo, channel.precision), all_digits(channel.nlo_squared, channel.precision),
                     channel.branching_ratio, channel.rel_error, to_string(channel.precision),
                     to_string(channel.status), channel.details.asymmetry);
}

bool has_details(const Channel& channel) {
  return std::ranges::any_of(kOptionalDetails,
                             [&](const auto& detail) { return !std::isnan(channel.details.*detail.second); });
}

std::string tsv_details_header() {
  std::string text;
  for (const auto& [name, member] : kOptionalDetails) text += fmt::format("\t{}", name);
  return text;
}

std::string tsv_details(const Channel& channel) {
  std::string text;
  for (const auto& [name, member] : kOptionalDetails) text += fmt::format("\t{:.16e}", channel.details.*member);
  return text;
}

std::string tsv_width(const Channel& channel) {
  return fmt::format("\t{}\t{}", all_digits(channel.width, channel.precision), to_string(channel.flags));
}

std::string decays_row(const Channel& channel) { return decays_row_of(channel); }
std::string decays_row(const OtherChannel& channel) { return decays_row_of(channel); }

std::vector<std::string> decays_rows(const PointResult& result) {
  std::vector<std::string> rows;
  auto other = result.other_channels.begin();
  const auto end = result.other_channels.end();
  for (const Channel& channel : result.channels) {
    for (; other != end && other->parent < channel.parent; ++other) rows.push_back(decays_row(*other));
    rows.push_back(decays_row(channel));
  }
  for (; other != end; ++other) rows.push_back(decays_row(*other));
  return rows;
}

}  // namespace decayscan
