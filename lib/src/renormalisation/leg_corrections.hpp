// The terms of the paper's eq. (2.13): a vertex with one leg replaced by a field that it mixes with.
#pragma once

#include "renormalisation/wave_functions.hpp"

namespace decayscan {

/// Calls `visit` with each leg's number, each field that has the vertex in its place, and that vertex's size.
template <Real T, class Visit>
void for_each_replacement(const Theory<T>& theory, const Legs& legs, const Visit& visit) {
  for (std::size_t k = 0; k < legs.size(); ++k) {
    const Field<T>& leg = theory.field(legs[k]);
    const auto vertices = theory.cubic(legs[k == 0 ? 1 : 0], legs[k == 2 ? 1 : 2]);
    for (auto v = vertices.begin(); v != vertices.end();) {
      const int target = v->b;
      double size = 0;
      for (; v != vertices.end() && v->b == target; ++v) size += v->size;
      const Field<T>& other = theory.field(target);
      if (other.spin == leg.spin && other.colour == leg.colour) visit(k, target, size);
    }
  }
}

/// Adds c dZ / 2 for leg number k.
template <Real T>
void add_leg_correction(const Theory<T>& theory, const Legs& legs, std::size_t k, const Admixture<T>& z,
                        LoopAmplitude<T>& sum) {
  const bool is_current = theory.field(legs[2]).spin == Spin::vector;
  Legs mixed = legs;
  mixed[k] = z.field;
  for (const Vertex<T>& v : theory.cubic(mixed[0], mixed[1], mixed[2])) {
    for (const int structure : {kLeft, kRight}) {
      if (is_absent(v.coefficient[structure])) continue;
      // A vector current holds the left-handed part of one field and the right-handed part of the other.
      const int chirality = is_current && k == 0 ? opposite(structure) : structure;
      sum.dispersive[basis_index(v.colour)][structure] += v.coefficient[structure] * z.dispersive[chirality];
      sum.absorptive[basis_index(v.colour)][structure] += v.coefficient[structure] * z.absorptive[chirality];
    }
  }
}

/// M^W of eq. (2.13). `constant(field, target, size of the vertex)` gives dZ / 2; `counterterms` may be null.
template <Real T, class Constant>
LoopAmplitude<T> leg_corrections(const Theory<T>& theory, const Counterterms<T>* counterterms, const Legs& legs,
                                 const Constant& constant) {
  LoopAmplitude<T> sum;
  if (counterterms != nullptr)
    add(sum.dispersive, amplitude_of(counterterms->cubic(legs[0], legs[1], legs[2])), loop_factor<T>());
  for_each_replacement(theory, legs, [&](std::size_t k, int target, double size) {
    add_leg_correction<T>(theory, legs, k, constant(legs[k], target, size), sum);
  });
  return sum;
}

}  // namespace decayscan
