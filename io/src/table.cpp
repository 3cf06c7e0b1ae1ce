#include "decayscan/io/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace decayscan {
namespace {

constexpr int max_lines_above_header = 1000;

std::vector<std::string> split(std::string_view line, char delimiter) {
  if (delimiter == ' ') line = trim(line);
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    const bool separates = !quoted && (c == delimiter || (delimiter == ' ' && c == '\t'));
    if (c == '"') {
      quoted = !quoted;
    } else if (!separates) {
      cells.back() += c;
    } else if (delimiter != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(trim(cell));
  return cells;
}

char delimiter_of(std::string_view header) {
  for (const char delimiter : {';', '|', ',', '\t'}) {
    if (split(header, delimiter).size() > 1) return delimiter;
  }
  return ' ';
}

std::optional<double> parse_cell(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return parse_real(cell);
}

bool is_number(const std::string& cell) { return parse_cell(cell).has_value(); }

/// Such as "1,250", but not "0,250" or "1,25".
bool may_group_thousands(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const auto comma = cell.find(',');
  return comma >= 1 && comma <= 3 && cell[0] != '0' && cell.size() == comma + 4 &&
         parse_integer(cell.substr(comma + 1));
}

bool is_comment(std::string_view line) { return trim(line).starts_with('#'); }

/// A spreadsheet's "#N/A" starts like a comment, but stands for a row.
bool starts_with_cell_error(std::string_view line) {
  return std::ranges::any_of(std::array{"#N/A", "#DIV/0!", "#NUM!", "#REF!", "#VALUE!", "#NAME?", "#NULL!"},
                             [&](const char* error) { return trim(line).starts_with(error); });
}

}  // namespace

TableReader::TableReader(const std::string& path, const std::function<bool(const std::string&)>& is_known,
                         const std::string& expected)
    : lines_(path) {
  find_header(is_known, expected);
}

/// Passes over lines that hold nothing but delimiters and rules.
bool TableReader::next_line(std::string& line) {
  while (lines_.next(line)) {
    const bool is_rule = line.find("---") != std::string::npos;
    if (line.find_first_not_of(is_rule ? " \t,;|-+:" : " \t,;|\"") != std::string::npos) return true;
  }
  return false;
}

void TableReader::find_header(const std::function<bool(const std::string&)>& is_known, const std::string& expected) {
  const auto known = [&](const std::string& name) { return !name.empty() && is_known(name); };
  for (std::string line; next_line(line) && where().line <= max_lines_above_header;) {
    const bool comment = is_comment(line) && !starts_with_cell_error(line);
    if (!columns_.empty() && !comment) {
      cells_ = split(line, delimiter_);
      for (std::size_t i = 0; i < std::min(cells_.size(), columns_.size()); ++i) {
        if (known(columns_[i]) && parse_cell(cells_[i])) return;
      }
    }
    // NumPy writes the header as a comment.
    const auto header = comment ? trim(line).substr(1) : std::string_view(line);
    const char delimiter = delimiter_of(header);
    auto names = split(header, delimiter);
    const bool replaces = !comment || columns_.empty() || std::ranges::all_of(names, known);
    if (replaces && std::ranges::any_of(names, known)) {
      columns_ = std::move(names);
      delimiter_ = delimiter;
      header_location_ = where();
    } else if (!columns_.empty() && std::ranges::any_of(names, is_number) && !comment) {
      return;  // A first row with a bad cell, which number() reports.
    } else if (!columns_.empty() && !comment) {
      throw InputError(where(), "expected a row of numbers below the header, not " + quote(trim(line)));
    }
  }
  if (!columns_.empty()) throw InputError(header_location_, "the table has no rows below its header");
  throw InputError({where().file}, "the table has no header line that names " + expected);
}

std::size_t TableReader::column(const std::string& name) const {
  const bool exact = std::ranges::count(columns_, name) > 0;
  const auto matches = [&](const std::string& c) { return exact ? c == name : upper_case(c) == upper_case(name); };
  const auto count = std::ranges::count_if(columns_, matches);
  if (count > 1) throw InputError(header_location_, "the column " + quote(name) + " comes twice");
  if (count == 0) throw InputError(header_location_, "there is no column " + quote(name) + suggestion(name, columns_));
  return std::ranges::find_if(columns_, matches) - columns_.begin();
}

bool TableReader::next() {
  for (std::string line; !std::exchange(at_first_row_, false);) {
    if (!next_line(line)) {
      if (decimal_mark_ != ',' || !commas_are_ambiguous_ || delimiter_ == ';') return false;
      throw InputError(first_marked_location_,
                       "the comma in " + quote(first_marked_) +
                           " may mark decimals or thousands; save numbers with a decimal point");
    }
    if (is_comment(line) && !starts_with_cell_error(line)) continue;
    cells_ = split(line, delimiter_);
    if (cells_ != columns_) break;  // Tables that were joined repeat their header.
  }
  while (cells_.size() > columns_.size() && cells_.back().empty()) cells_.pop_back();
  const auto named = std::ranges::find_if(columns_.rbegin(), columns_.rend(), [](auto& c) { return !c.empty(); });
  // With white space for a delimiter, a cell that is missing shifts all that follow.
  if (cells_.size() > columns_.size() || cells_.size() < static_cast<std::size_t>(columns_.rend() - named)) {
    throw InputError(where(), fmt::format("the row has {} cells, but the header on line {} has {}", cells_.size(),
                                          header_location_.line, columns_.size()));
  }
  return true;
}

void TableReader::note_decimal_mark(const std::string& cell) {
  const auto place = cell.find_first_of(".,");
  if (place == std::string::npos) return;
  if (decimal_mark_ == 0) {
    decimal_mark_ = cell[place];
    first_marked_ = cell;
    first_marked_location_ = where();
  }
  if (cell[place] != decimal_mark_) {
    throw InputError(where(), fmt::format("{} has another decimal mark than {} on line {}; save numbers without "
                                          "thousands separators",
                                          quote(cell), quote(first_marked_), first_marked_location_.line));
  }
  if (decimal_mark_ == ',' && !may_group_thousands(cell)) commas_are_ambiguous_ = false;
}

double TableReader::number(std::size_t column) {
  const std::string cell = column < cells_.size() ? cells_[column] : "";
  const auto value = parse_cell(cell);
  if (!value) {
    throw InputError(where(),
                     fmt::format("column {} {}", quote(columns_[column]),
                                 cell.empty() ? "is empty" : "holds " + quote(cell) + ", not a finite number"));
  }
  note_decimal_mark(cell);
  return *value;
}

}  // namespace decayscan
