// The blocks of an SLHA file, to be edited and written in a form that strict readers accept.
#pragma once

#include "document.hpp"

namespace decayscan {

class BlockEditor {
 public:
  /// Joins the pieces of each block.
  explicit BlockEditor(const std::vector<SlhaSection>& blocks);

  /// Adds the entry, and its block if need be, or replaces it unless it has this value.
  void set(const std::string& address, double value, const std::string& comment);
  void remove(const std::string& address);
  void remove_block(const std::string& name);
  /// Does nothing if there is no such block.
  void set_scale(const std::string& name, double scale);

  [[nodiscard]] std::string text() const;

 private:
  std::vector<SlhaSection> blocks_;
};

/// An indented line with its numbers as C writes them, or a comment if the line is no data.
std::string data_line(const SlhaLine& line);
std::string comment_line(const SlhaLine& line);

}  // namespace decayscan
