#pragma once

#include "decayscan/io/scan/log.hpp"
#include "hdf5.hpp"

namespace decayscan::scan {

/// Writes a results file. All ranks make one and call its methods together, and an error on one is thrown on all. They
/// take turns to sort, compress and write a slab of points. The root alone calls HDF5, and learns only the chunks'
/// sizes.
class ResultsWriter {
 public:
  /// Only the root needs `path`.
  ResultsWriter(Communicator& world, int threads, const std::string& path, const Definition& definition);

  /// Visits each of the given points, different ones perhaps at once. If it visits one twice, the later record counts.
  using Source = std::function<void(const RangeSet& points, const RecordVisitor& visit)>;

  /// Writes the groups "points", "parameters", "particles" and "channels" under `group`.
  void write_points(const std::string& group, const RangeSet& points, const Extents& extents, const Source& source);

  // At the root only.

  [[nodiscard]] const h5::Group& file() const { return *file_; }
  /// Returns once the whole file is on the disk.
  void close();

 private:
  void write(std::uint64_t address, const std::vector<Bytes>& chunks);

  Communicator& world_;
  int threads_;
  const Definition& definition_;
  std::string path_;
  std::optional<h5::Group> file_;
  /// The same file, for this rank's chunks.
  std::optional<File> output_;
};

}  // namespace decayscan::scan
