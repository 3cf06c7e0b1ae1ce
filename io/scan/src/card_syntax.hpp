// A card as it is written, before any file that it names has been opened.
#pragma once

#include "decayscan/io/scan/card.hpp"

namespace decayscan::scan {

struct Word {
  std::string text;
  Location where;
};

struct CardSyntax {
  Word model, base;
  Sampling sampling;
  /// Of a grid, random or Sobol scan.
  Index points = 0;
  RowSource rows;
  Overrides options;
  std::string scheme;
  std::vector<Word> parents;
  /// Each a parent, then its daughters.
  std::vector<std::vector<Word>> channels;
};

CardSyntax parse_card(const TextFile& file);

}  // namespace decayscan::scan
