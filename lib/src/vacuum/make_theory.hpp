#pragma once

#include "theory/theory.hpp"
#include "vacuum/spectrum.hpp"

namespace decayscan {

/// The model in the mass basis of `spectrum`. The model must outlive it.
template <Real T>
Theory<T> make_theory(const CompiledModel& model, Spectrum<T> spectrum);

}  // namespace decayscan
