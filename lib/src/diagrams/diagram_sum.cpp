#include "diagrams/diagram_sum.hpp"

#include <algorithm>
#include <bit>

namespace decayscan {
namespace {

/// The sums of products of couplings that multiply the kinematic coefficients of one generic diagram.
template <Real T>
class Weights {
 public:
  /// For diagrams with the same generic diagram and masses. A weight that cancels is left out, since its coefficient
  /// may be infinite.
  void collect(std::span<const Diagram<T>> diagrams, bool keep_cancelled) {
    const GenericDiagram& generic = *diagrams[0].generic;
    count_ = 0;
    for (std::uint8_t b = 0; b < kColourTensors; ++b) {
      std::uint32_t filled = 0;
      for (const Diagram<T>& diagram : diagrams) {
        if (!is_zero(diagram.factor[b])) add(diagram, diagram.factor[b], filled);
      }
      for (; filled != 0; filled &= filled - 1) {
        const int w = std::countr_zero(filled);
        const double size = magnitude(sums_[w].value);
        if (size <= sums_[w].error && !keep_cancelled) continue;
        // Member by member: a temporary would be written in pieces and read whole, which stalls the processor.
        Kept& kept = kept_[count_++];
        kept.value = sums_[w].value;
        kept.size = size;
        kept.error = sums_[w].error;
        kept.place = generic.weights[w];
        kept.colour = b;
      }
    }
  }

  [[nodiscard]] bool empty() const { return count_ == 0; }

  void add_terms(const Coefficients<T>& coefficients, Amplitude<T>& sum) const {
    for (const Kept& weight : std::span(kept_).first(count_)) {
      const Estimate<T>& coefficient = coefficients[weight.place.coefficient];
      Estimate<Complex<T>>& entry = sum[weight.colour][weight.place.form_factor];
      increase(entry.value, times(weight.value, coefficient.value));
      entry.error += weight.error * magnitude(coefficient.value) + (weight.size + weight.error) * coefficient.error;
    }
  }

 private:
  struct Kept {
    Complex<T> value;
    double size, error;
    GenericDiagram::Weight place;
    std::uint8_t colour;
  };

  /// `filled` has a bit for each of `sums_` that is in use.
  void add(const Diagram<T>& diagram, const T& factor, std::uint32_t& filled) {
    const auto& vertices = diagram.vertices;
    const auto& terms = diagram.generic->terms;
    const auto multiplied = [](const Estimate<Complex<T>>& z, const Vertex<T>* vertex, std::uint8_t structure) {
      return vertex == nullptr ? z : z * vertex->coefficient[structure];
    };
    const auto* const end = terms.data() + terms.size();
    for (const auto* term = terms.data(); term != end;) {
      const std::uint8_t s0 = term->structure[0];
      const std::uint8_t s1 = term->structure[1];
      const auto continues = [&] { return term != end && term->structure[0] == s0 && term->structure[1] == s1; };
      const auto pair = multiplied(scaled(vertices[0]->coefficient[s0], factor), vertices[1], s1);
      while (continues()) {
        const std::uint8_t s2 = term->structure[2];
        const auto product = is_absent(pair) ? pair : multiplied(pair, vertices[2], s2);
        for (; continues() && term->structure[2] == s2; ++term) {
          if (is_absent(product)) continue;
          const std::uint32_t bit = 1U << term->weight;
          const Estimate<Complex<T>> share = term->sign > 0 ? product : -product;
          sums_[term->weight] = (filled & bit) != 0 ? sums_[term->weight] + share : share;
          filled |= bit;
        }
      }
    }
  }

  std::array<Estimate<Complex<T>>, kMaxWeights> sums_;
  std::array<Kept, kColourTensors * kMaxWeights> kept_;
  std::size_t count_ = 0;
};

}  // namespace

template <Real T>
LoopAmplitude<T> sum_diagrams(const Theory<T>& theory, const std::array<Mass<T>, 3>& legs,
                              std::span<const Diagram<T>> diagrams, const Loader<T>& load, bool keep_cancelled) {
  LoopAmplitude<T> sum;
  LoopMasses<T> masses{legs, {}};
  IntegralParts<T> integrals;
  thread_local Weights<T> per_thread;
  Weights<T>& weights = per_thread;
  Coefficients<T> coefficients;
  const Diagram<T>* loaded = nullptr;
  for (auto next = diagrams.begin(); next != diagrams.end();) {
    const auto start = next;
    const Diagram<T>& first = *next;
    const GenericDiagram& generic = *first.generic;
    next = std::find_if(next + 1, diagrams.end(),
                        [&](const auto& d) { return d.generic != &generic || !same_integrals(d, first); });
    weights.collect({start, next}, keep_cancelled);
    if (weights.empty()) continue;

    if (loaded == nullptr || !same_integrals(*loaded, first)) {
      loaded = &first;
      load(first, integrals);
      for (std::size_t k = 0; k < masses.line.size(); ++k) masses.line[k] = theory.spectrum().masses[first.masses[k]];
    }
    kinematic_coefficients(generic, masses, integrals.real, coefficients);
    weights.add_terms(coefficients, sum.dispersive);
    if (!integrals.absorptive) continue;
    kinematic_coefficients(generic, masses, integrals.imaginary, coefficients);
    weights.add_terms(coefficients, sum.absorptive);
  }
  return sum;
}

template <Real T>
LoopAmplitude<T> vertex_correction(const Integrals<T>& integrals, const Legs& legs,
                                   std::span<const Diagram<T>> diagrams, double enough) {
  const Theory<T>& theory = integrals.theory();
  const LoopAmplitude<T> sum = sum_diagrams<T>(
      theory, {theory.mass(legs[0]), theory.mass(legs[1]), theory.mass(legs[2])}, diagrams,
      [&](const Diagram<T>& d, IntegralParts<T>& parts) {
        const Topology topology = d.generic->topology;
        if (topology == Topology::triangle) {
          integrals.triangle(legs, d.masses, enough, parts);
        } else {
          integrals.bubble(legs[static_cast<int>(topology) - static_cast<int>(Topology::bubble0)], d.masses, parts);
        }
      });
  LoopAmplitude<T> result;
  add(result, sum, loop_factor<T>());
  return result;
}

#define INSTANTIATE(T)                                                                                                 \
  template LoopAmplitude<T> sum_diagrams(const Theory<T>&, const std::array<Mass<T>, 3>&, std::span<const Diagram<T>>, \
                                         const Loader<T>&, bool);                                                      \
  template LoopAmplitude<T> vertex_correction(const Integrals<T>&, const Legs&, std::span<const Diagram<T>>, double);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
