// The quick way through the triangles of a vertex in double.
#pragma once

#include "diagrams/diagram_sum.hpp"

namespace decayscan {

/// What may take the place of kAccuracy.
struct Tolerance {
  /// For the sum of the triangles' errors, in form_factor_units().
  double absolute = 0;
  /// For each integral.
  double relative = 0;
};

/// 16 pi^2 times the finite part of the regular triangles. Their integrals come from a TriangleBatch where its errors
/// allow that. Bubbles and singular or rare triangles go to `rest`.
LoopAmplitude<double> batched_triangles(const Integrals<double>& integrals, const Legs& legs,
                                        std::span<const Diagram<double>> diagrams, Tolerance tolerance,
                                        std::vector<Diagram<double>>& rest);

}  // namespace decayscan
