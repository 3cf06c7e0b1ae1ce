#include "diagrams/self_energy.hpp"

namespace decayscan {

template <Real T>
SelfEnergyParts<T> SelfEnergies<T>::on_shell(int field, int target, Diagrams diagrams) const {
  const Theory<T>& theory = integrals_.theory();
  const auto load = [&](const Diagram<T>& d, IntegralParts<T>& result) {
    if (d.generic->topology == Topology::seagull) return integrals_.seagull(d.masses, result);
    integrals_.bubble(field, d.masses, result);
  };
  const auto sum = sum_diagrams<T>(theory, {theory.mass(target), theory.mass(field)}, diagrams, load, keep_cancelled_);
  return {{sum.dispersive[0]}, {sum.absorptive[0]}};
}

template <Real T>
SelfEnergy<T> SelfEnergies<T>::slope(int field, int target, Diagrams diagrams) const {
  const Theory<T>& theory = integrals_.theory();
  const auto load = [&](const Diagram<T>& d, IntegralParts<T>& result) {
    integrals_.slope(field, target, d.masses, result);
  };
  return {sum_diagrams<T>(theory, {theory.mass(field), theory.mass(target)}, diagrams, load, keep_cancelled_)
              .dispersive[0]};
}

template <Real T>
SelfEnergy<T> self_energy_at(const Integrals<T>& integrals, const Estimate<T>& p_sq,
                             std::span<const Diagram<T>> diagrams) {
  const auto load = [&](const Diagram<T>& d, IntegralParts<T>& result) {
    if (d.generic->topology != Topology::self_energy) return integrals.seagull(d.masses, result);
    integrals.bubble_at(p_sq, d.masses, result);
    result.absorptive = false;
  };
  SelfEnergy<T> sum{sum_diagrams<T>(integrals.theory(), {Mass<T>{}, Mass<T>{{}, p_sq}}, diagrams, load).dispersive[0]};
  for (auto& form_factor : sum.form_factors) form_factor = scaled(form_factor, loop_factor<T>());
  return sum;
}

#define INSTANTIATE(T)            \
  template class SelfEnergies<T>; \
  template SelfEnergy<T> self_energy_at(const Integrals<T>&, const Estimate<T>&, std::span<const Diagram<T>>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
