#include "decayscan/error.hpp"

#include <algorithm>
#include <cctype>

namespace decayscan {
namespace {

std::string prefix(const Location& where) {
  if (where.file.empty()) return "";
  return where.file + (where.line > 0 ? ":" + std::to_string(where.line) : "") + ": ";
}

/// Levenshtein distance in which a change of case costs half an edit.
int edit_distance(std::string_view a, std::string_view b) {
  std::vector<int> row(b.size() + 1);
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = 2 * static_cast<int>(j);
  for (const unsigned char x : a) {
    int diagonal = row[0];
    row[0] += 2;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const auto y = static_cast<unsigned char>(b[j]);
      const int change = static_cast<int>(x != y) + static_cast<int>(std::tolower(x) != std::tolower(y));
      const int best = std::min({diagonal + change, row[j] + 2, row[j + 1] + 2});
      diagonal = row[j + 1];
      row[j + 1] = best;
    }
  }
  return row.back();
}

/// A cause may quote what a user has written.
std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, ' ');
  return text;
}

}  // namespace

InputError::InputError(const Location& where, const std::string& cause)
    : std::runtime_error(one_line(prefix(where) + cause)) {}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  if (candidates.empty()) return "";
  const std::string_view start = word.substr(0, 100);
  const auto nearest = std::ranges::min_element(candidates, {}, [&](const auto& c) { return edit_distance(start, c); });
  return "; did you mean '" + *nearest + "'?";
}

}  // namespace decayscan
