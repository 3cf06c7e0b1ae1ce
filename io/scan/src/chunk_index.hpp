#pragma once

#include "slab.hpp"

namespace decayscan::scan {

/// In the order of Layout::all_datasets().
using Datasets = std::vector<std::optional<h5::Dataset>>;

/// The root's share in writing chunks: it says where in the file each slab goes, and tells HDF5 where each chunk is.
/// The file does not depend on who writes a slab, or when.
class ChunkIndex {
 public:
  ChunkIndex(const h5::Group& file, const Layout& layout, Datasets datasets)
      : file_(file), layout_(layout), specs_(layout.all_datasets()), datasets_(std::move(datasets)) {}

  /// The address for the chunks of the next slab.
  std::uint64_t place(ChunkSizes sizes);
  /// Enters in the datasets all chunks that have been placed.
  void flush();

 private:
  struct Placed {
    Index number;
    /// Of the first chunk that is not entered yet.
    std::uint64_t address;
    ChunkSizes sizes;
  };

  void enter_row(std::size_t dataset, Index chunk_row, Placed& slab) const;

  h5::Group file_;
  const Layout& layout_;
  std::vector<h5::ChunkedDataset> specs_;
  Datasets datasets_;
  Index slabs_ = 0;
  std::vector<Placed> waiting_;
  std::size_t waiting_chunks_ = 0;
};

}  // namespace decayscan::scan
