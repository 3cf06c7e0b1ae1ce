#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace decayscan {

/// Where a user wrote something. The line counts from 1, and is 0 if there is none.
struct Location {
  std::string file;
  int line = 0;
};

/// Bad input. The message is one line: "file:line: cause".
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
  InputError(const Location& where, const std::string& cause);
};

/// "; did you mean 'X'?" with the candidate nearest to `word`, or nothing if there are no candidates.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace decayscan
