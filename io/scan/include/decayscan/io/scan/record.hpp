// Computed points as bytes, and the room that they need in a results file.
#pragma once

#include "decayscan/scan/definition.hpp"
#include "decayscan/scan/driver.hpp"

namespace decayscan::scan {

/// Three doubles, each the nearest to what those before it leave. Their sum is the value exactly, unless it is below
/// 1e-274, where the last one underflows.
using QuadParts = std::array<double, 3>;
QuadParts split(const Quad& value);
Quad join(const QuadParts& parts);

Outcome encode(const PointRecord& record);
PointRecord decode(Unpacker& bytes);

Index unstable_channels(const PointResult& result);
Tally tally_of(const PointResult& result);

/// Bit k stands for kChannelDetails[k].
using DetailSet = std::uint16_t;
static_assert(kChannelDetails.size() <= 16);
inline bool contains(DetailSet details, std::size_t k) { return (details >> k & 1) != 0; }

inline bool has_optional(DetailSet details) { return details % (1U << kOptionalDetails.size()) != 0; }

/// What some points need of the datasets that hold them.
struct Extents {
  /// Every channel that is open at one of them, sorted.
  std::vector<ChannelKey> channels;
  std::size_t reason_bytes = 1, file_name_bytes = 1, file_bytes = 1;
  /// Whether a channel has any of the details that only an option gives.
  bool has_details = false;
  /// Those that have a dataset.
  DetailSet details = 0;
  /// Every other channel that one of them has, sorted, and the most that one point has.
  std::vector<OtherKey> other_channels{};
  std::size_t most_other_channels = 0;

  void include(const PointRecord& record);
  void include(const Extents& other);
};
auto fields(Like<Extents> auto& e) {
  return std::tie(e.channels, e.reason_bytes, e.file_name_bytes, e.file_bytes, e.has_details, e.details,
                  e.other_channels, e.most_other_channels);
}

}  // namespace decayscan::scan
