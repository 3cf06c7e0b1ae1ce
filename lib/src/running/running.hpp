// One-loop running of a model's own parameters.
#pragma once

#include "point/point_map.hpp"
#include "running/beta_functions.hpp"

namespace decayscan {

/// 16 pi^2 times the derivative of each element by ln Q. What the running generates beyond the terms of the model
/// file has no parameter and is left out.
template <Real T>
std::vector<Complex<T>> parameter_betas(const CompiledModel& model, const std::vector<Complex<T>>& parameters,
                                        const BetaFunctions<T>& beta);

/// The same point at `factor` times its scale, for factors of order one.
Point<double> run_to_scale(const CompiledModel& model, Point<double> point, double factor);

}  // namespace decayscan
