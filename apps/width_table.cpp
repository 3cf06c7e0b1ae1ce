#include "width_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace decayscan::app {
namespace {

constexpr double hbar = 6.582119569e-25;      // GeV s
constexpr double speed_of_light = 299792458;  // m / s
constexpr double rare_below = 1e-6;

std::string correction(const Quad& lo, const Quad& nlo) {
  if (lo == 0) return "loop";
  const auto percent = static_cast<double>(100 * (nlo - lo) / lo);
  return std::abs(percent) < 1e4 ? fmt::format("{:+.2f}%", percent) : fmt::format("{:+.1e}%", percent);
}

std::string widths(const Quad& lo, const Quad& nlo) {
  return fmt::format("{:12.5e} {:12.5e} {:>10}", static_cast<double>(lo), static_cast<double>(nlo),
                     correction(lo, nlo));
}

void print_details(const Channel& channel) {
  std::string text;
  for (const auto& [name, member] : kOptionalDetails) {
    if (!std::isnan(channel.details.*member)) text += fmt::format("  {} {:.5e}", name, channel.details.*member);
  }
  if (!text.empty()) fmt::print("    {}\n", text);
}

std::string ratio(double value) { return value >= 1e-3 ? fmt::format("{:.5f}", value) : fmt::format("{:.2e}", value); }

void print_heading(const Particle& parent, const ParticleNames& names) {
  fmt::print("{} ({}): mass {:.6g} GeV", names.name(parent.pdg), parent.pdg, static_cast<double>(parent.mass));
  fmt::print(" ({}at tree level)",
             parent.mass == parent.tree_mass ? "" : fmt::format("{:.6g} ", static_cast<double>(parent.tree_mass)));
  if (const auto width = static_cast<double>(parent.width); width > 0) {
    fmt::print(", lifetime {:.3e} s, decay length {:.3e} m", hbar / width, speed_of_light * hbar / width);
  }
  fmt::print("\n");
  if (parent.lo_width == 0)
    fmt::print("  No two-body channel is open at tree level, so the main decays may be missing.\n");
}

void print_parent(const Particle& parent, std::vector<Channel> channels, const ParticleNames& names,
                  bool every_channel) {
  constexpr auto row = "  {:<22} {} {:>9} {:>7}{}{}\n";
  const auto has_asymmetry = [](const Channel& c) { return std::abs(c.details.asymmetry) > 0; };
  const bool violates_cp = std::ranges::any_of(channels, has_asymmetry);
  print_heading(parent, names);
  fmt::print(row, "final state", fmt::format("{:>12} {:>12} {:>10}", "LO [GeV]", "NLO [GeV]", "correction"), "BR",
             "error", violates_cp ? "  CP asymmetry" : "", "");
  std::ranges::stable_sort(channels, std::greater{}, &Channel::branching_ratio);
  int rare = 0;
  double rare_ratio = 0;
  for (const Channel& c : channels) {
    // A channel that has lost its width to a large correction is not rare.
    if (!every_channel && c.branching_ratio < rare_below && c.lo < rare_below * parent.width) {
      ++rare;
      rare_ratio += c.branching_ratio;
      continue;
    }
    fmt::print(row, names.name(c.daughters[0]) + " " + names.name(c.daughters[1]), widths(c.lo, c.nlo),
               ratio(c.branching_ratio), fmt::format("{:.0e}", c.rel_error),
               fmt::format("{:>{}}", has_asymmetry(c) ? fmt::format("{:+.2e}", c.details.asymmetry) : "",
                           violates_cp ? 14 : 0),
               c.status == ChannelStatus::ok ? "" : fmt::format("  {}", to_string(c.status)));
    print_details(c);
  }
  if (rare > 0) fmt::print("  {:<59} {:>9}\n", fmt::format("{} more, which --all lists", rare), ratio(rare_ratio));
  fmt::print("  {:<22} {}\n\n", "total", widths(parent.lo_width, parent.width));
}

}  // namespace

void print_width_table(const PointResult& result, const ParticleNames& names, const std::vector<int>& parents,
                       bool every_channel) {
  std::map<int, std::vector<Channel>> channels;
  for (const Channel& channel : result.channels) channels[channel.parent].push_back(channel);
  std::vector<std::string> without_decays;
  for (const Particle& particle : result.particles) {
    if (!parents.empty() && std::ranges::count(parents, particle.pdg) == 0) continue;
    if (!channels.contains(particle.pdg)) {
      without_decays.push_back(names.name(particle.pdg));
      continue;
    }
    print_parent(particle, channels[particle.pdg], names, every_channel);
  }
  if (!without_decays.empty()) fmt::print("No two-body decay computed: {}\n", fmt::join(without_decays, ", "));
  fmt::print("Totals, lifetimes and branching ratios count two-body decays only; errors are numerical and relative.\n");
}

}  // namespace decayscan::app
