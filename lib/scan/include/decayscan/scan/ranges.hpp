// Sets of point numbers, held as runs so that a million points cost a few bytes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "decayscan/scan/bytes.hpp"

namespace decayscan::scan {

using Index = std::uint64_t;

/// From `first` up to but without `end`.
struct Range {
  Index first = 0, end = 0;

  [[nodiscard]] Index size() const { return end - first; }
  [[nodiscard]] bool contains(Index index) const { return first <= index && index < end; }
  bool operator==(const Range&) const = default;
};

/// Empty if they do not meet.
Range overlap(Range a, Range b);

class RangeSet {
 public:
  RangeSet() = default;
  /// The ranges may overlap and come in any order.
  explicit RangeSet(std::vector<Range> ranges);
  explicit RangeSet(Range range) : RangeSet(std::vector{range}) {}

  /// `range` starts no earlier than the last one did.
  void append(Range range);

  /// Ascending, and neither empty nor touching.
  [[nodiscard]] const std::vector<Range>& ranges() const { return ranges_; }
  [[nodiscard]] Index size() const;
  [[nodiscard]] bool empty() const { return ranges_.empty(); }
  [[nodiscard]] RangeSet without(const RangeSet& other) const;
  [[nodiscard]] RangeSet within(Range range) const;
  /// The members whose places in ascending order lie in `places`.
  [[nodiscard]] RangeSet slice(Range places) const;
  /// As in "0-4, 7, 9-12", cut short after a few runs.
  [[nodiscard]] std::string describe() const;

  friend auto fields(Like<RangeSet> auto& set) { return std::tie(set.ranges_); }

 private:
  std::vector<Range> ranges_;
};

/// Part `part` of `parts` consecutive ones, counted from 1. Their sizes differ by at most one point.
Range part_of(Index points, Index part, Index parts);

}  // namespace decayscan::scan
