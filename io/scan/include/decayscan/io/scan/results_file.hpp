#pragma once

#include <map>
#include <memory>

#include "decayscan/io/scan/log.hpp"

namespace decayscan::scan {

/// Reads a results file, a slab of points at a time. Only input() is thread-safe.
class ResultsFile {
 public:
  /// Throws InputError unless it is a results file of a format that this program knows.
  explicit ResultsFile(const std::string& path);

  [[nodiscard]] const std::string& path() const;
  [[nodiscard]] const Definition& definition() const;
  /// All of the scan's points, or those of a part.
  [[nodiscard]] Range points() const;
  [[nodiscard]] const Extents& extents() const;
  /// How many reruns have left their old values in it.
  [[nodiscard]] int reruns() const;

  /// Visits in ascending order those of `wanted` that it holds.
  void read(const RangeSet& wanted, const RecordVisitor& visit) const;
  [[nodiscard]] PointInput input(Index index) const;

  struct OtherAtPoint {
    Index point = 0;
    OtherChannel channel;
  };
  /// One of the other channels, with the daughters in any order, at each point that has it. It reads little else.
  [[nodiscard]] std::vector<OtherAtPoint> other_channel(int parent, const std::vector<int>& daughters) const;

  struct Trouble {
    RangeSet failed, unstable;
    /// The unstable points that have not been computed wholly in quad.
    RangeSet repairable;
    std::map<PointStatus, Index> failures;
  };
  /// Reads no widths, so it is quick.
  [[nodiscard]] Trouble trouble() const;

  struct Census {
    std::map<ChannelStatus, Index> by_status;
    std::map<Precision, Index> by_precision;
    /// A channel or a total counts once for each of its flags.
    std::map<ChannelStatus, Index> by_flag, totals_by_flag;
  };
  /// Counts the open channels and the other channels of all points.
  [[nodiscard]] Census census() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace decayscan::scan
