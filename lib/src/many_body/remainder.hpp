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

  /// For a row that counts as no smaller than `least_width`.
  [[nodiscard]] bool meets(double tolerance, double least_width) const {
    const double size = magnitude(width) + chains;
    return rel_error <= tolerance || rel_error * size <= tolerance * least_width;
  }
};

}  // namespace decayscan::many_body
