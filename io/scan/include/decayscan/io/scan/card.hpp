// Scan cards.
#pragma once

#include <optional>

#include "decayscan/scan/sampler.hpp"

namespace decayscan::scan {

/// Where the rows of a table scan or the names of a files scan come from.
struct RowSource {
  Location where;
  std::string table;
  /// The group of an HDF5 table.
  std::string group = "/";
  /// The table's columns to read, as the file spells them.
  std::vector<std::string> columns;
  /// Paths or patterns, relative to `folder`.
  std::vector<std::string> files;
  std::string folder;
};

struct Card {
  /// For a table or files, the number of points and the fingerprint are completed by copy_rows().
  Definition definition;
  Sampling sampling;
  RowSource rows;
};

/// The command line's options, which win over the card's.
struct Overrides {
  std::optional<Precision> precision;
  std::optional<double> tolerance;
};

/// Reads a card, its model and its base file. Throws InputError for anything that would spoil every point.
Card read_card(const std::string& path, const Overrides& overrides = {});

}  // namespace decayscan::scan
