// One-loop beta functions of a general gauge theory, times 16 pi^2.
#pragma once

#include "model/lagrangian.hpp"
#include "running/field_polynomial.hpp"

namespace decayscan {

/// The derivative by ln Q of each part of a Lagrangian. That of the vevs is for Feynman gauge.
template <Real T>
struct BetaFunctions {
  std::vector<std::vector<Complex<T>>> coupling;
  FieldPolynomial<T> potential, yukawa;
  std::map<Symbol, Complex<T>> vevs;
};

template <Real T>
BetaFunctions<T> beta_functions(const Fields& fields, const Lagrangian& lagrangian,
                                const std::vector<Complex<T>>& parameters);

}  // namespace decayscan
