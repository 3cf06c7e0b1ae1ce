#pragma once

#include "decayscan/io/scan/log.hpp"
#include "hdf5.hpp"

namespace decayscan::scan {

/// Writes a results file. All ranks make one and call its methods together. They take turns to sort and compress a slab
/// of points, so the root, which alone has the file open, does no more than copy finished chunks.
class ResultsWriter {
 public:
  /// Only the root needs `path`.
  ResultsWriter(const Communicator& world, int threads, const std::string& path, const Definition& definition);

  /// Visits each of the given points. If it visits one twice, the later record counts.
  using Source = std::function<void(const RangeSet& points, const RecordVisitor& visit)>;

  /// Writes the groups "points", "parameters", "particles" and "channels" under `group`.
  void write_points(const std::string& group, const RangeSet& points, const Extents& extents, const Source& source);

  /// At the root only.
  [[nodiscard]] const h5::Group& file() const { return *file_; }
  void close();

 private:
  const Communicator& world_;
  int threads_;
  const Definition& definition_;
  std::optional<h5::Group> file_;
};

}  // namespace decayscan::scan
