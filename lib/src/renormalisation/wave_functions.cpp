#include "renormalisation/wave_functions.hpp"

#include <algorithm>

#include "renormalisation/tadpoles.hpp"
#include "table/cuts.hpp"

namespace decayscan {
namespace {

template <Real T>
Admixture<T> of_antiparticle(const Theory<T>& theory, const Admixture<T>& z) {
  return {theory.conjugate(z.field), of_antiparticle(z.dispersive), of_antiparticle(z.absorptive), z.resonant,
          z.on_threshold};
}

/// The vector of a Goldstone boson; any other field itself.
template <Real T>
int physical_field(const Theory<T>& theory, int field) {
  const auto& fields = theory.spectrum().fields;
  return fields[field].is_physical() ? field : std::ranges::find(fields, field, &Field<T>::goldstone) - fields.begin();
}

template <Real T>
bool are_degenerate(const Theory<T>& theory, int a, int b) {
  return is_negligible(theory.mass(a).mass_sq - theory.mass(b).mass_sq);
}

}  // namespace

template <Real T>
WaveFunctionConstants<T>::WaveFunctionConstants(const SelfEnergies<T>& self_energies,
                                                const Counterterms<T>* counterterms, const LoopOptions& options)
    : self_energies_(self_energies),
      integrals_(self_energies.integrals()),
      theory_(integrals_.theory()),
      counterterms_(counterterms),
      options_(options),
      cuts_(theory_.size()) {}

template <Real T>
template <class Find>
const Admixture<T>& WaveFunctionConstants<T>::entry(Entries& entries, int field, int target, const Find& find) const {
  const int conjugate = theory_.conjugate(field);
  return entries[field * theory_.size() + target].get([&] {
    return conjugate < field ? of_antiparticle(theory_, entry(entries, conjugate, theory_.conjugate(target), find))
                             : find(field, target);
  });
}

template <Real T>
const Admixture<T>& WaveFunctionConstants<T>::constant(int field, int target) const {
  return entry(constants_, field, target, [&](int f, int t) { return find_constant(f, t); });
}

template <Real T>
const Admixture<T>& WaveFunctionConstants<T>::mixing(int field, int target) const {
  return entry(mixing_, field, target, [&](int f, int t) { return find_mixing(f, t); });
}

template <Real T>
T WaveFunctionConstants<T>::strict_share(int field, int target) const {
  if (target == field || !theory_.field(field).is_physical()) return 0;
  if (!theory_.field(target).is_physical()) return options_.scalars_mix_with_vectors() ? 1 : 0;
  if (options_.has_paper_mixing())
    return theory_.field(field).spin == Spin::vector || options_.divergent_rotations ? 1 : 0;
  const auto& resummed = theory_.external(field).resummed;
  const auto found = resummed.find(target);
  return found == resummed.end() ? T(1) : T(1 - found->second);
}

template <Real T>
Admixture<T> WaveFunctionConstants<T>::find_constant(int field, int target) const {
  const T strict = strict_share(field, target);
  Admixture<T> z = strict == 1 ? mixing(field, target) : hermitian_part(field, target);
  if (strict > 0 && strict < 1) {
    const Admixture<T>& whole = mixing(field, target);
    for (const int k : {kLeft, kRight}) {
      z.dispersive[k] = scaled(z.dispersive[k], T(1 - strict)) + scaled(whole.dispersive[k], strict);
      z.absorptive[k] = scaled(whole.absorptive[k], strict);
    }
  }
  if (integrals_.part() != LoopPart::finite || !theory_.field(field).is_physical()) return z;
  if (target == field) {
    z.absorptive = chiral_phase(field);
  } else if (options_.has_paper_mixing() || (is_zero(strict) && !theory_.field(target).is_physical())) {
    set_damped_cuts(field, z);
  }
  return z;
}

// (dZ + dZ^+) / 4 is a divided difference of the self-energy between the two masses, and finite where they are equal.
// On the diagonal it is eq. (2.22), or the first two lines of eq. (2.24).
template <Real T>
Admixture<T> WaveFunctionConstants<T>::hermitian_part(int field, int target) const {
  const Plan<T> slopes = plan_transition(theory_, field, target, Topology::self_energy_slope);
  if (slopes.diagrams.empty()) return {target};
  const Spin spin = theory_.field(field).spin;
  const auto from_slope = [&](std::span<const Diagram<T>> diagrams, const SelfEnergy<T>& value) {
    const SelfEnergy<T> slope = self_energies_.slope(field, target, diagrams);
    const T half = (spin == Spin::vector ? loop_factor<T>() : -loop_factor<T>()) / 2;
    Chiral<T> z{scaled(slope.pi(), half), scaled(slope.pi(), half)};
    for (int chirality = 0; chirality < 2 && spin == Spin::fermion; ++chirality) {
      const auto kinetic = value.kinetic(chirality) + slope.kinetic(chirality) * theory_.mass(target).mass_sq;
      z[chirality] =
          scaled(fermion_bracket(kinetic, slope, chirality, theory_.mass(target).mass, theory_.mass(field).mass), half);
    }
    return z;
  };
  SelfEnergy<T> value;
  if (spin == Spin::fermion) {
    const Plan<T> plan = plan_transition(theory_, field, target, Topology::self_energy);
    value = self_energies_.on_shell(field, target, plan.diagrams).dispersive;
  }
  Admixture<T> z{target, from_slope(slopes.diagrams, value)};
  if (target == field && integrals_.part() == LoopPart::finite) {
    std::vector<Diagram<T>> near;
    std::ranges::copy_if(slopes.diagrams, std::back_inserter(near),
                         [&](const auto& d) { return integrals_.is_near_threshold(field, d.masses); });
    z.on_threshold = !near.empty() && !(magnitude(from_slope(near, {})[kLeft].value) < cuts::kThresholdConstant);
  }
  return z;
}

// A scalar's mixing with a Goldstone boson is not taken alone, where it would need tadpoles and depend on the gauge.
// So the self-energy is that to the boson's vector; see over_gap().
template <Real T>
std::optional<SelfEnergyParts<T>> WaveFunctionConstants<T>::transition(int field, int admixed, bool only_cuts) const {
  const int target = physical_field(theory_, admixed);
  if (target == field || (theory_.field(target).massless_gauge && theory_.field(field).massless_gauge)) return {};
  const Plan<T> plan = plan_transition(theory_, field, target, Topology::self_energy, only_cuts);
  if (plan.diagrams.empty()) return {};
  return self_energies_.on_shell(field, target, plan.diagrams);
}

template <Real T>
void WaveFunctionConstants<T>::renormalise(int field, int target, SelfEnergy<T>& sigma) const {
  const Spin spin = theory_.field(field).spin;
  const int left = theory_.conjugate(target);
  const bool is_finite = integrals_.part() == LoopPart::finite;
  const Counterterms<T>* in_mixing =
      !is_finite || spin == Spin::vector || options_.schemes_reach_mixing() ? counterterms_ : nullptr;
  if (in_mixing != nullptr) sigma.add_mass_terms(spin, in_mixing->bilinear(left, field), 1);
  if (is_finite && spin == Spin::scalar) {
    const auto& shifts = tadpoles_.get([&] { return tadpole_shifts(integrals_, in_mixing); });
    sigma.add_mass_terms(spin, with_legs<T>(shifts, left, field), 1 / loop_factor<T>());
  }
}

// Eqs. (2.23) and (2.24). By the Slavnov-Taylor identity, a scalar's mixing Sigma p with a vector and that with its
// Goldstone boson together amount to -i Sigma / m of the Goldstone boson, which has no pole.
template <Real T>
Chiral<T> WaveFunctionConstants<T>::over_gap(int field, int admixed, const SelfEnergy<T>& sigma) const {
  const int target = physical_field(theory_, admixed);
  const bool to_goldstone = target != admixed;
  const Mass<T>& other = theory_.mass(target);
  Chiral<T> z;
  for (const int chirality : {kLeft, kRight}) {
    auto top = on_shell_transition(theory_, field, target, sigma, chirality);
    if (is_negligible(top)) {
      if (!to_goldstone && are_degenerate(theory_, target, field)) continue;
      // Its error stays: across a small gap, as between neutrinos, what rounding hides may be a large mixing.
      top = {Complex<T>(), top.error + magnitude(top.value)};
    }
    top = scaled(top, theory_.field(field).spin == Spin::vector ? -loop_factor<T>() : loop_factor<T>());
    z[chirality] = to_goldstone ? top * Estimate<Complex<T>>{Complex<T>(0, -1)} / other.mass
                                : top / (other.mass_sq - theory_.mass(field).mass_sq);
  }
  return z;
}

template <Real T>
Admixture<T> WaveFunctionConstants<T>::find_mixing(int field, int admixed) const {
  auto sigma = transition(field, admixed, false);
  if (!sigma) return {admixed};
  renormalise(field, physical_field(theory_, admixed), sigma->dispersive);
  const auto vanishes = [&](int chirality) {
    return is_negligible(on_shell_transition(theory_, field, admixed, sigma->dispersive, chirality));
  };
  // Between states that stay degenerate, such as massless neutrinos, only the hermitian part is defined.
  if (theory_.field(admixed).is_physical() && are_degenerate(theory_, admixed, field) && vanishes(kLeft) &&
      vanishes(kRight))
    return hermitian_part(field, admixed);
  return {admixed, over_gap(field, admixed, sigma->dispersive), over_gap(field, admixed, sigma->absorptive)};
}

template <Real T>
const SelfEnergy<T>& WaveFunctionConstants<T>::cut(int field) const {
  return cuts_[field].get([&] {
    const Plan<T> plan = plan_transition(theory_, field, field, Topology::self_energy, true);
    return self_energies_.on_shell(field, field, plan.diagrams).absorptive;
  });
}

// Of the diagonal entry's absorptive part, only the difference between a fermion's chiralities is more than a phase.
template <Real T>
Chiral<T> WaveFunctionConstants<T>::chiral_phase(int field) const {
  const Estimate<T>& mass = theory_.mass(field).mass;
  if (theory_.field(field).spin != Spin::fermion || mass.value == 0) return {};
  const SelfEnergy<T>& sigma = cut(field);
  const auto odd = sigma.kinetic(kRight) - sigma.kinetic(kLeft) + (sigma.scalar(kLeft) - sigma.scalar(kRight)) / mass;
  const auto left = scaled(odd, T(loop_factor<T>() / 4));
  return {left, -left};
}

// No counter-term has an absorptive part, so in the paper's treatments these count in full. Across a gap that is not
// much wider than the other state, they are damped as by Pilaftsis, hep-ph/9707235.
template <Real T>
void WaveFunctionConstants<T>::set_damped_cuts(int field, Admixture<T>& z) const {
  const Mass<T>& own = theory_.mass(field);
  z.absorptive = {};
  const bool is_particle = theory_.field(z.field).is_physical();
  if (is_particle && are_degenerate(theory_, z.field, field)) return;
  const auto sigma = transition(field, z.field, true);
  if (!sigma) return;
  z.absorptive = over_gap(field, z.field, sigma->absorptive);
  if (!is_particle || (is_absent(z.absorptive[kLeft]) && is_absent(z.absorptive[kRight]))) return;
  const T gap = theory_.mass(z.field).mass_sq.value - own.mass_sq.value;
  const T width = loop_factor<T>() * on_shell_transition(theory_, z.field, z.field, cut(z.field), kLeft).value.real();
  z.resonant = magnitude(gap) < cuts::kWidthsApart * magnitude(width);
  if (!z.resonant) return;
  for (auto& part : z.absorptive) part = scaled(part, T(gap * gap / (gap * gap + width * width)));
}

#define INSTANTIATE(T) template class WaveFunctionConstants<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
