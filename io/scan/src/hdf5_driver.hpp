// The file under a new HDF5 file. HDF5 has no call that enters a chunk in a dataset without writing it, but it leaves
// the choice of addresses and the writing to a file driver. This one lets other processes write the chunks.
#pragma once

#include <hdf5.h>

#include <memory>

#include "decayscan/io/scan/file.hpp"

namespace decayscan::scan::h5 {

/// Some bytes of a file.
struct Span {
  std::uint64_t address = 0, bytes = 0;
  bool operator==(const Span&) const = default;
};

/// It takes no lock, and leaves no trace in the file, which the default driver reads.
class Driver : public std::enable_shared_from_this<Driver> {
 public:
  explicit Driver(const std::string& path);

  /// Makes it the driver of the file that is created with these properties.
  [[nodiscard]] herr_t serve(hid_t access);

  /// The address of room that HDF5 neither reads nor writes. It shares no multiple of `page` with anything else.
  std::uint64_t reserve(std::uint64_t bytes, std::uint64_t page);
  /// Like H5Dwrite_chunk for a chunk that is, or will be, in reserved room.
  [[nodiscard]] herr_t adopt_chunk(hid_t dataset, const hsize_t* start, Span chunk);

 private:
  struct Callbacks;

  File file_;
  std::uint64_t allocated_end_ = 0, written_end_ = 0;
  /// The chunk that HDF5 is about to allocate and write, and what it is given for the chunk's content.
  std::optional<Span> expected_;
  std::string stand_in_;
};

}  // namespace decayscan::scan::h5
