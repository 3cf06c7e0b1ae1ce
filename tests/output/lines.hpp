// Looks into a program's text.
#pragma once

#include <sstream>

#include "decayscan/io/text.hpp"

namespace decayscan {

using Words = std::vector<std::string>;

/// The words of the first line that has `part`.
inline Words line_with(const std::string& text, const std::string& part) {
  std::istringstream lines(text);
  std::string line;
  while (std::getline(lines, line) && line.find(part) == std::string::npos) continue;
  const std::vector<std::string_view> found = words(line);
  return {found.begin(), found.end()};
}

inline std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto place = text.find(part); place != std::string::npos; place = text.find(part, place + 1)) ++count;
  return count;
}

}  // namespace decayscan
