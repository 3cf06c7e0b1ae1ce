// The points of a table or of a list of files. One rank copies them to a file of equal rows, where every rank finds
// row i without holding the others.
#pragma once

#include <functional>

#include "decayscan/io/scan/card.hpp"
#include "decayscan/io/scan/file.hpp"

namespace decayscan::scan {

struct TableHeader {
  std::vector<std::string> columns;
  Location where;
};

/// The columns that `source` asks for, as the table spells them, or else all.
TableHeader read_table_header(const RowSource& source, const std::function<bool(const std::string&)>& is_known);

struct RowFile {
  /// Empty if the scan has no rows.
  std::string path;
  std::size_t row_bytes = 0;
};
auto fields(Like<RowFile> auto& r) { return std::tie(r.path, r.row_bytes); }

/// Copies the card's rows, if it has any, to `path`, and completes its number of points and its fingerprint.
RowFile copy_rows(Card& card, const std::string& path);

/// Makes the input of any point. Thread-safe.
class PointSource {
 public:
  PointSource(const Sampling& sampling, const RowFile& rows);

  [[nodiscard]] PointInput operator()(Index index) const;

 private:
  Method method_;
  Sampler sampler_;
  std::optional<File> rows_;
  std::size_t row_bytes_;
};

}  // namespace decayscan::scan
