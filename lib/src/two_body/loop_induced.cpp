#include "two_body/loop_induced.hpp"

#include "external/rotation.hpp"

namespace decayscan {
namespace {

/// As virtual_correction(), where no component has a tree-level coupling and so none has an IR logarithm.
template <Real T>
LoopAmplitude<T> of_external_states(const OneLoop<T>& loops, const Legs& legs, const Kinematics<T>& kinematics) {
  const Theory<T>& theory = loops.theory();
  const auto constant = [&](int field, int target, double) {
    return loops.wave_function_constants().constant(field, target);
  };
  LoopAmplitude<T> sum;
  for_each_component(theory, legs, [&](const Legs& fields, const Rotation<T>& rotation) {
    LoopAmplitude<T> term = loops.plus_vertex_correction(
        leg_corrections(theory, loops.counterterms(), fields, constant), fields, kinematics);
    separate_field_strengths(theory, fields, tree_masses(theory, fields), 1, term);
    add_rotated(sum, term, rotation);
  });
  separate_field_strengths(theory, legs, external_masses(theory, legs), -1, sum);
  if (loops.integrals().part() == LoopPart::finite) add(sum.absorptive, overlap_amplitude(theory, legs));
  return sum;
}

template <Real T>
Amplitude<T> rotated_remnant(const Theory<T>& theory, const Legs& legs) {
  Amplitude<T> sum{};
  for_each_component(theory, legs, [&](const Legs& fields, const Rotation<T>& rotation) {
    add_rotated(sum, own_coupling(theory, fields), rotation);
  });
  return sum;
}

}  // namespace

template <Real T>
LoopAmplitude<T> loop_induced_amplitude(const OneLoop<T>& loops, const Legs& legs, const Kinematics<T>& kinematics) {
  if (loops.options().has_paper_mixing()) return with_whole_mixing(loops, legs, kinematics);
  return has_coupled_component(loops.theory(), legs) ? virtual_correction(loops, legs).total()
                                                     : of_external_states(loops, legs, kinematics);
}

template <Real T>
LoopAmplitude<T> with_whole_mixing(const OneLoop<T>& loops, const Legs& legs, const Kinematics<T>& kinematics) {
  const auto mixing = [&](int field, int target, double) {
    return loops.wave_function_constants().mixing(field, target);
  };
  return loops.plus_vertex_correction(leg_corrections(loops.theory(), loops.counterterms(), legs, mixing), legs,
                                      kinematics);
}

template <Real T>
LoopInduced<T> loop_induced(const Transition<T>& transition) {
  const auto& [loops, theory, decay, options, kinematics] = transition;
  LoopAmplitude<T> loop;
  Amplitude<T> remnant{};
  if (is_radiative(theory, decay) && decay.process != Process::v_vv) {
    // The transverse form factors, which are all that a photon or gluon takes, are finite diagram by diagram and
    // get nothing from the external legs. Between three vectors neither holds.
    const OneLoop<T>& chosen = loops.radiative != nullptr ? *loops.radiative : loops.finite;
    if (!options.only_divergences) loop = chosen.plus_vertex_correction({}, decay.legs, kinematics);
  } else {
    if (!options.only_divergences) loop = loop_induced_amplitude(loops.finite, decay.legs, kinematics);
    if (loops.uv != nullptr)
      add(loop.dispersive, loop_induced_amplitude(*loops.uv, decay.legs, kinematics).dispersive, T(options.delta));
    remnant = options.has_paper_mixing() ? own_coupling(theory, decay.legs) : rotated_remnant(theory, decay.legs);
    add(loop.dispersive, remnant);
  }
  return {kinematics.helicities(loop.dispersive), kinematics.helicities(loop.absorptive),
          length(kinematics.helicities(remnant)).error};
}

#define INSTANTIATE(T)                                                                                    \
  template LoopAmplitude<T> loop_induced_amplitude(const OneLoop<T>&, const Legs&, const Kinematics<T>&); \
  template LoopAmplitude<T> with_whole_mixing(const OneLoop<T>&, const Legs&, const Kinematics<T>&);      \
  template LoopInduced<T> loop_induced(const Transition<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
