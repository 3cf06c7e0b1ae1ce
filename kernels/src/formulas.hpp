// The generic diagrams as types, for code that is compiled once for each.
#pragma once

#include <utility>

#include "decayscan/kernels/generic_diagram.hpp"

namespace decayscan {

#include "generated/generic_diagrams.inc"

/// The array of make(Formula<n>()), by the number n.
template <class Make>
constexpr auto for_all_formulas(const Make& make) {
  return [&]<int... numbers>(std::integer_sequence<int, numbers...>) { return std::array{make(Formula<numbers>())...}; }
  (std::make_integer_sequence<int, kFormulas>());
}

}  // namespace decayscan
