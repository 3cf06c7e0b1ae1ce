// The tree-level width into one final state, apart from the chains of decays that rows with fewer bodies hold:
//
//   Gamma(A -> x y z) - sum_R Gamma(A -> x R) BR(R -> y z)
#pragma once

#include "decayscan/result.hpp"

namespace decayscan::many_body {

struct Remainder {
  Quad width = 0;
  /// The chains that are taken out.
  double chains = 0;
  /// Relative to |width| + chains.
  double rel_error = 0;
  Precision precision = Precision::double_precision;

  /// The largest size that its error allows.
  [[nodiscard]] double most() const { return magnitude(width) + rel_error * (magnitude(width) + chains); }
};

}  // namespace decayscan::many_body
