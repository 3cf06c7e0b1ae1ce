// The counter-terms of the parameters and vevs, as coefficients of Delta / (16 pi^2), in the tree-level mass basis.
// They come from the beta functions of a general gauge theory and know nothing of the diagrams that they check.
#pragma once

#include "theory/theory.hpp"

namespace decayscan {

template <Real T>
class Counterterms {
 public:
  Counterterms(const CompiledModel& model, const Spectrum<T>& spectrum);

  /// As VertexTable's mass terms.
  [[nodiscard]] std::span<const Vertex<T>> bilinear(int a, int b) const { return with_legs<T>(bilinear_, a, b); }
  [[nodiscard]] std::span<const Vertex<T>> cubic(int x, int a, int b) const { return with_legs<T>(cubic_[x], a, b); }

 private:
  std::vector<Vertex<T>> bilinear_;
  std::vector<std::vector<Vertex<T>>> cubic_;
};

}  // namespace decayscan
