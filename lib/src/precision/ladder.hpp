// The steps from double to quad.
#pragma once

#include "evaluation.hpp"

namespace decayscan {

struct PointRequest {
  const CompiledModel& model;
  const PointMap& map;
  std::span<const double> values;
  const RunOptions& options;
  /// Null for MSbar or DRbar.
  const Scheme* scheme;
  const Selection& selection;
  Precision precision;
  double tolerance;
};

/// The particles and channels of a point, each from the cheapest step that meets the tolerance, or else `unstable`.
/// Throws PointFailure.
PointResult climb_precisions(const PointRequest& request);

}  // namespace decayscan
