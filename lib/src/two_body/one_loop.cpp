#include "two_body/one_loop.hpp"

#include "external/ir_counterterm.hpp"
#include "external/rotation.hpp"

namespace decayscan {

template <Real T>
LoopAmplitude<T> OneLoop<T>::vertex_correction(const Legs& legs) const {
  return decayscan::vertex_correction(integrals(), legs, plan_vertex(theory(), legs));
}

template <Real T>
LoopAmplitude<T> OneLoop<T>::plus_vertex_correction(LoopAmplitude<T> sum, const Legs& legs,
                                                    const Kinematics<T>& /*kinematics*/) const {
  add(sum, vertex_correction(legs));
  return sum;
}

template <Real T>
LoopAmplitude<T> OneLoop<T>::wave_function_correction(const Legs& legs) const {
  return leg_corrections(theory(), counterterms_, legs,
                         [&](int field, int target, double) { return constants_.constant(field, target); });
}

template <Real T>
Correction<T> OneLoop<T>::ir_subtracted_correction(const Legs& legs) const {
  Correction<T> sum{vertex_correction(legs), wave_function_correction(legs)};
  Correction<T> logarithms = ir_counterterm(theory(), legs, tree_masses(theory(), legs), coupling(theory(), legs),
                                            integrals().part(), options_.ir_counterterm);
  if (options_.has_paper_mixing()) logarithms.vertex.absorptive = {};
  add(sum, logarithms, T(-1));
  return sum;
}

template <Real T>
Correction<T> virtual_correction(const OneLoop<T>& loops, const Legs& legs) {
  const Theory<T>& theory = loops.theory();
  if (!theory.has_corrected_externals()) return {loops.vertex_correction(legs), loops.wave_function_correction(legs)};
  const bool keeps_field_strengths = !loops.options().has_paper_mixing();
  Correction<T> sum;
  for_each_component(theory, legs, [&](const Legs& fields, const Rotation<T>& rotation) {
    Correction<T> term = loops.ir_subtracted_correction(fields);
    if (keeps_field_strengths) separate_field_strengths(theory, fields, tree_masses(theory, fields), 1, term.vertex);
    add_rotated(sum.vertex, term.vertex, rotation);
    add_rotated(sum.wave, term.wave, rotation);
  });
  const Masses<T> masses = external_masses(theory, legs);
  if (keeps_field_strengths) separate_field_strengths(theory, legs, masses, -1, sum.vertex);
  if (loops.integrals().part() == LoopPart::finite) add(sum.wave.absorptive, overlap_amplitude(theory, legs));
  Correction<T> logarithms = ir_counterterm(theory, legs, masses, tree_amplitude(theory, legs),
                                            loops.integrals().part(), loops.options().ir_counterterm);
  // No width depends on the Coulomb phase, and its square would pass for a correction.
  logarithms.vertex.absorptive = {};
  add(sum, logarithms);
  return sum;
}

#define INSTANTIATE(T)       \
  template class OneLoop<T>; \
  template Correction<T> virtual_correction(const OneLoop<T>&, const Legs&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
