#pragma once

#include <fmt/format.h>

#include "model/compiled_model.hpp"
#include "point/point_failure.hpp"
#include "theory/matrix.hpp"

namespace decayscan {

/// The derivatives of the Lagrangian by each multiplet, from the values of the mass terms' coefficients.
template <Real T>
std::map<int, Estimate<Complex<T>>> tadpoles(const VertexTable& masses, const Values<T>& coefficients) {
  std::map<int, Estimate<Complex<T>>> result;
  for (const auto& entry : masses.entries[1]) result[entry.legs[0]] += coefficients[entry.coefficient];
  return result;
}

/// Sets the parameters that the model names so that the vevs are a stationary point of the tree-level potential.
/// Returns the coefficients of the mass terms there.
template <Real T>
Values<T> solve_tadpoles(const CompiledModel& model, std::vector<Complex<T>>& parameters) {
  const VertexTable& masses = model.rules.masses;
  const auto equations = [&](const Values<T>& coefficients) {
    Vector<T> result;
    for (const auto& [multiplet, t] : tadpoles(masses, coefficients))
      result.insert(result.end(), {t.value.real(), t.value.imag()});
    return result;
  };
  std::vector<std::pair<int, Complex<T>>> unknowns;
  for (const int e : model.lagrangian_elements) {
    const Element& element = model.parameters.elements()[e];
    if (element.fixed_by_tadpoles) unknowns.emplace_back(e, Complex<T>(1));
    if (element.fixed_by_tadpoles && element.complex) unknowns.emplace_back(e, Complex<T>(0, 1));
  }
  const Vector<T> constant = equations(masses.coefficients.evaluate(parameters));
  Matrix<T> jacobian(constant.size());
  for (const auto& [element, direction] : unknowns) {
    std::vector<Complex<T>> shift(parameters.size());
    shift[element] = direction;
    const Vector<T> slope = equations(masses.coefficients.variation(parameters, shift));
    if (std::ranges::all_of(slope, [](const auto& z) { return magnitude(z) == 0; })) {
      throw PointFailure(PointStatus::no_symmetry_breaking, "a vev is zero, so the tadpole equations do not fix " +
                                                                model.parameters.elements()[element].name);
    }
    for (std::size_t k = 0; k < slope.size(); ++k) jacobian[k].push_back(slope[k]);
  }
  const Vector<T> solution = solve(jacobian, constant);
  for (std::size_t k = 0; k < unknowns.size(); ++k) parameters[unknowns[k].first] -= solution[k] * unknowns[k].second;

  Values<T> coefficients = masses.coefficients.evaluate(parameters);
  double size = 0;
  for (const auto& z : constant) size = std::max(size, magnitude(z));
  for (const auto& [multiplet, t] : tadpoles(masses, coefficients)) {
    if (magnitude(t.value) <= t.error + rounding_level<T>() * size) continue;
    throw PointFailure(
        PointStatus::no_tadpole_solution,
        fmt::format("the potential is not stationary in {}, whatever the parameters under `tadpoles` are",
                    model.fields.multiplets()[multiplet].name));
  }
  return coefficients;
}

}  // namespace decayscan
