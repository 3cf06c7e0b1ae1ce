#include "two_body/loop_induced.hpp"

namespace decayscan {

template <Real T>
LoopAmplitude<T> loop_induced_amplitude(const OneLoop<T>& loops, const Legs& legs, const Kinematics<T>& kinematics) {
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
    remnant = own_coupling(theory, decay.legs);
    add(loop.dispersive, remnant);
  }
  return {kinematics.helicities(loop.dispersive), kinematics.helicities(loop.absorptive),
          length(kinematics.helicities(remnant)).error};
}

#define INSTANTIATE(T)                                                                                    \
  template LoopAmplitude<T> loop_induced_amplitude(const OneLoop<T>&, const Legs&, const Kinematics<T>&); \
  template LoopInduced<T> loop_induced(const Transition<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
