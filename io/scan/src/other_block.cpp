#include "other_block.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "filters.hpp"

namespace decayscan::scan {
namespace {

/// Cuts the first values of a dataset's `count` chunks into those chunks. The rest is fill, and is not stored.
void append_chunks(const h5::ChunkedDataset& spec, std::size_t count, std::string_view values, Chunks& chunks) {
  const std::size_t chunk_bytes = rows_of(spec.chunk) * spec.chunk.back() * spec.element_bytes;
  const std::size_t first = chunks.contents.size();
  auto& sizes = chunks.sizes.emplace_back(count);
  chunks.contents.resize(first + count);
  tbb::parallel_for(std::size_t{0}, (values.size() + chunk_bytes - 1) / chunk_bytes, [&](std::size_t i) {
    Bytes bytes(values.substr(i * chunk_bytes, chunk_bytes));
    if (bytes.find_first_not_of(spec.fill) == Bytes::npos) return;
    bytes.resize(chunk_bytes, spec.fill);
    chunks.contents[first + i] = filtered(spec, bytes);
    sizes.at(i) = chunks.contents[first + i].size();
  });
}

}  // namespace

OtherBlock::OtherBlock(const Layout& layout, Index slab)
    : layout_(layout), slab_(slab), columns_(layout.columns_of(slab)), entries_(columns_.size()) {}

void OtherBlock::put(Index column, const std::vector<OtherChannel>& channels) {
  const std::vector<OtherKey>& keys = layout_.extents.other_channels;
  if (channels.size() > layout_.extents.most_other_channels) throw std::logic_error("the results file has no room");
  std::vector<Entry> entries;
  entries.reserve(channels.size());
  for (const OtherChannel& c : channels) {
    const auto row = find_key(keys, c);
    if (!row) throw std::logic_error("the results file has no row for a channel");
    entries.push_back({split(c.lo), split(c.width), c.branching_ratio, c.rel_error, static_cast<std::uint32_t>(*row),
                       c.flags, c.precision, c.status});
  }
  entries_.at(column - columns_.first) = std::move(entries);
}

template <class Projection>
Bytes OtherBlock::values(const std::vector<Index>& starts, const Projection& projection) const {
  constexpr std::size_t size = sizeof(std::invoke_result_t<Projection, const Entry&, Index>);
  Bytes bytes(starts.back() * size, 0);
  std::vector<Index> next = starts;
  for (Index column = columns_.first; column < columns_.end; ++column) {
    for (const Entry& entry : entries_[column - columns_.first]) {
      const auto value = projection(entry, column);
      std::memcpy(&bytes[next[entry.row]++ * size], &value, size);
    }
  }
  return bytes;
}

void OtherBlock::compress_into(Chunks& chunks) const {
  std::vector<Index> starts(layout_.extents.other_channels.size() + 1);
  for (const auto& of_point : entries_) {
    for (const Entry& entry : of_point) ++starts[entry.row + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  // In the order of other_field.
  auto spec = layout_.other_datasets.begin();
  const auto append = [&](const Bytes& bytes) {
    append_chunks(*spec, spec->chunks_down() * spec->chunks_across(spec->columns_of(slab_)), bytes, chunks);
    ++spec;
  };
  const Index first_entry = layout_.other_datasets[other_field::column].columns_of(slab_).first;
  Packer in_file;
  for (const Index start : starts) in_file(first_entry + start);
  append(in_file.bytes);
  append(values(starts, [](const Entry&, Index column) { return column; }));
  for (const auto quad : {&Entry::lo, &Entry::width}) {
    for (std::size_t k = 0; k < QuadParts().size(); ++k) {
      append(values(starts, [&](const Entry& e, Index) { return (e.*quad)[k]; }));
    }
  }
  append(values(starts, [](const Entry& e, Index) { return e.branching_ratio; }));
  append(values(starts, [](const Entry& e, Index) { return e.rel_error; }));
  append(values(starts, [](const Entry& e, Index) { return e.precision; }));
  append(values(starts, [](const Entry& e, Index) { return e.status; }));
  append(values(starts, [](const Entry& e, Index) { return e.flags.bits; }));
}

}  // namespace decayscan::scan
