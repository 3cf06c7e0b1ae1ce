#pragma once

#include <functional>

#include "layout.hpp"

namespace decayscan::scan {

/// Reads what OtherBlock has written. A slab of the layout is a block of the file.
class OtherReader {
 public:
  /// Throws InputError, as its methods do, if the datasets do not fit together.
  OtherReader(const h5::Group& root, const Layout& layout, std::string path);

  using Visitor = std::function<void(Index column, OtherChannel channel)>;

  /// Visits what a slab has of these rows of Extents::other_channels in these columns, by row and then by column.
  void read(Index slab, Range rows, Range columns, const Visitor& visit) const;

  /// Where a slab's values are in dataset().
  [[nodiscard]] Range entries(Index slab) const;
  /// By its place in Layout::other_datasets.
  [[nodiscard]] const h5::Dataset& dataset(std::size_t place) const { return datasets_[place]; }

 private:
  /// The first entry of each row, and the end of the last.
  [[nodiscard]] std::vector<Index> starts(Index slab, Range rows) const;
  void require(bool is_sound) const;

  const Layout& layout_;
  std::string path_;
  std::vector<h5::Dataset> datasets_;
};

}  // namespace decayscan::scan
