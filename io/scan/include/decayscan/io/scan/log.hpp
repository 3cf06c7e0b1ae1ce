// Where computed points wait for the results file. Each rank of each job appends to a log of its own, in entries with
// a checksum, so a kill can spoil nothing but the last entry of a log.
#pragma once

#include <functional>

#include "decayscan/io/scan/file.hpp"
#include "decayscan/io/scan/record.hpp"

namespace decayscan::scan {

using RecordVisitor = std::function<void(const PointRecord&)>;

class LogWriter {
 public:
  /// The file is made when there is something to write.
  explicit LogWriter(std::string path) : path_(std::move(path)) {}

  /// Returns once they are on the disk.
  void append(const std::vector<Outcome>& ascending);

 private:
  std::string path_;
  std::optional<File> file_;
};

/// Which points some logs hold, and where.
class LogIndex {
 public:
  /// Adds the entries of a log up to the first that is not whole. A log that does not exist is empty.
  void add_log(const std::string& path);
  void add(const LogIndex& other);

  [[nodiscard]] RangeSet points() const;
  [[nodiscard]] const Extents& extents() const { return extents_; }
  [[nodiscard]] const Tally& tally() const { return tally_; }

  /// Visits the points of `range` that the logs hold, in any order and perhaps twice.
  void read(Range range, const RecordVisitor& visit) const;

  friend auto fields(Like<LogIndex> auto& i) { return std::tie(i.logs_, i.entries_, i.extents_, i.tally_); }

 private:
  struct Entry {
    Range points;
    std::uint64_t log, offset;
  };

  std::vector<std::string> logs_;
  std::vector<Entry> entries_;
  Extents extents_;
  Tally tally_;
};

}  // namespace decayscan::scan
