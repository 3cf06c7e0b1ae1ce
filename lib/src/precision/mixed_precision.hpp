// Diagrams of a wide type that are summed in double.
#pragma once

#include "diagrams/self_energy.hpp"
#include "theory/wider.hpp"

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
std::array<Estimate<Complex<T>>, kFormFactors> widened(
    const std::array<Estimate<Complex<double>>, kFormFactors>& from) {
  std::array<Estimate<Complex<T>>, kFormFactors> to;
  std::ranges::transform(from, to.begin(), [](const Estimate<Complex<double>>& z) {
    return Estimate<Complex<T>>{Complex<T>(z.value.real(), z.value.imag()), z.error};
  });
  return to;
}

template <Real T>
LoopAmplitude<T> widened(const LoopAmplitude<double>& amplitude) {
  LoopAmplitude<T> result;
  for (std::size_t b = 0; b < kColourTensors; ++b) {
    result.dispersive[b] = widened<T>(amplitude.dispersive[b]);
    result.absorptive[b] = widened<T>(amplitude.absorptive[b]);
  }
  return result;
}

/// `in_double` has the same masses as `integrals`, rounded. Couplings that cancel in double need not do so in T.
template <Real T>
class SelfEnergiesInDouble : public SelfEnergies<T> {
 public:
  using Diagrams = std::span<const Diagram<T>>;

  SelfEnergiesInDouble(const Integrals<T>& integrals, const Integrals<double>& in_double)
      : SelfEnergies<T>(integrals), in_double_(in_double, true) {}

  [[nodiscard]] SelfEnergyParts<T> on_shell(int field, int target, Diagrams diagrams) const override {
    const auto [dispersive, absorptive] = in_double_.on_shell(field, target, narrowed(diagrams).diagrams);
    return {{widened<T>(dispersive.form_factors)}, {widened<T>(absorptive.form_factors)}};
  }

  [[nodiscard]] SelfEnergy<T> slope(int field, int target, Diagrams diagrams) const override {
    return {widened<T>(in_double_.slope(field, target, narrowed(diagrams).diagrams).form_factors)};
  }

 private:
  SelfEnergies<double> in_double_;
};

}  // namespace decayscan
