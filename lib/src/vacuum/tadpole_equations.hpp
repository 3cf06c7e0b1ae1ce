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

/// The tadpoles as a linear function of the parameters that the model names. Each multiplet has one equation for
/// the real part and one for the imaginary part.
template <Real T>
class TadpoleEquations {
 public:
  TadpoleEquations(const CompiledModel& model, const std::vector<Complex<T>>& parameters)
      : masses_(model.rules.masses) {
    for (const auto& [multiplet, t] : tadpoles(masses_, Values<T>(masses_.coefficients.size())))
      multiplets_.push_back(multiplet);
    jacobian_.resize(size());
    for (const int e : model.lagrangian_elements) {
      const Element& element = model.parameters.elements()[e];
      if (element.fixed_by_tadpoles) add_unknown(e, Complex<T>(1), element.name, parameters);
      if (element.fixed_by_tadpoles && element.complex) add_unknown(e, Complex<T>(0, 1), element.name, parameters);
    }
  }

  [[nodiscard]] std::size_t size() const { return 2 * multiplets_.size(); }
  [[nodiscard]] int multiplet(std::size_t equation) const { return multiplets_[equation / 2]; }

  [[nodiscard]] Vector<T> values(const Values<T>& coefficients) const {
    Vector<T> result;
    for (const auto& [multiplet, t] : tadpoles(masses_, coefficients))
      result.insert(result.end(), {t.value.real(), t.value.imag()});
    return result;
  }

  /// The changes of elements that cancel these values of the equations, as far as they can be cancelled.
  [[nodiscard]] std::vector<std::pair<int, Complex<T>>> cancel(const Vector<T>& sources) const {
    auto changes = unknowns_;
    const Vector<T> solution = solve(jacobian_, sources);
    for (std::size_t k = 0; k < changes.size(); ++k) changes[k].second *= -solution[k];
    return changes;
  }

 private:
  void add_unknown(int element, const Complex<T>& direction, const std::string& name,
                   const std::vector<Complex<T>>& parameters) {
    Values<T> shift(parameters.size());
    shift[element].value = direction;
    const Vector<T> slope = values(masses_.coefficients.variation(parameters, shift));
    if (std::ranges::all_of(slope, [](const auto& z) { return magnitude(z) == 0; })) {
      throw PointFailure(PointStatus::no_symmetry_breaking,
                         "a vev is zero, so the tadpole equations do not fix " + name);
    }
    for (std::size_t k = 0; k < slope.size(); ++k) jacobian_[k].push_back(slope[k]);
    unknowns_.emplace_back(element, direction);
  }

  const VertexTable& masses_;
  std::vector<int> multiplets_;
  std::vector<std::pair<int, Complex<T>>> unknowns_;
  Matrix<T> jacobian_;
};

/// Sets the parameters that the model names so that the vevs are a stationary point of the tree-level potential.
/// Returns the coefficients of the mass terms there.
template <Real T>
Values<T> solve_tadpoles(const CompiledModel& model, std::vector<Complex<T>>& parameters) {
  const VertexTable& masses = model.rules.masses;
  for (const int e : model.lagrangian_elements) {
    if (model.parameters.elements()[e].fixed_by_tadpoles) parameters[e] = Complex<T>();
  }
  const TadpoleEquations<T> equations(model, parameters);
  const Vector<T> constant = equations.values(masses.coefficients.evaluate(parameters));
  for (const auto& [element, change] : equations.cancel(constant)) parameters[element] += change;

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
