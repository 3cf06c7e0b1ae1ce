// Which three- and four-body widths of a parent are computed.
#pragma once

#include "many_body/candidates.hpp"
#include "many_body/rows.hpp"

namespace decayscan::many_body {

struct Wishes {
  /// Every open three-body channel, however small.
  bool all = false;
  /// Final states of three or four bodies that are wanted however small they are.
  std::vector<Final> named{};
  double tolerance = 0;

  /// Whether no small channel is asked for.
  [[nodiscard]] bool picks() const { return !all && named.empty(); }
};

struct Found {
  std::vector<Row> rows;
  /// The bound on the rest.
  double omitted = 0;
  /// No row's error is judged against less than this.
  double least_width = 0;
};

/// Computes the candidates by descending bound, until they fall below a share of the width that is known by then.
template <Real T>
Found find_rows(const CandidateSearch<T>& search, int parent, double known_width, const Wishes& wishes);

}  // namespace decayscan::many_body
