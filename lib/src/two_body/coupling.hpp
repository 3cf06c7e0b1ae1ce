#pragma once

#include "external/rotation.hpp"
#include "two_body/u_factor_artefacts.hpp"

namespace decayscan {

/// If not, the decay is loop-induced.
template <Real T>
bool has_tree_coupling(const Theory<T>& theory, const Decay& decay, const LoopOptions& options) {
  const auto [x, y, z] = decay.legs;
  if (is_radiative(theory, decay)) return false;
  if (options.has_paper_mixing()) return !theory.cubic(x, y, z).empty() || borrows_coupling(theory, decay.legs);
  return !vanishes(tree_amplitude(theory, decay.legs));
}

}  // namespace decayscan
