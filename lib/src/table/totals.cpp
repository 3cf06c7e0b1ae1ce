#include "table/totals.hpp"

#include <algorithm>
#include <map>

#include "table/cuts.hpp"

namespace decayscan {
namespace {

/// What the rows of either kind have in common.
struct Entry {
  const Quad &lo, &width;
  double rel_error;
  double& branching_ratio;
  Flags& flags;
  ChannelStatus& status;
};

/// The flags that cast doubt on `width`. `negative` speaks of `nlo` alone, and `resonant_mixing` of the asymmetry.
Flags doubts_of(const Entry& channel) {
  Flags doubts;
  for (const ChannelStatus status : kStatusesByGravity) {
    if (channel.flags.has(status) && status != ChannelStatus::negative && status != ChannelStatus::resonant_mixing)
      doubts.add(status);
  }
  return doubts;
}

/// The flags of the channels, if together they make up a good part of the total. A channel that has lost its width to a
/// large correction counts with what it had, and one that is only unstable with its error.
Flags flags_of_total(std::span<const Entry> channels, const Quad& total) {
  std::map<ChannelStatus, double> shares;
  double flagged = 0;
  Flags only_unstable;
  only_unstable.add(ChannelStatus::unstable);
  for (const Entry& channel : channels) {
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
  /// Of the two-body rows.
  Quad lo = 0;
  Quad width = 0;
  Flags flags{};
  std::vector<Entry> entries{};
};

void add_ratios(Total& total, bool is_complete, bool flags_totals) {
  for (const Entry& entry : total.entries) total.width += entry.width;
  if (!is_complete) total.lo = total.width = std::numeric_limits<Quad>::quiet_NaN();
  if (is_complete && flags_totals) total.flags = flags_of_total(total.entries, total.width);
  for (const Entry& entry : total.entries) {
    entry.branching_ratio = total.width == 0 ? 0 : static_cast<double>(entry.width / total.width);
    if (!total.flags.empty()) entry.flags.add(ChannelStatus::uncertain_total);
    entry.status = entry.flags.gravest();
    // Version 0.1 kept one status.
    if (!flags_totals) (entry.flags = {}).add(entry.status);
  }
}

void drop_unnamed_rows(const Selection& selection, PointResult& result) {
  std::erase_if(result.channels, [&](const Channel& row) {
    return selection.restricts(row.parent) &&
           !selection.channels.contains({row.parent, row.daughters[0], row.daughters[1]});
  });
  std::erase_if(result.other_channels, [&](const OtherChannel& row) {
    if (!selection.restricts(row.parent)) return false;
    std::vector codes{row.parent};
    codes.insert(codes.end(), row.daughters.begin(), row.daughters.end());
    return !selection.other_channels.contains(codes);
  });
}

}  // namespace

void add_totals(const Selection& selection, const RunOptions& options, PointResult& result) {
  drop_unnamed_rows(selection, result);
  std::map<int, Total> totals;
  const auto enter = [&](auto& row) {
    totals[row.parent].entries.push_back(
        {row.lo, row.width, row.rel_error, row.branching_ratio, row.flags, row.status});
  };
  std::ranges::for_each(result.channels, enter);
  std::ranges::for_each(result.other_channels, enter);
  for (const Channel& channel : result.channels) totals[channel.parent].lo += channel.lo;
  for (const Particle& particle : result.particles) totals.try_emplace(particle.pdg);
  for (auto& [parent, total] : totals) add_ratios(total, !selection.restricts(parent), options.judges_perturbativity());
  for (Particle& particle : result.particles) {
    const Total& total = totals[particle.pdg];
    particle.lo_width = total.lo;
    particle.width = total.width;
    particle.flags.add(total.flags);
    if (selection.restricts(particle.pdg)) particle.omitted_width = std::numeric_limits<double>::quiet_NaN();
  }
}

}  // namespace decayscan
