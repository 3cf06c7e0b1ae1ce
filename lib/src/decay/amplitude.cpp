#include "decay/amplitude.hpp"

#include <algorithm>

namespace decayscan {
namespace {

template <Real T>
using Weights = std::array<std::array<Estimate<Complex<T>>, kMaxWeights>, kColourTensors>;

template <Real T>
void add_weights(const Diagram<T>& diagram, Weights<T>& weights) {
  const auto& vertices = diagram.vertices;
  const std::size_t count = std::ranges::find(vertices, nullptr) - vertices.begin();
  Estimate<Complex<T>> product;
  const std::array<std::uint8_t, 3>* product_of = nullptr;
  for (const GenericDiagram::Term& term : diagram.generic->terms) {
    if (product_of == nullptr || *product_of != term.structure) {
      product_of = &term.structure;
      product = vertices[0]->coefficient[term.structure[0]];
      for (std::size_t k = 1; k < count && product.error != 0; ++k) {
        const auto& coefficient = vertices[k]->coefficient[term.structure[k]];
        product = coefficient.error == 0 ? coefficient : product * coefficient;
      }
    }
    if (product.error == 0) continue;
    for (std::size_t b = 0; b < kColourTensors; ++b) {
      if (diagram.factor[b] != 0)
        weights[b][term.weight] += scaled(product, term.sign > 0 ? diagram.factor[b] : T(-diagram.factor[b]));
    }
  }
}

/// Adds the terms to `sum`. A weight that cancels is left out, since its coefficient may be infinite.
template <Real T>
void add_terms(const GenericDiagram& generic, const Weights<T>& weights, const Coefficients<T>& coefficients,
               Amplitude<T>& sum) {
  for (std::size_t b = 0; b < kColourTensors; ++b) {
    for (std::size_t w = 0; w < generic.weights.size(); ++w) {
      const auto [form_factor, coefficient] = generic.weights[w];
      if (!is_negligible(weights[b][w])) sum[b][form_factor] += weights[b][w] * coefficients[coefficient];
    }
  }
}

}  // namespace

template <Real T>
LoopAmplitude<T> sum_diagrams(const Theory<T>& theory, std::span<const int> legs, std::span<const Diagram<T>> diagrams,
                              const std::function<void(const Diagram<T>&, IntegralParts<T>&)>& load) {
  LoopAmplitude<T> sum;
  LoopMasses<T> masses;
  for (std::size_t k = 0; k < legs.size(); ++k) masses.leg[k] = theory.mass(legs[k]);
  IntegralParts<T> integrals;
  Weights<T> weights;
  Coefficients<T> coefficients;
  const Diagram<T>* loaded = nullptr;
  for (auto next = diagrams.begin(); next != diagrams.end();) {
    const Diagram<T>& first = *next;
    const GenericDiagram& generic = *first.generic;
    for (auto& list : weights) std::fill_n(list.begin(), generic.weights.size(), Estimate<Complex<T>>{});
    for (; next != diagrams.end() && next->generic == &generic && next->masses == first.masses; ++next)
      add_weights(*next, weights);
    const auto cancels = [&](const auto& list) {
      return std::all_of(list.begin(), list.begin() + generic.weights.size(),
                         [](const auto& w) { return is_negligible(w); });
    };
    if (std::ranges::all_of(weights, cancels)) continue;

    if (loaded == nullptr || loaded->masses != first.masses || loaded->generic->topology != generic.topology) {
      loaded = &first;
      load(first, integrals);
      for (std::size_t k = 0; k < masses.line.size(); ++k) masses.line[k] = theory.spectrum().masses[first.masses[k]];
    }
    kinematic_coefficients(generic, masses, integrals.real, coefficients);
    add_terms(generic, weights, coefficients, sum.dispersive);
    if (!integrals.absorptive) continue;
    kinematic_coefficients(generic, masses, integrals.imaginary, coefficients);
    add_terms(generic, weights, coefficients, sum.absorptive);
  }
  return sum;
}

template <Real T>
LoopAmplitude<T> vertex_correction(const Integrals<T>& integrals, const Legs& legs, const Plan<T>& plan) {
  const LoopAmplitude<T> sum =
      sum_diagrams<T>(integrals.theory(), legs, plan.diagrams, [&](const Diagram<T>& d, IntegralParts<T>& result) {
        const Topology topology = d.generic->topology;
        if (topology == Topology::triangle) {
          integrals.triangle(legs, d.masses, result);
        } else {
          integrals.bubble(legs[static_cast<int>(topology) - static_cast<int>(Topology::bubble0)], d.masses, result);
        }
      });
  LoopAmplitude<T> result;
  add(result.dispersive, sum.dispersive, loop_factor<T>());
  add(result.absorptive, sum.absorptive, loop_factor<T>());
  return result;
}

#define INSTANTIATE(T)                                                                                        \
  template LoopAmplitude<T> sum_diagrams(const Theory<T>&, std::span<const int>, std::span<const Diagram<T>>, \
                                         const std::function<void(const Diagram<T>&, IntegralParts<T>&)>&);   \
  template LoopAmplitude<T> vertex_correction(const Integrals<T>&, const Legs&, const Plan<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
