#include "decayscan/scan/ranges.hpp"

#include <algorithm>

namespace decayscan::scan {

Range overlap(Range a, Range b) {
  const Index first = std::max(a.first, b.first);
  return {first, std::max(first, std::min(a.end, b.end))};
}

RangeSet::RangeSet(std::vector<Range> ranges) {
  std::ranges::sort(ranges, {}, &Range::first);
  for (const Range range : ranges) append(range);
}

void RangeSet::append(Range range) {
  if (range.end <= range.first) return;
  if (ranges_.empty() || ranges_.back().end < range.first) {
    ranges_.push_back(range);
  } else {
    ranges_.back().end = std::max(ranges_.back().end, range.end);
  }
}

Index RangeSet::size() const {
  Index size = 0;
  for (const Range range : ranges_) size += range.size();
  return size;
}

RangeSet RangeSet::within(Range range) const {
  RangeSet inside;
  auto next = std::ranges::upper_bound(ranges_, range.first, {}, &Range::end);
  for (; next != ranges_.end() && next->first < range.end; ++next) inside.append(overlap(*next, range));
  return inside;
}

RangeSet RangeSet::without(const RangeSet& other) const {
  RangeSet rest;
  for (Range range : ranges_) {
    for (const Range hole : other.within(range).ranges_) {
      rest.append({range.first, hole.first});
      range.first = hole.end;
    }
    rest.append(range);
  }
  return rest;
}

RangeSet RangeSet::slice(Range places) const {
  RangeSet members;
  Index place = 0;
  for (const Range range : ranges_) {
    const Range taken = overlap({place, place + range.size()}, places);
    members.append({range.first + taken.first - place, range.first + taken.end - place});
    place += range.size();
  }
  return members;
}

std::string RangeSet::describe() const {
  constexpr std::size_t most = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(ranges_.size(), most); ++i) {
    text += (i > 0 ? ", " : "") + std::to_string(ranges_[i].first);
    if (ranges_[i].size() > 1) text += "-" + std::to_string(ranges_[i].end - 1);
  }
  return ranges_.size() > most ? text + ", ..." : text;
}

Range part_of(Index points, Index part, Index parts) {
  const auto boundary = [&](Index k) { return k * (points / parts) + std::min(k, points % parts); };
  return {boundary(part - 1), boundary(part)};
}

}  // namespace decayscan::scan
