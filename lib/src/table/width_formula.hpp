// The width that totals and ratios use.
//
// With the tree-level amplitude T, and the one-loop amplitude L after real emission has cancelled its IR logarithms,
//
//   width = |T|^2 + 2 Re(T* L) + g |L|^2,
//
// where g rises from 0 to 1 as |L| / |T| goes through cuts::kSquaredLoop. So it is `nlo` where the correction is
// small, never negative, and the squared one-loop amplitude where the tree-level coupling vanishes.
#pragma once

#include "two_body/width.hpp"

namespace decayscan {

/// The mean of a decay and its conjugate, and what the decay itself adds to that.
template <Real T>
struct BestWidth {
  Estimate<T> mean, cp_odd;
  /// Whether double logarithms have made it go back towards `lo`.
  bool is_damped = false;
};

/// |L|^2
template <Real T>
Estimate<T> squared_loop(const WidthTerms<T>& terms);

template <Real T>
BestWidth<T> best_width(const Transition<T>& transition, const WidthTerms<T>& terms);

/// The squared length of the product of the three states, whose overlap with others is not part of a unitary mixing.
template <Real T>
T norm_of_states(const Transition<T>& transition) {
  T norm = 1;
  for (const int leg : transition.decay.legs) norm += transition.theory.external(leg).overlap_sq;
  return norm;
}

}  // namespace decayscan
