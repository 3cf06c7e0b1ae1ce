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

/// The columns that add up.
struct Sum {
  Quad lo = 0, nlo = 0, width = 0;
  double branching_ratio = 0;

  void add(const Channel& channel) {
    lo += channel.lo;
    nlo += channel.nlo;
    width += channel.width;
    branching_ratio += channel.branching_ratio;
  }
};

std::string correction(const Quad& lo, const Quad& nlo) {
  if (lo == 0) return "loop";
  const auto percent = static_cast<double>(100 * (nlo - lo) / lo);
  return std::abs(percent) < 1e4 ? fmt::format("{:+.2f}%", percent) : fmt::format("{:+.1e}%", percent);
}

std::string gev(const Quad& width) { return fmt::format("{:.5e}", static_cast<double>(width)); }

std::string ratio(double value) { return value >= 1e-3 ? fmt::format("{:.5f}", value) : fmt::format("{:.2e}", value); }

/// The columns up to BR.
constexpr auto first_columns = "  {:<26} {:>12} {:>12} {:>10} {:>12} {:>9}";

std::string line(const std::string& label, const Sum& sum, const std::string& last_columns, Flags flags) {
  std::string text = fmt::format(first_columns, label, gev(sum.lo), gev(sum.nlo), correction(sum.lo, sum.nlo),
                                 gev(sum.width), ratio(sum.branching_ratio));
  text += last_columns + (flags.empty() ? "" : "  " + to_string(flags));
  return text.erase(text.find_last_not_of(' ') + 1) + "\n";
}

bool has_asymmetry(const Channel& channel) { return std::abs(channel.details.asymmetry) > 0; }

std::string last_columns(const std::string& error, const std::string& asymmetry, bool violates_cp) {
  return fmt::format(" {:>7}{}", error, violates_cp ? fmt::format("{:>14}", asymmetry) : "");
}

std::string details_line(const Channel& channel) {
  std::string text;
  for (const auto& [name, member] : kOptionalDetails) {
    if (!std::isnan(channel.details.*member)) text += fmt::format("  {} {:.5e}", name, channel.details.*member);
  }
  return text.empty() ? "" : "    " + text + "\n";
}

std::string channel_lines(const Channel& c, const ParticleNames& names, bool violates_cp) {
  const std::string asymmetry = has_asymmetry(c) ? fmt::format("{:+.2e}", c.details.asymmetry) : "";
  return line(names.name(c.daughters[0]) + " " + names.name(c.daughters[1]), {c.lo, c.nlo, c.width, c.branching_ratio},
              last_columns(fmt::format("{:.0e}", c.rel_error), asymmetry, violates_cp), c.flags) +
         details_line(c);
}

std::string heading(const Particle& parent, const ParticleNames& names) {
  const auto mass = static_cast<double>(parent.mass), tree_mass = static_cast<double>(parent.tree_mass);
  std::string text = fmt::format("{} ({}): mass {:.6g} GeV ({}at tree level)", names.name(parent.pdg), parent.pdg, mass,
                                 parent.mass == parent.tree_mass ? "" : fmt::format("{:.6g} ", tree_mass));
  if (const auto width = static_cast<double>(parent.width); width > 0) {
    text += fmt::format(", lifetime {:.3e} s, decay length {:.3e} m", hbar / width, speed_of_light * hbar / width);
    if (!parent.flags.empty()) text += fmt::format(" ({})", to_string(parent.flags));
  }
  text += "\n";
  if (parent.lo_width == 0) text += "  No two-body channel is open at tree level, so the main decays may be missing.\n";
  return text;
}

/// A channel that has lost its width to a large correction is not rare.
bool is_rare(const Channel& channel, const Particle& parent) {
  return channel.branching_ratio < rare_below && channel.lo < rare_below * parent.width;
}

std::string parent_table(const Particle& parent, std::vector<Channel> channels, const ParticleNames& names,
                         bool every_channel) {
  const bool violates_cp = std::ranges::any_of(channels, has_asymmetry);
  std::string text = heading(parent, names);
  text += fmt::format(first_columns, "final state", "LO [GeV]", "NLO [GeV]", "correction", "width [GeV]", "BR");
  text += last_columns("error", "CP asymmetry", violates_cp) + "\n";
  std::ranges::stable_sort(channels, std::greater{}, &Channel::branching_ratio);
  Sum total, rare;
  Flags rare_flags;
  int rare_count = 0;
  for (const Channel& channel : channels) {
    total.add(channel);
    if (every_channel || !is_rare(channel, parent)) {
      text += channel_lines(channel, names, violates_cp);
    } else {
      rare.add(channel);
      rare_flags.add(channel.flags);
      ++rare_count;
    }
  }
  const std::string blank = last_columns("", "", violates_cp);
  if (rare_count > 0) text += line(fmt::format("{} more, which --all lists", rare_count), rare, blank, rare_flags);
  return text + line("total", total, blank, parent.flags) + "\n";
}

}  // namespace

std::string width_table(const PointResult& result, const ParticleNames& names, const std::vector<int>& parents,
                        bool every_channel) {
  std::map<int, std::vector<Channel>> channels;
  for (const Channel& channel : result.channels) channels[channel.parent].push_back(channel);
  std::string text;
  std::vector<std::string> without_decays;
  for (const Particle& particle : result.particles) {
    if (!parents.empty() && std::ranges::count(parents, particle.pdg) == 0) continue;
    if (channels.contains(particle.pdg)) {
      text += parent_table(particle, channels[particle.pdg], names, every_channel);
    } else {
      without_decays.push_back(names.name(particle.pdg));
    }
  }
  if (!without_decays.empty()) text += fmt::format("No two-body decay computed: {}\n", fmt::join(without_decays, ", "));
  return text +
         "Lifetimes and branching ratios come from the column 'width', and count two-body decays only.\n"
         "Errors are numerical and relative.\n";
}

}  // namespace decayscan::app
