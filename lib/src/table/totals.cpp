#include "table/totals.hpp"

#include <algorithm>
#include <map>

#include "table/cuts.hpp"

namespace decayscan {
namespace {

/// The strict NLO width, unless the one-loop amplitude is more than half the tree-level one or holds an artefact.
Quad best_width(const Channel& channel) {
  if (!std::isfinite(magnitude(channel.nlo))) return channel.lo;
  const bool loop_dominates = channel.nlo < 0 || channel.nlo_squared - channel.nlo > channel.lo * cuts::kLoopDominates;
  return loop_dominates || channel.status == ChannelStatus::mixing_artefact ? std::max(channel.nlo_squared, Quad(0))
                                                                            : channel.nlo;
}

}  // namespace

void add_totals(const Selection& selection, PointResult& result) {
  std::map<int, std::pair<Quad, Quad>> totals;
  for (const Channel& channel : result.channels) {
    auto& [lo, best] = totals[channel.parent];
    lo += channel.lo;
    best += best_width(channel);
  }
  const Quad unknown = std::numeric_limits<Quad>::quiet_NaN();
  for (const Codes& codes : selection.channels) totals[codes[0]] = {unknown, unknown};
  for (Particle& particle : result.particles) std::tie(particle.lo_width, particle.width) = totals[particle.pdg];
  for (Channel& channel : result.channels) {
    const Quad& total = totals[channel.parent].second;
    channel.width = best_width(channel);
    channel.flags.add(channel.status);
    channel.branching_ratio = total == 0 ? 0 : static_cast<double>(best_width(channel) / total);
  }
}

}  // namespace decayscan
