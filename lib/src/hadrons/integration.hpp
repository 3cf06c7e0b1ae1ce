// Integrals and interpolation in one variable, in double.
#pragma once

#include <functional>
#include <vector>

#include "decayscan/kernels/estimate.hpp"

namespace decayscan {

using RealFunction = std::function<double(double)>;

/// From `from` to `to`, by Gauss and Kronrod's rule. It starts with a panel between each two of the `breaks` that lie
/// inside, and halves the worst panel until the relative error is below `tolerance`.
Estimate<double> adaptive_integral(const RealFunction& f, double from, double to, std::vector<double> breaks,
                                   double tolerance);

/// The polynomial through a function's values at the Chebyshev nodes, which do not include the ends.
class ChebyshevSeries {
 public:
  ChebyshevSeries(const RealFunction& f, double from, double to, int nodes);

  [[nodiscard]] double operator()(double x) const;
  /// The size of the last two terms.
  [[nodiscard]] double error() const;
  [[nodiscard]] bool vanishes() const;

 private:
  double middle_, half_;
  std::vector<double> coefficients_;
};

}  // namespace decayscan
