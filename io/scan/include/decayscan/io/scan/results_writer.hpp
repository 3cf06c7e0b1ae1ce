#pragma once

#include <memory>

#include "decayscan/io/scan/log.hpp"

namespace decayscan::scan {

namespace h5 {
class Group;
}

/// Writes a results file. All ranks make one and call its methods together, and an error on one is thrown on all. They
/// take turns to sort, compress and write a slab of points. The root alone calls HDF5, and learns only the chunks'
/// sizes.
class ResultsWriter {
 public:
  /// Only the root needs `path`.
  ResultsWriter(Communicator& world, int threads, const std::string& path, const Definition& definition);
  ~ResultsWriter();

  /// Visits each of the given points, different ones perhaps at once. If it visits one twice, the later record counts.
  using Source = std::function<void(const RangeSet& points, const RecordVisitor& visit)>;

  /// Writes the groups "points", "parameters", "particles", "channels" and "other_channels" under `group`.
  void write_points(const std::string& group, const RangeSet& points, const Extents& extents, const Source& source);

  // At the root only.

  /// Says in a group of the history what has replaced its points.
  void mark_rerun(const std::string& group, Precision precision);
  /// Copies a group of another results file.
  void copy_group(const std::string& source, const std::string& source_group, const std::string& group);
  /// Copies all that another results file has and this one lacks.
  void copy_missing(const std::string& source);
  /// Returns once the whole file is on the disk.
  void close();

 private:
  void write(std::uint64_t address, const std::vector<Bytes>& chunks);

  Communicator& world_;
  int threads_;
  const Definition& definition_;
  std::string path_;
  std::unique_ptr<h5::Group> file_;
  /// The same file, for this rank's chunks.
  std::optional<File> output_;
};

/// What these points take in a results file, without the file's fixed part.
std::uint64_t stored_bytes(const Definition& definition, const std::vector<PointRecord>& records);

}  // namespace decayscan::scan
