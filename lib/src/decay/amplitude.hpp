// Sums of diagrams.
#pragma once

#include "decay/integrals.hpp"

namespace decayscan {

/// Form factors, for each colour tensor of the external legs.
template <Real T>
using Amplitude = std::array<std::array<Estimate<Complex<T>>, kFormFactors>, kColourTensors>;

/// The parts from the real and from the imaginary parts of the integrals; couplings stay complex in both.
/// The amplitude is dispersive + i absorptive, and that of the antiparticles has each part conjugated.
template <Real T>
struct LoopAmplitude {
  Amplitude<T> dispersive{}, absorptive{};
};

template <Real T>
T loop_factor() {
  return 1 / (16 * pi<T>() * pi<T>());
}

template <Real T>
void add(Amplitude<T>& sum, const Amplitude<T>& term, const T& factor = T(1)) {
  for (std::size_t b = 0; b < sum.size(); ++b) {
    for (std::size_t k = 0; k < sum[b].size(); ++k) sum[b][k] += scaled(term[b][k], factor);
  }
}

template <Real T>
void add(LoopAmplitude<T>& sum, const LoopAmplitude<T>& term, const T& factor = T(1)) {
  add(sum.dispersive, term.dispersive, factor);
  add(sum.absorptive, term.absorptive, factor);
}

/// The sum of the sizes of the form factors, each in its own unit.
template <Real T>
Estimate<double> size_of(const Amplitude<T>& amplitude, const std::array<double, kFormFactors>& units) {
  Estimate<double> sum;
  for (const auto& form_factors : amplitude) {
    for (std::size_t k = 0; k < units.size() && units[k] != 0; ++k)
      sum += {magnitude(form_factors[k].value) / units[k], form_factors[k].error / units[k]};
  }
  return sum;
}

/// The amplitude of some vertices with the same legs.
template <Real T>
Amplitude<T> amplitude_of(std::span<const Vertex<T>> vertices) {
  Amplitude<T> result{};
  for (const Vertex<T>& v : vertices) std::copy_n(v.coefficient.begin(), 2, result[basis_index(v.colour)].begin());
  return result;
}

template <Real T>
using Loader = std::function<void(const Diagram<T>&, IntegralParts<T>&)>;

/// 16 pi^2 times the sum of the diagrams, which have the same target. `legs` are the external masses, and `load`
/// supplies a diagram's integrals. It is not called for diagrams whose couplings cancel, and must not call this
/// function. With `keep_cancelled` such diagrams count, with their errors.
template <Real T>
LoopAmplitude<T> sum_diagrams(const Theory<T>& theory, const std::array<Mass<T>, 3>& legs,
                              std::span<const Diagram<T>> diagrams, const Loader<T>& load, bool keep_cancelled = false);

/// The form factors of a self-energy.
template <Real T>
using SelfEnergy = std::array<Estimate<Complex<T>>, kFormFactors>;

/// The dispersive part at any p^2.
template <Real T>
SelfEnergy<T> self_energy_at(const Integrals<T>& integrals, const Estimate<T>& p_sq,
                             std::span<const Diagram<T>> diagrams);

/// The change of the Lagrangian's bilinear terms when the vevs are held at the minimum of the one-loop potential.
template <Real T>
std::vector<Vertex<T>> tadpole_shifts(const Integrals<T>& integrals);

/// The one-particle irreducible correction to a vertex. To save time its integrals may add an error of about `allowed`,
/// in the units of VertexDiagrams.
template <Real T>
LoopAmplitude<T> vertex_correction(const Integrals<T>& integrals, const Legs& legs, const Plan<T>& plan,
                                   double allowed = 0);

}  // namespace decayscan
