#include "chunk_index.hpp"

#include "decayscan/scan/signals.hpp"

namespace decayscan::scan {
namespace {

/// The client of a network file system writes whole pages, so no two ranks may share one. No machine has larger pages.
constexpr std::uint64_t page_bytes = 64 << 10;

/// HDF5 sorts chunks by row, and enters them fastest in that order. So they wait until each row has many.
constexpr std::size_t most_waiting_chunks = 1 << 20;

}  // namespace

std::uint64_t ChunkIndex::place(ChunkSizes sizes) {
  // A single slab is the root's own.
  const std::uint64_t address = file_.reserve(total_bytes(sizes), layout_.slabs() > 1 ? page_bytes : 1);
  for (const auto& of_dataset : sizes) waiting_chunks_ += of_dataset.size();
  waiting_.push_back({slabs_++, address, std::move(sizes)});
  if (waiting_chunks_ >= most_waiting_chunks) flush();
  return address;
}

void ChunkIndex::enter_row(std::size_t dataset, Index chunk_row, Placed& slab) const {
  if (slab.sizes.at(dataset).empty()) return;
  const auto& spec = specs_[dataset];
  const Range columns = spec.columns_of(slab.number);
  const Index across = spec.chunks_across(columns);
  for (Index i = 0; i < across; ++i) {
    const std::uint64_t bytes = slab.sizes[dataset].at(chunk_row * across + i);
    if (bytes == 0) continue;
    const std::array<hsize_t, 2> start{chunk_row * rows_of(spec.chunk), columns.first + i * spec.chunk.back()};
    datasets_[dataset]->adopt_chunk(std::span(start).last(spec.shape.size()), {slab.address, bytes});
    slab.address += bytes;
  }
}

void ChunkIndex::flush() {
  for (std::size_t dataset = 0; dataset < datasets_.size(); ++dataset) {
    for (Index row = 0; row < specs_[dataset].chunks_down(); ++row) {
      throw_if_stop_requested();
      for (Placed& slab : waiting_) enter_row(dataset, row, slab);
    }
  }
  waiting_.clear();
  waiting_chunks_ = 0;
}

}  // namespace decayscan::scan
