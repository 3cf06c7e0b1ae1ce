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
LoopAmplitude<T> sum_diagrams(const Theory<T>& theory, const std::array<Mass<T>, 3>& legs,
                              std::span<const Diagram<T>> diagrams, const Loader<T>& load) {
  LoopAmplitude<T> sum;
  LoopMasses<T> masses{legs, {}};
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
  const Theory<T>& theory = integrals.theory();
  const LoopAmplitude<T> sum = sum_diagrams<T>(
      theory, {theory.mass(legs[0]), theory.mass(legs[1]), theory.mass(legs[2])}, plan.diagrams,
      [&](const Diagram<T>& d, IntegralParts<T>& result) {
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

template <Real T>
SelfEnergy<T> self_energy_at(const Integrals<T>& integrals, const Estimate<T>& p_sq,
                             std::span<const Diagram<T>> diagrams) {
  const auto load = [&](const Diagram<T>& d, IntegralParts<T>& result) {
    if (d.generic->topology != Topology::self_energy) return integrals.seagull(d.masses, result);
    integrals.bubble_at(p_sq, d.masses, result);
    result.absorptive = false;
  };
  SelfEnergy<T> sum = sum_diagrams<T>(integrals.theory(), {Mass<T>{}, Mass<T>{{}, p_sq}}, diagrams, load).dispersive[0];
  for (auto& form_factor : sum) form_factor = scaled(form_factor, loop_factor<T>());
  return sum;
}

template <Real T>
std::vector<Vertex<T>> tadpole_shifts(const Integrals<T>& integrals) {
  const Theory<T>& theory = integrals.theory();
  Values<T> tadpoles(theory.size());
  for (int f = 0; f < theory.size(); ++f) {
    const Field<T>& field = theory.field(f);
    if (field.spin != Spin::scalar || field.colour != Colour::singlet || theory.parities(f) != 0) continue;
    const auto tadpole = self_energy_at<T>(integrals, {}, plan_tadpole(theory, f).diagrams)[0];
    if (!is_negligible(tadpole)) tadpoles[f] = tadpole;
  }
  return theory.mass_shifts(tadpoles);
}

#define INSTANTIATE(T)                                                                                                 \
  template LoopAmplitude<T> sum_diagrams(const Theory<T>&, const std::array<Mass<T>, 3>&, std::span<const Diagram<T>>, \
                                         const Loader<T>&);                                                            \
  template SelfEnergy<T> self_energy_at(const Integrals<T>&, const Estimate<T>&, std::span<const Diagram<T>>);         \
  template std::vector<Vertex<T>> tadpole_shifts(const Integrals<T>&);                                                 \
  template LoopAmplitude<T> vertex_correction(const Integrals<T>&, const Legs&, const Plan<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
