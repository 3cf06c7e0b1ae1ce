#pragma once

#include "two_body/decay.hpp"

namespace decayscan {

/// The size of the double logarithms that massive vectors leave in a decay much heavier than they are: the sum over
/// legs and vectors of g^2 ln^2(M^2 / m^2) / (16 pi^2). Only the emission of these vectors would cancel them.
template <Real T>
T sudakov_logarithms(const Theory<T>& theory, const Decay& decay) {
  using std::log;
  const T& hard_sq = theory.mass(decay.fields[0]).mass_sq.value;
  T sum = 0;
  for (const int leg : decay.fields) {
    const Field<T>& field = theory.field(leg);
    for (const Vertex<T>& v : theory.cubic(leg)) {
      const Field<T>& vector = theory.field(v.b);
      if (vector.spin != Spin::vector || vector.massless_gauge || theory.field(v.a).spin != field.spin) continue;
      const T soft_sq =
          theory.mass(leg).mass_sq.value + theory.mass(v.a).mass_sq.value + theory.mass(v.b).mass_sq.value;
      if (soft_sq >= hard_sq) continue;
      const T logarithm = log(hard_sq / soft_sq);
      const T coupling_sq = std::norm(v.coefficient[0].value) + std::norm(v.coefficient[1].value);
      // Two vectors come in both orders.
      sum += coupling_sq * logarithm * logarithm / (field.spin == Spin::scalar ? 1 : 2);
    }
  }
  return sum * loop_factor<T>();
}

}  // namespace decayscan
