#pragma once

#include <tuple>
#include <vector>

namespace decayscan {

/// Pairs each row of a square table with a column, the largest overlaps first. Returns the column of each row.
inline std::vector<int> match_by_overlap(const std::vector<std::vector<double>>& overlaps) {
  constexpr double kTie = 1e-9;
  const int size = static_cast<int>(overlaps.size());
  std::vector<int> columns(size, -1);
  std::vector<bool> taken(size);
  for (int round = 0; round < size; ++round) {
    std::tuple<double, int, int> best{-1, -1, -1};
    for (int row = 0; row < size; ++row) {
      for (int column = 0; column < size; ++column) {
        if (columns[row] >= 0 || taken[column]) continue;
        if (std::get<1>(best) < 0 || overlaps[row][column] > std::get<0>(best) + kTie)
          best = {overlaps[row][column], row, column};
      }
    }
    const auto [overlap, row, column] = best;
    columns[row] = column;
    taken[column] = true;
  }
  return columns;
}

}  // namespace decayscan
