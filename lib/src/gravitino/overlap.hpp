// Which superfields two external particles share.
#pragma once

#include "gravitino/supercurrent.hpp"
#include "model/fields.hpp"
#include "theory/theory.hpp"

namespace decayscan {

/// By multiplet.
using MultipletContent = std::map<int, Estimate<std::complex<double>>>;

/// How much each multiplet of the gauge basis holds of an external particle, and of a vector's Goldstone boson.
template <Real T>
MultipletContent multiplet_content(const Fields& fields, const Theory<T>& theory, int f) {
  const auto in_double = [](const Complex<T>& z, double error) {
    return rounded(std::complex<double>(static_cast<double>(z.real()), static_cast<double>(z.imag())), error);
  };
  MultipletContent result;
  for (const Component<T>& component : theory.external(f).components) {
    const Field<T>& field = theory.field(component.field);
    if (!field.is_physical() || field.spin != theory.field(f).spin) continue;
    for (const int source : {component.field, theory.field(f).massless_gauge ? -1 : field.goldstone}) {
      if (source < 0) continue;
      for (const Share<T>& share : theory.field(source).shares) {
        const auto& weight = component.weight[fields.multiplets()[share.multiplet].species == Species::right];
        result[share.multiplet] += in_double(share.value, share.error) * in_double(weight.value, weight.error);
      }
    }
  }
  return result;
}

/// Of two incoming particles, with its relative error. Empty if they share no superfield.
std::optional<Estimate<SuperfieldOverlap>> superfield_overlap(const Fields& fields, const MultipletContent& fermion,
                                                              const MultipletContent& boson);

}  // namespace decayscan
