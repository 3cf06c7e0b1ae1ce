// Tables of numbers in CSV, TSV or columns of plain text, read row by row.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "decayscan/io/text.hpp"

namespace decayscan {

class TableReader {
 public:
  /// The header is the first line that has a name which `is_known` accepts, with a number below it. `expected` says
  /// which names those are, for the message if there is no such line.
  TableReader(const std::string& path, const std::function<bool(const std::string&)>& is_known,
              const std::string& expected);

  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] const Location& header_location() const { return header_location_; }
  /// The column of this name, in any letter case if none matches exactly. Throws InputError unless there is just one.
  [[nodiscard]] std::size_t column(const std::string& name) const;

  /// Moves to the next row; false at the end.
  bool next();
  /// Throws InputError unless the current row has a finite number there.
  double number(std::size_t column);
  [[nodiscard]] const Location& where() const { return lines_.where(); }

 private:
  bool next_line(std::string& line);
  void find_header(const std::function<bool(const std::string&)>& is_known, const std::string& expected);
  void note_decimal_mark(const std::string& cell);

  LineReader lines_;
  /// ' ' stands for any run of white space.
  char delimiter_ = ' ';
  std::vector<std::string> columns_;
  Location header_location_;
  std::vector<std::string> cells_;
  bool at_first_row_ = true;
  char decimal_mark_ = 0;
  /// Whether every comma so far may just as well have grouped thousands.
  bool commas_are_ambiguous_ = true;
  std::string first_marked_;
  Location first_marked_location_;
};

}  // namespace decayscan
