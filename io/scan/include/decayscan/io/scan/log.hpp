// Where computed points wait for the results file. Each rank of each job appends to a log of its own, in entries with
// a checksum, so a kill can spoil nothing but the last entry of a log.
#pragma once

#include <functional>

#include "decayscan/io/scan/file.hpp"
#include "decayscan/io/scan/record.hpp"

namespace decayscan::scan {

using RecordVisitor = std::function<void(const PointRecord&)>;

/// Which points some logs hold, and where.
class LogIndex {
 public:
  /// Adds the entries of a log up to the first that is not whole. A log that does not exist is empty.
  void add_log(const std::string& path);
  void add(const LogIndex& other);
  /// Spares read() a search through all entries, until more are added.
  void sort();

  [[nodiscard]] RangeSet points() const;
  [[nodiscard]] const Extents& extents() const { return extents_; }
  [[nodiscard]] const Tally& tally() const { return tally_; }

  /// Visits the points of `range` that the logs hold, in any order and perhaps twice. Thread-safe.
  void read(Range range, const RecordVisitor& visit) const;

  friend auto fields(Like<LogIndex> auto& i) { return std::tie(i.logs_, i.entries_, i.longest_, i.extents_, i.tally_); }

 private:
  friend class LogWriter;

  struct Entry {
    Range points;
    std::uint64_t log, offset;
  };

  /// An entry of the last log.
  void add_entry(Range points, std::uint64_t offset, std::string_view records);

  std::vector<std::string> logs_;
  std::vector<Entry> entries_;
  /// The most points in an entry; 0 unless the entries are sorted.
  Index longest_ = 0;
  Extents extents_;
  Tally tally_;
};

class LogWriter {
 public:
  /// The file is made when there is something to write.
  explicit LogWriter(std::string path) : path_(std::move(path)) {}

  /// Returns once they are on the disk.
  void append(const std::vector<Outcome>& ascending);
  /// Of all that has been appended.
  [[nodiscard]] const LogIndex& index() const { return index_; }

 private:
  std::string path_;
  std::optional<File> file_;
  std::uint64_t end_ = 0;
  LogIndex index_;
};

}  // namespace decayscan::scan
