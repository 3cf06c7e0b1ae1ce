#pragma once

#include <atomic>
#include <mutex>

#include "layout.hpp"

namespace decayscan::scan {

/// For each dataset, the sizes of a slab's chunks, row by row. A chunk that holds nothing but fill is not stored and
/// has size 0, and a dataset with no others may have no sizes.
using ChunkSizes = std::vector<std::vector<std::uint32_t>>;

std::uint64_t total_bytes(const ChunkSizes& sizes);

/// A slab as the file holds it.
struct Chunks {
  ChunkSizes sizes;
  /// In the same order.
  std::vector<Bytes> contents;
};

/// Some consecutive columns of every dataset: where points turn into rows of channels, and back.
class Slab {
 public:
  Slab(const Layout& layout, Range columns);

  [[nodiscard]] Range columns() const { return columns_; }

  /// Replaces whatever the column held. Threads may put different columns at once.
  void put(Index column, const PointRecord& record);
  [[nodiscard]] PointRecord get(Index column) const;

  /// Takes the content of one dataset from a file.
  void load(std::size_t dataset, std::string_view rows);
  /// Gives up its memory as it goes. Uses the threads of the current TBB arena.
  [[nodiscard]] Chunks compress() &&;

 private:
  struct Rows {
    Bytes bytes;
    /// The bytes from one row to the next.
    std::size_t pitch = 0;
    /// False while they hold nothing but fill.
    std::atomic<bool> exist = false;
  };

  void allocate(std::size_t dataset);
  [[nodiscard]] std::size_t offset(std::size_t dataset, std::size_t row, Index column) const;
  void set_bytes(std::size_t dataset, std::size_t row, Index column, std::string_view bytes);
  template <class T>
  void set(std::size_t dataset, std::size_t row, Index column, T value);
  template <class T>
  [[nodiscard]] T value(std::size_t dataset, std::size_t row, Index column) const;
  void set_quad(std::size_t dataset, std::size_t row, Index column, const Quad& quad);
  [[nodiscard]] Quad quad(std::size_t dataset, std::size_t row, Index column) const;
  [[nodiscard]] std::string text(std::size_t dataset, Index column) const;
  void put_details(std::size_t row, Index column, const ChannelDetails& details);
  void put_failure(Index column);
  void clear(Index column);
  [[nodiscard]] Bytes gather(std::size_t dataset, std::size_t row, Index column) const;

  const Layout& layout_;
  Range columns_;
  std::vector<Rows> data_;
  std::vector<char> filled_;
  std::mutex allocating_;
};

}  // namespace decayscan::scan
