// The datasets of a results file that have one column per point. docs/results-file.md describes them for users.
#pragma once

#include "decayscan/io/scan/record.hpp"
#include "hdf5.hpp"

namespace decayscan::scan {

inline constexpr std::string_view format_name = "decayscan results";
inline constexpr int format_version = 1;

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

struct Layout {
  Layout(const Definition& definition, Extents of_points, Index point_count);

  Extents extents;
  std::vector<int> particles;
  Index points;
  /// How many points are held in memory at a time. No chunk crosses a multiple of it.
  Index slab_points = 1;
  /// The path is empty for one that this scan does not have.
  std::vector<h5::ChunkedDataset> datasets;

  [[nodiscard]] Index slabs() const { return (points + slab_points - 1) / slab_points; }
  [[nodiscard]] Range columns_of(Index slab) const {
    return overlap({slab * slab_points, (slab + 1) * slab_points}, {0, points});
  }
};

inline std::size_t rows_of(const h5::Shape& shape) { return shape.size() == 2 ? shape[0] : 1; }

}  // namespace decayscan::scan
