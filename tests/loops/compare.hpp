// Comparing integrals with better ones, and checking their error estimates.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "decayscan/kernels/three_point.hpp"

namespace decayscan::testing {

template <Real T>
using Integrals = std::vector<Integral<T>>;

template <Real T>
Integrals<T> list(const ThreePoint<T>& c) {
  return {c.c0, c.c1, c.c2, c.c00, c.c11, c.c12, c.c22};
}

template <Real T>
Integrals<T> list(const TwoPoint<T>& b, const TwoPointDerivative<T>& d) {
  return {b.b0, b.b1, b.b00, b.b11, d.db0, d.db1, d.db00};
}

template <Real T>
Integrals<T> list(const TwoPointSlope<T>& slope) {
  return {slope.b0, slope.b1};
}

template <Real T>
bool is_nan(const Integral<T>& integral) {
  return std::isnan(magnitude(integral.value));
}

/// The worst of a set of integrals. A NaN on one side only counts as infinitely wrong.
struct Deviation {
  double error = 0;     ///< relative to the value
  double estimate = 0;  ///< relative to the value
  double ratio = 0;     ///< the error over the sum of both sides' estimates
};

template <Real T, Real Exact>
Deviation deviation(const Integrals<T>& found, const Integrals<Exact>& exact) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Deviation worst;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (is_nan(found[i]) != is_nan(exact.at(i))) return {infinity, infinity, infinity};
    if (is_nan(found[i])) continue;
    const double error = magnitude(Complex<Exact>(found[i].value.real(), found[i].value.imag()) - exact[i].value);
    const double size = std::max(magnitude(exact[i].value), std::numeric_limits<double>::min());
    worst.error = std::max(worst.error, error / size);
    worst.estimate = std::max(worst.estimate, found[i].error / size);
    if (error != 0) worst.ratio = std::max(worst.ratio, error / (found[i].error + exact[i].error));
  }
  return worst;
}

}  // namespace decayscan::testing
