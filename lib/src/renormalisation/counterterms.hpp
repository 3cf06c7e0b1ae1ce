// Counter-terms of the parameters and vevs, times 16 pi^2, as vertices in the tree-level mass basis.
#pragma once

#include "model/compiled_model.hpp"
#include "theory/theory.hpp"

namespace decayscan {

template <Real T>
class Counterterms {
 public:
  /// The changes of some elements of the parameters.
  using Shifts = std::map<int, Estimate<Complex<T>>>;

  /// The coefficients of Delta. They come from the beta functions of a general gauge theory, which know nothing of
  /// the diagrams that they check, except for the parameters in `replaced`.
  static Counterterms divergent(const CompiledModel& model, const Spectrum<T>& spectrum, const Shifts& replaced = {});
  static Counterterms finite(const CompiledModel& model, const Spectrum<T>& spectrum, const Shifts& shifts);

  /// The term of the Lagrangian that is linear in a field.
  [[nodiscard]] const Estimate<Complex<T>>& linear(int field) const { return linear_[field]; }
  /// As VertexTable's mass terms.
  [[nodiscard]] std::span<const Vertex<T>> bilinear(int a, int b) const { return with_legs<T>(bilinear_, a, b); }
  [[nodiscard]] std::span<const Vertex<T>> cubic(int x, int a, int b) const { return with_legs<T>(cubic_[x], a, b); }

 private:
  Counterterms(const FeynmanRules& rules, const Spectrum<T>& spectrum, const Values<T>& shifts);

  Values<T> linear_;
  std::vector<Vertex<T>> bilinear_;
  std::vector<std::vector<Vertex<T>>> cubic_;
};

}  // namespace decayscan
