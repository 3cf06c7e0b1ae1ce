// The three- and four-body rows of one parent, while they are put together.
#pragma once

#include <algorithm>

#include "many_body/remainder.hpp"
#include "many_body/tree_level.hpp"

namespace decayscan::many_body {

struct Row {
  Final state;
  Remainder remainder;
  /// How much of it counts, and what gluons and hadrons multiply it by.
  double weight = 1, strong_factor = 1;
  Quad width = 0;
  Flags flags{};
};

/// In ascending order.
template <Real T>
std::vector<int> daughter_codes(const TreeLevel<T>& tree, const Final& state) {
  std::vector<int> codes;
  codes.reserve(state.daughters.size());
  for (const int f : state.daughters) codes.push_back(tree.body(f).code);
  std::ranges::sort(codes);
  return codes;
}

/// Null if the parent has no such row.
template <Real T>
Channel* two_body_row(const TreeLevel<T>& tree, std::span<Channel> rows, int first, int second) {
  const auto [low, high] = std::minmax(tree.body(first).code, tree.body(second).code);
  const auto found = std::ranges::find(rows, std::array{low, high}, &Channel::daughters);
  return found == rows.end() ? nullptr : &*found;
}

/// A width that a negative remainder can be taken from, and its part in that remainder.
struct Source {
  Quad* width;
  double part;
  /// What loops have left of it, and so of the remainder that belongs to it.
  double survival = 1;
};

inline Source source_of(Channel& row, double part) {
  return {&row.width, part, row.width < row.lo ? static_cast<double>(row.width / row.lo) : 1};
}

/// No width falls below 0.
inline void take_from(std::span<const Source> sources, double amount) {
  double sum = 0;
  for (const Source& source : sources) sum += source.part;
  for (const auto& [width, part, survival] : sources) {
    if (part > 0) *width = std::max<Quad>(*width - amount * survival * part / sum, 0);
  }
}

}  // namespace decayscan::many_body
