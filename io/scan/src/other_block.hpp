// The group other_channels of a results file, which stores only the rows that a point has. docs/results-file.md
// describes it for users.
#pragma once

#include "slab.hpp"

namespace decayscan::scan {

/// The other channels of one slab's points, on their way into a file.
class OtherBlock {
 public:
  OtherBlock(const Layout& layout, Index slab);

  /// Replaces whatever the column held. Threads may put different columns at once.
  void put(Index column, const std::vector<OtherChannel>& channels);
  /// Appends the chunks of Layout::other_datasets. Uses the threads of the current TBB arena.
  void compress_into(Chunks& chunks) const;

 private:
  struct Entry {
    QuadParts lo, width;
    double branching_ratio, rel_error;
    std::uint32_t row;
    Flags flags;
    Precision precision;
    ChannelStatus status;
  };
  static_assert(sizeof(Entry) <= other_entry_bytes);

  /// One dataset's values of all entries, each at its place in the block.
  template <class Projection>
  [[nodiscard]] Bytes values(const std::vector<Index>& starts, const Projection& projection) const;

  const Layout& layout_;
  Index slab_;
  Range columns_;
  std::vector<std::vector<Entry>> entries_;
};

}  // namespace decayscan::scan
