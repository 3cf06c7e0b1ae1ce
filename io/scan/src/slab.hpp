#pragma once

#include "layout.hpp"

namespace decayscan::scan {

/// A piece of a dataset, filtered as HDF5 would have done it.
struct Chunk {
  std::size_t dataset = 0;
  Index row = 0, column = 0;
  Bytes bytes;
};
auto fields(Like<Chunk> auto& c) { return std::tie(c.dataset, c.row, c.column, c.bytes); }

/// Some consecutive columns of every dataset: where points turn into rows of channels, and back.
class Slab {
 public:
  Slab(const Layout& layout, Range columns);

  [[nodiscard]] Range columns() const { return columns_; }

  /// Replaces whatever the column held.
  void put(Index column, const PointRecord& record);
  [[nodiscard]] PointRecord get(Index column) const;

  /// Takes the content of one dataset from a file.
  void load(std::size_t dataset, Bytes rows);
  /// Without the chunks that hold nothing but fill. Uses the threads of the current TBB arena.
  [[nodiscard]] std::vector<Chunk> compress() const;

 private:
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
  [[nodiscard]] Bytes gather(const Chunk& chunk) const;

  const Layout& layout_;
  Range columns_;
  /// Row after row for each dataset; empty while it holds nothing but fill.
  std::vector<Bytes> data_;
  std::vector<bool> filled_;
};

}  // namespace decayscan::scan
