#include "diagrams/plan.hpp"

#include "diagrams/planner.hpp"

namespace decayscan {

template <Real T>
Plan<T> plan_self_energy(const Theory<T>& theory, int leg, Topology topology, const std::function<bool(int)>& wanted,
                         bool only_cuts) {
  Planner<T> planner(theory, std::array{leg, leg});
  for (int target = 0; target < theory.size(); ++target) {
    if (can_mix(theory, leg, target) && wanted(target)) planner.add_self_energies(leg, target, topology, only_cuts);
  }
  return planner.finish();
}

template <Real T>
Plan<T> plan_transition(const Theory<T>& theory, int leg, int target, Topology topology, bool only_cuts) {
  if (!can_mix(theory, leg, target)) return {};
  Planner<T> planner(theory, std::array{leg, leg});
  planner.add_self_energies(leg, target, topology, only_cuts);
  return planner.finish();
}

template <Real T>
Plan<T> plan_tadpole(const Theory<T>& theory, int leg) {
  Planner<T> planner(theory, std::array{leg});
  planner.add_tadpoles(leg);
  return planner.finish();
}

#define INSTANTIATE(T)                                                          \
  template Plan<T> plan_transition(const Theory<T>&, int, int, Topology, bool); \
  template Plan<T> plan_tadpole(const Theory<T>&, int);                         \
  template Plan<T> plan_self_energy(const Theory<T>&, int, Topology, const std::function<bool(int)>&, bool);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
