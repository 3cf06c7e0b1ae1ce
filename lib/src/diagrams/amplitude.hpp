// The form factors of a vertex: the M_i of the paper's eqs. (2.3) to (2.8), in the basis of process.hpp.
#pragma once

#include "diagrams/plan.hpp"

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

/// M^V and M^W of the paper's eq. (2.12).
template <Real T>
struct Correction {
  /// `wave` includes the counter-terms.
  LoopAmplitude<T> vertex, wave;

  [[nodiscard]] LoopAmplitude<T> total() const {
    LoopAmplitude<T> sum = vertex;
    add(sum, wave);
    return sum;
  }
};

template <Real T>
void add(Correction<T>& sum, const Correction<T>& term, const T& factor = T(1)) {
  add(sum.vertex, term.vertex, factor);
  add(sum.wave, term.wave, factor);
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

/// Whether no form factor can be told from zero.
template <Real T>
bool vanishes(const Amplitude<T>& amplitude) {
  return std::ranges::all_of(amplitude, [](const auto& form_factors) {
    return std::ranges::all_of(form_factors, [](const auto& entry) { return is_negligible(entry); });
  });
}

/// The amplitude of some vertices with the same legs.
template <Real T>
Amplitude<T> amplitude_of(std::span<const Vertex<T>> vertices) {
  Amplitude<T> result{};
  for (const Vertex<T>& v : vertices) std::copy_n(v.coefficient.begin(), 2, result[basis_index(v.colour)].begin());
  return result;
}

/// M^T of the paper's eqs. (2.9) to (2.11), for tree-level fields.
template <Real T>
Amplitude<T> coupling(const Theory<T>& theory, const Legs& legs) {
  return amplitude_of(theory.cubic(legs[0], legs[1], legs[2]));
}

template <Real T>
Masses<T> tree_masses(const Theory<T>& theory, const std::array<int, 3>& fields) {
  return {theory.mass(fields[0]).mass.value, theory.mass(fields[1]).mass.value, theory.mass(fields[2]).mass.value};
}

template <Real T>
Masses<T> external_masses(const Theory<T>& theory, const std::array<int, 3>& fields) {
  const auto mass = [&](int k) { return theory.external(fields[k]).mass.mass.value; };
  return {mass(0), mass(1), mass(2)};
}

}  // namespace decayscan
