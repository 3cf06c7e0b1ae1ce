// What is the matter with a width, apart from its rounding.
#pragma once

#include "two_body/width.hpp"

namespace decayscan {

/// For a decay with a tree-level coupling: `internal_threshold`, `coulomb` and `resonant_mixing`.
template <Real T>
Flags singular_terms(const Transition<T>& transition, const WidthTerms<T>& terms);

/// For any decay.
template <Real T>
bool has_large_mass_shift(const Transition<T>& transition);

bool has_large_correction(const Channel& channel);

}  // namespace decayscan
