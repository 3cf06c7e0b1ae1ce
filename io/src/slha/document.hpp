// An SLHA file as its lines, with their comments: what the reader and the writer share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "decayscan/input.hpp"

namespace decayscan {

struct SlhaLine {
  /// Trimmed and without the comment; empty for a line that has nothing else.
  std::string text{};
  /// What follows the '#'.
  std::string comment{};
  int number = 0;
  /// In a block, unless the line is broken: the entry's address, and the text after its indices.
  std::string address{}, value{};
};

struct SlhaSection {
  /// A block's name in upper case with the header's indices, as in "QNUMBERS.25"; else the keyword.
  std::string name{};
  std::optional<double> scale{};
  bool broken_header = false;
  SlhaLine header{};
  std::vector<SlhaLine> lines{};
};

struct SlhaDocument {
  std::string source;
  /// What stands above the first section.
  std::vector<SlhaLine> preamble;
  /// Of a block that comes at several scales, only the scale that is used.
  std::vector<SlhaSection> blocks;
  /// DECAY, DECAY1L, XSECTION and what follows an XML tag.
  std::vector<SlhaSection> tables;
  std::vector<std::string> notes;
};

/// Throws InputError for what is not SLHA.
SlhaDocument parse_document(const std::string& text, const std::string& source);

Input to_input(const SlhaDocument& document);

}  // namespace decayscan
