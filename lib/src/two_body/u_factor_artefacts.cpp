#include "two_body/u_factor_artefacts.hpp"

#include <algorithm>

#include "external/rotation.hpp"
#include "table/cuts.hpp"

namespace decayscan {
namespace {

template <Real T>
bool is_good_part(const Rotation<T>& rotation) {
  return std::max(magnitude(rotation[0].value), magnitude(rotation[1].value)) > cuts::kGoodPart;
}

/// What small U-factors bring in through form factors without a tree level. It is of two-loop order, but those belong
/// to other masses, and a longitudinal vector can enhance them without bound.
template <Real T>
LoopAmplitude<T> admixed_form_factors(const OneLoop<T>& loops, const Legs& legs) {
  const Theory<T>& theory = loops.theory();
  LoopAmplitude<T> sum;
  if (theory.field(legs[2]).spin != Spin::vector) return sum;
  for_each_component(theory, legs, [&](const Legs& fields, Rotation<T> rotation) {
    if (is_good_part(rotation)) return;
    std::fill_n(rotation.begin(), theory.field(legs[0]).spin == Spin::fermion ? 2 : 1, Estimate<Complex<T>>{});
    add_rotated(sum, loops.ir_subtracted_correction(fields).vertex, rotation);
  });
  return sum;
}

}  // namespace

template <Real T>
bool borrows_coupling(const Theory<T>& theory, const Legs& legs) {
  bool found = false;
  for_each_component(theory, legs, [&](const Legs& fields, const Rotation<T>& rotation) {
    const bool physical = std::ranges::all_of(fields, [&](int f) { return theory.field(f).is_physical(); });
    const bool counts = fields != legs && is_good_part(rotation);
    found = found || (physical && counts && !theory.cubic(fields[0], fields[1], fields[2]).empty());
  });
  return found && !vanishes(tree_amplitude(theory, legs));
}

// U-factors at each state's own mass hold the whole mixing, and the wave functions hold its hermitian part again.
// Without finite counter-terms, the mixing across a small gap is no small correction.
template <Real T>
LoopAmplitude<T> mixing_artefacts(const Transition<T>& transition) {
  const RunOptions& options = transition.options;
  if (options.only_divergences) return {};
  const auto is_artefact = [&](int leg, const Admixture<T>& z) {
    if (z.field == leg) return false;
    if (options.divergent_rotations)
      return std::max(magnitude(z.dispersive[kLeft].value), magnitude(z.dispersive[kRight].value)) > cuts::kLargeMixing;
    return options.u_factors == UFactors::own_mass &&
           std::ranges::count(transition.theory.external(leg).components, z.field, &Component<T>::field) > 0;
  };
  LoopAmplitude<T> sum = admixed_form_factors(transition.loops.finite, transition.decay.legs);
  add(sum.dispersive, part_of_leg_corrections(transition.loops.finite, transition.decay.legs, is_artefact).dispersive);
  return sum;
}

#define INSTANTIATE(T)                                           \
  template bool borrows_coupling(const Theory<T>&, const Legs&); \
  template LoopAmplitude<T> mixing_artefacts(const Transition<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
