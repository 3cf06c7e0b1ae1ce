#include "width_table.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace decayscan::app {
namespace {

constexpr double hbar = 6.582119569e-25;      // GeV s
constexpr double speed_of_light = 299792458;  // m / s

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
  for (const auto& [name, member] : kChannelDetails) {
    if (!std::isnan(channel.details.*member)) text += fmt::format("  {} {:.5e}", name, channel.details.*member);
  }
  if (!text.empty()) fmt::print("    {}\n", text);
}

void print_parent(const Particle& parent, std::vector<Channel> channels, const ParticleNames& names) {
  fmt::print("{} ({}): mass {:.6g} GeV", names.name(parent.pdg), parent.pdg, static_cast<double>(parent.mass));
  if (parent.mass != parent.tree_mass) fmt::print(" ({:.6g} at tree level)", static_cast<double>(parent.tree_mass));
  if (const auto width = static_cast<double>(parent.width); width > 0) {
    fmt::print(", lifetime {:.3e} s, decay length {:.3e} m", hbar / width, speed_of_light * hbar / width);
  }
  constexpr auto row = "  {:<22} {} {:>11} {:>8}{}\n";
  fmt::print("\n");
  fmt::print(row, "final state", fmt::format("{:>12} {:>12} {:>10}", "LO [GeV]", "NLO [GeV]", "correction"), "BR",
             "error", "");
  std::ranges::stable_sort(channels, std::greater{}, &Channel::branching_ratio);
  for (const Channel& c : channels) {
    fmt::print(row, names.name(c.daughters[0]) + " " + names.name(c.daughters[1]), widths(c.lo, c.nlo),
               fmt::format("{:.4e}", c.branching_ratio), fmt::format("{:.0e}", c.rel_error),
               c.status == ChannelStatus::ok ? "" : fmt::format("  {}", to_string(c.status)));
    print_details(c);
  }
  fmt::print("  {:<22} {}\n\n", "total", widths(parent.lo_width, parent.width));
}

}  // namespace

void print_width_table(const PointResult& result, const ParticleNames& names, const std::vector<int>& parents) {
  std::vector<std::string> without_decays;
  for (const Particle& particle : result.particles) {
    if (!parents.empty() && std::ranges::count(parents, particle.pdg) == 0) continue;
    std::vector<Channel> channels;
    std::ranges::copy_if(result.channels, std::back_inserter(channels),
                         [&](const Channel& channel) { return channel.parent == particle.pdg; });
    if (channels.empty()) {
      without_decays.push_back(names.name(particle.pdg));
    } else {
      print_parent(particle, std::move(channels), names);
    }
  }
  if (!without_decays.empty()) fmt::print("No two-body decay computed: {}\n", fmt::join(without_decays, ", "));
  fmt::print("Totals, lifetimes and branching ratios count two-body decays only; errors are numerical and relative.\n");
}

}  // namespace decayscan::app
