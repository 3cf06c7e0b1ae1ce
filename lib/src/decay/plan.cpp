#include "decay/plan.hpp"

#include "decay/planner.hpp"

namespace decayscan {

template <Real T>
Plan<T> plan_self_energy(const Theory<T>& theory, int leg, Topology topology, const std::function<bool(int)>& wanted,
                         bool only_cuts) {
  Planner<T> planner(theory, std::array{leg, leg});
  const Field<T>& field = theory.field(leg);
  for (int target = 0; target < theory.size(); ++target) {
    const Field<T>& other = theory.field(target);
    if (theory.parities(target) == theory.parities(leg) && other.colour == field.colour &&
        other.charge == field.charge && wanted(target)) {
      planner.add_self_energies(leg, target, topology, only_cuts);
    }
  }
  return planner.finish();
}

template <Real T>
Plan<T> plan_tadpole(const Theory<T>& theory, int leg) {
  Planner<T> planner(theory, std::array{leg});
  planner.add_tadpoles(leg);
  return planner.finish();
}

#define INSTANTIATE(T)                                  \
  template Plan<T> plan_tadpole(const Theory<T>&, int); \
  template Plan<T> plan_self_energy(const Theory<T>&, int, Topology, const std::function<bool(int)>&, bool);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
