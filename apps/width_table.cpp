#include "width_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "decayscan/io/fate.hpp"
#include "decayscan/io/outside_particles.hpp"

namespace decayscan::app {
namespace {

constexpr double hbar = 6.582119569e-25;      // GeV s
constexpr double speed_of_light = 299792458;  // m / s
constexpr std::size_t least_label_width = 26;

/// The branching ratios below which channels share one line.
struct RareBelow {
  double two_body = 0, other = 0;
};
constexpr RareBelow in_overview{1e-6, 1e-3}, for_chosen_parents{0, 1e-6};

/// A channel or a sum of channels. Its numbers are the columns that add up.
struct Line {
  std::string label{};
  Quad lo = 0, nlo = 0, width = 0;
  double branching_ratio = 0;
  Flags flags{};
  /// False while it holds only other channels, whose `nlo` is their `lo`.
  bool has_loops = false;
  /// The rows of free quarks hold its LO and NLO.
  bool has_hadrons = false;
  std::string error{}, asymmetry{}, details{};

  void add(const Line& line) {
    lo += line.lo;
    nlo += line.nlo;
    width += line.width;
    branching_ratio += line.branching_ratio;
    flags.add(line.flags);
    has_loops = has_loops || line.has_loops;
  }
};

std::string details_of(const Channel& channel) {
  std::string text;
  for (const auto& [name, member] : kOptionalDetails) {
    if (!std::isnan(channel.details.*member)) text += fmt::format("  {} {:.5e}", name, channel.details.*member);
  }
  return text.empty() ? "" : "    " + text + "\n";
}

Line line_of(const Channel& c, const ParticleNames& names) {
  return {.label = names.final_state({c.daughters[0], c.daughters[1]}),
          .lo = c.lo,
          .nlo = c.nlo,
          .width = c.width,
          .branching_ratio = c.branching_ratio,
          .flags = c.flags,
          .has_loops = true,
          .error = fmt::format("{:.0e}", c.rel_error),
          .asymmetry = std::abs(c.details.asymmetry) > 0 ? fmt::format("{:+.2e}", c.details.asymmetry) : "",
          .details = details_of(c)};
}

Line line_of(const OtherChannel& c, const ParticleNames& names) {
  const bool has_hadrons = std::ranges::any_of(c.daughters, is_hadron);
  return {.label = names.final_state(c.daughters),
          .lo = has_hadrons ? 0 : c.lo,
          .nlo = has_hadrons ? 0 : c.lo,
          .width = c.width,
          .branching_ratio = c.branching_ratio,
          .flags = c.flags,
          .has_hadrons = has_hadrons,
          .error = fmt::format("{:.0e}", c.rel_error)};
}

std::string correction(const Line& line) {
  if (!line.has_loops) return line.has_hadrons ? "hadrons" : "tree";
  if (line.lo == 0) return "loop";
  const auto percent = static_cast<double>(100 * (line.nlo - line.lo) / abs(line.lo));
  return std::abs(percent) < 1e4 ? fmt::format("{:+.2f}%", percent) : fmt::format("{:+.1e}%", percent);
}

std::string gev(const Quad& width) { return fmt::format("{:.5e}", static_cast<double>(width)); }

std::string ratio(double value) { return value >= 1e-3 ? fmt::format("{:.5f}", value) : fmt::format("{:.2e}", value); }

/// With a line of headings, and the columns as wide as these lines need them.
std::string columns(const std::vector<Line>& lines) {
  std::size_t label_width = least_label_width;
  for (const Line& line : lines) label_width = std::max(label_width, line.label.size());
  const bool violates_cp = std::ranges::any_of(lines, [](const Line& line) { return !line.asymmetry.empty(); });
  const auto row = [&](const std::array<std::string, 9>& cell) {
    std::string text =
        fmt::format("  {:<{}} {:>12} {:>12} {:>10} {:>12} {:>9} {:>7}{}  {}", cell[0], label_width, cell[1], cell[2],
                    cell[3], cell[4], cell[5], cell[6], violates_cp ? fmt::format("{:>14}", cell[7]) : "", cell[8]);
    return text.erase(text.find_last_not_of(' ') + 1) + "\n";
  };
  std::string text =
      row({"final state", "LO [GeV]", "NLO [GeV]", "correction", "width [GeV]", "BR", "error", "CP asymmetry", ""});
  for (const Line& l : lines) {
    text += row({l.label, gev(l.lo), gev(l.nlo), correction(l), gev(l.width), ratio(l.branching_ratio), l.error,
                 l.asymmetry, l.flags.empty() ? "" : to_string(l.flags)});
    text += l.details;
  }
  return text;
}

std::string heading(const Particle& parent, const ParticleNames& names, bool is_complete) {
  const auto mass = static_cast<double>(parent.mass), tree_mass = static_cast<double>(parent.tree_mass);
  std::string text = fmt::format("{} ({}): mass {:.6g} GeV ({}at tree level)", names.name(parent.pdg), parent.pdg, mass,
                                 parent.mass == parent.tree_mass ? "" : fmt::format("{:.6g} ", tree_mass));
  if (is_complete && hadronises(parent.pdg)) {
    return text + "\n  It hadronises, so these two-body decays of the free quark give no lifetime.\n";
  }
  if (const auto width = static_cast<double>(parent.width); width > 0) {
    text += fmt::format(", lifetime {:.3e} s, decay length {:.3e} m", hbar / width, speed_of_light * hbar / width);
    if (!parent.flags.empty()) text += fmt::format(" ({})", to_string(parent.flags));
  }
  text += "\n";
  if (is_complete || parent.lo_width != 0) return text;
  return text + "  No two-body channel is open at tree level, so the main decays may be missing.\n";
}

/// A channel that has lost its width to a large correction, or to other rows, is not rare.
bool is_rare(const Line& line, const Particle& parent, RareBelow rare_below) {
  if (!line.has_loops) return line.branching_ratio < rare_below.other;
  return line.branching_ratio < rare_below.two_body && line.lo < rare_below.two_body * parent.width;
}

/// The largest first, then the rare ones in sum, then the total.
std::vector<Line> arranged(std::vector<Line> channels, const Particle& parent, RareBelow rare_below) {
  std::ranges::stable_sort(channels, std::greater{}, &Line::branching_ratio);
  std::vector<Line> lines;
  Line total{"total"}, rare;
  for (const Line& channel : channels) {
    total.add(channel);
    is_rare(channel, parent, rare_below) ? rare.add(channel) : lines.push_back(channel);
  }
  rare.label = fmt::format("{} more, which --all lists", channels.size() - lines.size());
  if (lines.size() < channels.size()) lines.push_back(rare);
  total.flags = parent.flags;
  lines.push_back(total);
  return lines;
}

std::string omitted_line(const Particle& parent) {
  if (!(parent.omitted_width > 0)) return "";
  const auto width = static_cast<double>(parent.width);
  return fmt::format("  Channels too small to compute add at most {:.1e} GeV{}.\n", parent.omitted_width,
                     width > 0 ? fmt::format(", or {:.1e} of the total", parent.omitted_width / width) : "");
}

/// What is said of the particles without any channel, with their names.
std::string closing_lines(const std::vector<Particle>& particles, const ParticleNames& names, bool is_complete) {
  std::vector<std::string> stable, hadronising, others;
  for (const Particle& particle : particles) {
    std::string name = names.name(particle.pdg);
    if (is_complete && is_stable(particle)) {
      stable.push_back(name);
    } else if (is_complete && hadronises(particle.pdg)) {
      hadronising.push_back(name);
    } else {
      if (is_complete && !particle.flags.empty()) name += fmt::format(" ({})", to_string(particle.flags));
      if (particle.omitted_width > 0) name += fmt::format(" (at most {:.1e} GeV)", particle.omitted_width);
      others.push_back(name);
    }
  }
  const auto list = [](const char* title, const std::vector<std::string>& listed) {
    return listed.empty() ? "" : fmt::format("{}: {}\n", title, fmt::join(listed, ", "));
  };
  return list("Stable", stable) + list("Bound in hadrons", hadronising) +
         list(is_complete ? "No decay computed" : "No two-body decay computed", others);
}

std::string footnote(const PointResult& result, bool is_complete) {
  std::string text = fmt::format("Lifetimes and branching ratios come from the column 'width'{}.\n",
                                 is_complete ? "" : ", and count two-body decays only");
  if (!result.other_channels.empty()) {
    text += "A 'tree' row has no loop correction. Its LO lacks the resonances of other rows, and so can be negative.\n";
  }
  return text + "Errors are numerical and relative.\n";
}

}  // namespace

std::string width_table(const PointResult& result, const ParticleNames& names, const std::vector<int>& parents,
                        bool every_channel) {
  const bool is_complete = has_complete_totals(result);
  const RareBelow rare_below = every_channel ? RareBelow{} : parents.empty() ? in_overview : for_chosen_parents;
  std::map<int, std::vector<Line>> channels;
  for (const Channel& c : result.channels) channels[c.parent].push_back(line_of(c, names));
  for (const OtherChannel& c : result.other_channels) channels[c.parent].push_back(line_of(c, names));
  std::string text;
  std::vector<Particle> without_decays;
  for (const Particle& particle : result.particles) {
    if (!parents.empty() && std::ranges::count(parents, particle.pdg) == 0) continue;
    if (channels.contains(particle.pdg)) {
      text += heading(particle, names, is_complete) + columns(arranged(channels[particle.pdg], particle, rare_below)) +
              omitted_line(particle) + "\n";
    } else {
      without_decays.push_back(particle);
    }
  }
  return text + closing_lines(without_decays, names, is_complete) + footnote(result, is_complete);
}

}  // namespace decayscan::app
