#include "table/totals.hpp"

#include <algorithm>
#include <map>

#include "table/cuts.hpp"

namespace decayscan {
namespace {

/// The flags that cast doubt on `width`. `negative` speaks of `nlo` alone, and `resonant_mixing` of the asymmetry.
Flags doubts_of(const Channel& channel) {
  Flags doubts;
  for (const ChannelStatus status : kStatusesByGravity) {
    if (channel.flags.has(status) && status != ChannelStatus::negative && status != ChannelStatus::resonant_mixing)
      doubts.add(status);
  }
  return doubts;
}

/// The flags of the channels, if together they make up a good part of the total. A channel that has lost its width to a
/// large correction counts with what it had, and one that is only unstable with its error.
Flags flags_of_total(std::span<const Channel> channels, const Quad& total) {
  std::map<ChannelStatus, double> shares;
  double flagged = 0;
  Flags only_unstable;
  only_unstable.add(ChannelStatus::unstable);
  for (const Channel& channel : channels) {
    const Flags doubts = doubts_of(channel);
    if (doubts.empty()) continue;
    double share = total > 0 ? magnitude(std::max(channel.width, channel.lo) / total) : 1;
    if (doubts == only_unstable) share *= std::min(1.0, channel.rel_error);
    flagged += share;
    for (const ChannelStatus status : kStatusesByGravity) shares[status] += doubts.has(status) ? share : 0;
  }
  Flags flags;
  for (const auto& [status, share] : shares) {
    // Only the causes that matter, so that a rare channel's does not pass for the total's.
    if (flagged > cuts::kFlaggedShare && share > flagged / kStatusesByGravity.size()) flags.add(status);
  }
  return flags;
}

struct Total {
  Quad lo = 0, width = 0;
  Flags flags{};
};

Total add_ratios(std::span<Channel> channels, bool is_complete, bool flags_totals) {
  Total total;
  for (const Channel& channel : channels) {
    total.lo += channel.lo;
    total.width += channel.width;
  }
  if (!is_complete) total.lo = total.width = std::numeric_limits<Quad>::quiet_NaN();
  if (is_complete && flags_totals) total.flags = flags_of_total(channels, total.width);
  for (Channel& channel : channels) {
    channel.branching_ratio = total.width == 0 ? 0 : static_cast<double>(channel.width / total.width);
    if (!total.flags.empty()) channel.flags.add(ChannelStatus::uncertain_total);
    channel.status = channel.flags.gravest();
    // Version 0.1 kept one status.
    if (!flags_totals) (channel.flags = {}).add(channel.status);
  }
  return total;
}

}  // namespace

void add_totals(const Selection& selection, const RunOptions& options, PointResult& result) {
  std::map<int, Total> totals;
  for (const Codes& codes : selection.channels) totals[codes[0]] = add_ratios({}, false, false);
  for (auto first = result.channels.begin(); first != result.channels.end();) {
    const int parent = first->parent;
    const auto end = std::find_if(first, result.channels.end(), [&](const Channel& c) { return c.parent != parent; });
    totals[parent] = add_ratios({first, end}, !selection.restricts(parent), options.judges_perturbativity());
    first = end;
  }
  for (Particle& particle : result.particles) {
    const Total& total = totals[particle.pdg];
    particle.lo_width = total.lo;
    particle.width = total.width;
    particle.flags.add(total.flags);
  }
}

}  // namespace decayscan
