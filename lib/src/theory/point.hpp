#pragma once

#include <vector>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

/// The values of a model's parameters, at their scale.
template <Real T>
struct Point {
  /// By element. Those that the Lagrangian lacks, or the tadpoles fix, are 0.
  std::vector<Complex<T>> parameters;
  T scale;
  bool codes_by_mass = true;
};

}  // namespace decayscan
