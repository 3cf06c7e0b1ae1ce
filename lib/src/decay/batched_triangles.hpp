// The quick way through the triangles of a vertex in double.
#pragma once

#include "decay/amplitude.hpp"

namespace decayscan {

/// 16 pi^2 times the finite part of the triangles that a TriangleBatch gets right. The other diagrams go to `rest`.
///
/// Right means to kAccuracy, or else with errors that add up to no more than `allowed`, in form_factor_units().
LoopAmplitude<double> batched_triangles(const Integrals<double>& integrals, const Legs& legs,
                                        std::span<const Diagram<double>> diagrams, double allowed,
                                        std::vector<Diagram<double>>& rest);

}  // namespace decayscan
