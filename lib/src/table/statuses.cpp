#include "table/statuses.hpp"

#include <algorithm>

#include "external/charges.hpp"
#include "external/rotation.hpp"
#include "table/cuts.hpp"

namespace decayscan {
namespace {

/// Whether a massless scalar, unlike a Goldstone boson, gives the particle a force of long range. No emission cancels
/// its IR logarithms.
template <Real T>
bool feels_massless_scalar(const Theory<T>& theory, int f) {
  return std::ranges::any_of(theory.cubic(theory.conjugate(f), f), [&](const Vertex<T>& v) {
    return theory.spectrum().is_massless_scalar(theory.field(v.b)) &&
           !is_negligible(v.coefficient[0] + v.coefficient[1]);
  });
}

template <Real T>
Amplitude<T> resonant_cuts(const Transition<T>& transition) {
  const Legs& legs = transition.decay.legs;
  if (transition.options.has_paper_mixing()) {
    const auto is_resonant = [](int, const Admixture<T>& z) { return z.resonant; };
    return part_of_leg_corrections(transition.loops.finite, legs, is_resonant).absorptive;
  }
  const Theory<T>& theory = transition.theory;
  const auto is_resonant = [&](int leg) {
    const External<T>& own = theory.external(leg);
    return std::ranges::any_of(own.overlap, [&](const Component<T>& c) {
      const External<T>& other = theory.external(c.field);
      return c.field != leg && magnitude(T(own.mass.mass_sq.value - other.mass.mass_sq.value)) <
                                   cuts::kWidthsApart * magnitude(T(other.mass.mass.value * other.width));
    });
  };
  return std::ranges::any_of(legs, is_resonant) ? overlap_amplitude(theory, legs) : Amplitude<T>{};
}

}  // namespace

template <Real T>
Flags singular_terms(const Transition<T>& transition, const WidthTerms<T>& terms) {
  const auto& [loops, theory, decay, options, kinematics] = transition;
  Flags flags;
  for (const int leg : decay.legs) {
    if (loops.finite.coarse_constant(leg, leg).on_threshold || feels_massless_scalar(theory, leg))
      flags.add(ChannelStatus::internal_threshold);
  }
  const Charges<T> charges(theory, decay.fields);
  const double at_tree_level = options.has_paper_mixing() ? charges.coulomb_term(tree_masses(theory, decay.fields)) : 0;
  if (std::max(charges.coulomb_term(kinematics.masses()), at_tree_level) > cuts::kCoulombTerm)
    flags.add(ChannelStatus::coulomb);
  if (theory.may_violate_cp()) {
    const Estimate<T> odd = cp_odd_part(transition, terms.tree, kinematics.helicities(resonant_cuts(transition)));
    if (magnitude(odd.value) >
        cuts::kSmallAsymmetry * std::max(magnitude(terms.lo.value), magnitude(terms.nlo().value)))
      flags.add(ChannelStatus::resonant_mixing);
  }
  return flags;
}

// A vector's mass is also the scale of its longitudinal coupling, so it counts however light it is. So does a
// boson whose mass is mostly from loops: these have it far too light, and are singular as its tree-level mass vanishes.
template <Real T>
bool has_large_mass_shift(const Transition<T>& transition) {
  const double parent_sq = magnitude(transition.theory.external(transition.decay.fields[0]).mass.mass_sq.value);
  return std::ranges::any_of(transition.decay.fields, [&](int f) {
    const External<T>& particle = transition.theory.external(f);
    const double given = magnitude(particle.mass.mass.value);
    const double tree = magnitude(transition.theory.mass(f).mass.value);
    const Spin spin = transition.theory.field(f).spin;
    if (spin != Spin::fermion && std::max(given, tree) > cuts::kLargeMassFactor * std::min(given, tree)) return true;
    if (!particle.replaced_mass_sq) return false;
    const double ours = std::sqrt(std::max(*particle.replaced_mass_sq, 0.0));
    const bool is_felt =
        spin == Spin::vector || std::abs(*particle.replaced_mass_sq - given * given) > cuts::kFeltMassShift * parent_sq;
    return is_felt && std::abs(ours - given) > cuts::kHiddenMassShift * std::max(ours, given);
  });
}

#ifndef DECAYSCAN_REFERENCE_REAL
bool has_large_correction(const Channel& channel) {
  return channel.lo > 0 &&
         (channel.nlo > cuts::kLargeCorrection * channel.lo || channel.lo > cuts::kLargeCorrection * channel.nlo ||
          abs(channel.width - channel.nlo) > cuts::kLargeSquare * channel.width);
}
#endif

#define INSTANTIATE(T)                                                       \
  template Flags singular_terms(const Transition<T>&, const WidthTerms<T>&); \
  template bool has_large_mass_shift(const Transition<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
