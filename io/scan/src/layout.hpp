// The datasets of a results file that grow with its points. docs/results-file.md describes them for users.
#pragma once

#include "decayscan/io/scan/record.hpp"
#include "hdf5.hpp"

namespace decayscan::scan {

inline constexpr std::string_view format_name = "decayscan results";
inline constexpr int format_version = 2;

// Beside the values of ChannelStatus, a channel's status may say why the point has no width for it.
inline constexpr std::uint8_t closed_channel = 255;
inline constexpr std::uint8_t failed_point = 254;

/// Places in Layout::datasets. A quad value takes three: the nearest double, and two remainders.
namespace field {
enum : std::size_t {
  index,
  point_status,
  point_precision,
  unstable,
  reason,
  file_name,
  file_text,
  mass,
  lo_width = mass + 3,
  width = lo_width + 3,
  tree_mass = width + 3,
  particle_flags = tree_mass + 3,
  omitted_width,
  lo,
  nlo = lo + 3,
  nlo_squared = nlo + 3,
  channel_width = nlo_squared + 3,
  branching_ratio = channel_width + 3,
  rel_error,
  channel_precision,
  channel_status,
  channel_flags,
  first_detail,
  first_parameter = first_detail + kChannelDetails.size()
};
}  // namespace field

/// Places in Layout::other_datasets.
namespace other_field {
enum : std::size_t {
  start,
  column,
  lo,
  width = lo + 3,
  branching_ratio = width + 3,
  rel_error,
  precision,
  status,
  flags
};
}  // namespace other_field

/// The memory that one point's row of other channels takes in a slab.
inline constexpr std::size_t other_entry_bytes = 72;

struct Layout {
  /// A file that is read has its own `block_points`, which become `slab_points`.
  Layout(const Definition& definition, Extents of_points, Index point_count, std::optional<Index> block_points = {});

  Extents extents;
  std::vector<int> particles;
  Index points;
  /// How many points are held in memory at a time. No chunk crosses a multiple of it.
  Index slab_points = 1;
  /// The path is empty for one that this scan does not have.
  std::vector<h5::ChunkedDataset> datasets;
  /// Those of the other channels, in which a slab takes a block of entries, not a column for each point.
  std::vector<h5::ChunkedDataset> other_datasets;

  /// `datasets`, then `other_datasets`: the order of a slab's chunks.
  [[nodiscard]] std::vector<h5::ChunkedDataset> all_datasets() const;
  [[nodiscard]] Index slabs() const { return (points + slab_points - 1) / slab_points; }
  [[nodiscard]] Range columns_of(Index slab) const {
    return overlap({slab * slab_points, (slab + 1) * slab_points}, {0, points});
  }
};

inline std::size_t rows_of(const h5::Shape& shape) { return shape.size() == 2 ? shape[0] : 1; }

}  // namespace decayscan::scan
