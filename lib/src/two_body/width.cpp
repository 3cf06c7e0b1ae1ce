#include "two_body/width.hpp"

#include "external/rotation.hpp"

namespace decayscan {
namespace {

/// With the value that the options give to the UV divergence Delta.
template <Real T>
Correction<T> one_loop_amplitude(const Transition<T>& transition) {
  const auto& [loops, theory, decay, options, kinematics] = transition;
  Correction<T> sum = options.only_divergences ? Correction<T>{} : virtual_correction(loops.finite, decay.legs);
  if (loops.uv != nullptr) add(sum, virtual_correction(*loops.uv, decay.legs), T(options.delta));
  return sum;
}

}  // namespace

template <Real T>
WidthTerms<T> leading_order(const Transition<T>& transition) {
  WidthTerms<T> terms{transition.kinematics.helicities(tree_amplitude(transition.theory, transition.decay.legs))};
  terms.lo = real_product(terms.tree, terms.tree);  // eq. (2.1)
  return terms;
}

template <Real T>
WidthTerms<T> next_to_leading_order(const Transition<T>& transition) {
  const auto& [loops, theory, decay, options, kinematics] = transition;
  WidthTerms<T> terms = leading_order(transition);

  // M^V + M^W, sections 2.4 and 2.5, for the external particles of section 3
  terms.virtual_part = one_loop_amplitude(transition);
  const LoopAmplitude<T> loop = terms.virtual_part.total();
  terms.dispersive = kinematics.helicities(loop.dispersive);
  terms.absorptive = kinematics.helicities(loop.absorptive);

  // eq. (2.26)
  if (!options.only_divergences)
    terms.emission = real_emission(theory, decay, kinematics, tree_amplitude(theory, decay.legs));

  // eqs. (2.12) and (2.28)
  terms.correction = 2 * real_product(terms.tree, terms.dispersive) + terms.emission.photon + terms.emission.gluon;
  return terms;
}

#define INSTANTIATE(T)                                        \
  template WidthTerms<T> leading_order(const Transition<T>&); \
  template WidthTerms<T> next_to_leading_order(const Transition<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
