// Diagrams of a wide type that are summed in double.
#pragma once

#include "decay/amplitude.hpp"
#include "theory/guard.hpp"

namespace decayscan {

/// With copies of their vertices' coefficients.
template <Real T>
Plan<double> narrowed(std::span<const Diagram<T>> diagrams) {
  Plan<double> result;
  std::vector<Vertex<double>>& vertices = result.quartics.emplace_back();
  vertices.reserve(3 * diagrams.size());
  result.diagrams.reserve(diagrams.size());
  for (const Diagram<T>& d : diagrams) {
    Diagram<double>& diagram = result.diagrams.emplace_back(
        Diagram<double>{d.generic, {}, d.masses, d.target, {narrow<double>(d.factor[0]), narrow<double>(d.factor[1])}});
    for (std::size_t k = 0; k < 3 && d.vertices[k] != nullptr; ++k) {
      Vertex<double>& vertex = vertices.emplace_back();
      for (std::size_t s = 0; s < vertex.coefficient.size(); ++s) {
        const auto& [value, error] = d.vertices[k]->coefficient[s];
        if (error != 0) vertex.coefficient[s] = rounded(narrow<double>(value), error);
      }
      diagram.vertices[k] = &vertex;
    }
  }
  return result;
}

template <Real T>
LoopAmplitude<T> widened(const LoopAmplitude<double>& amplitude) {
  const auto wide = [](const Estimate<Complex<double>>& z) {
    return Estimate<Complex<T>>{Complex<T>(z.value.real(), z.value.imag()), z.error};
  };
  LoopAmplitude<T> result;
  for (std::size_t b = 0; b < kColourTensors; ++b) {
    std::ranges::transform(amplitude.dispersive[b], result.dispersive[b].begin(), wide);
    std::ranges::transform(amplitude.absorptive[b], result.absorptive[b].begin(), wide);
  }
  return result;
}

}  // namespace decayscan
