#include "decay/wave_functions.hpp"

#include <algorithm>

#include "decay/mixed_precision.hpp"

namespace decayscan {
namespace {

/// The combination of the self-energy of a fermion of mass mj and its target of mass mi that enters dZ.
/// `kinetic` is p^2 Sigma_L or p^2 Sigma_R.
template <Real T>
Estimate<Complex<T>> fermion_combination(const Estimate<Complex<T>>& kinetic, const SelfEnergy<T>& sigma, int chirality,
                                         const Estimate<T>& mi, const Estimate<T>& mj) {
  return kinetic + sigma[1 - chirality] * (mi * mj) + sigma[2 + chirality] * mi + sigma[3 - chirality] * mj;
}

template <Real T>
Admixture<T> of_antiparticle(const Theory<T>& theory, Admixture<T> z) {
  z.field = theory.conjugate(z.field);
  for (auto* part : {&z.dispersive, &z.absorptive}) {
    std::swap((*part)[0], (*part)[1]);
    for (auto& entry : *part) entry.value = std::conj(entry.value);
  }
  return z;
}

/// The vector of a Goldstone boson; any other field itself.
template <Real T>
int physical_field(const Theory<T>& theory, int field) {
  const auto& fields = theory.spectrum().fields;
  return fields[field].pdg != 0 ? field : std::ranges::find(fields, field, &Field<T>::goldstone) - fields.begin();
}

}  // namespace

template <Real T>
WaveFunctions<T>::WaveFunctions(const Integrals<T>& integrals, const Counterterms<T>* counterterms,
                                const LoopOptions& options)
    : integrals_(integrals),
      theory_(integrals.theory()),
      counterterms_(counterterms),
      options_(options),
      cuts_(theory_.size()) {}

template <Real T>
const Admixture<T>& WaveFunctions<T>::constant(int field, int target) const {
  const int conjugate = theory_.conjugate(field);
  return constants_[field * theory_.size() + target].get([&] {
    return conjugate < field ? of_antiparticle(theory_, constant(conjugate, theory_.conjugate(target)))
                             : find_constant(field, target);
  });
}

template <Real T>
const Admixture<T>& WaveFunctions<T>::mixing(int field, int target) const {
  const int conjugate = theory_.conjugate(field);
  return mixing_[field * theory_.size() + target].get([&] {
    return conjugate < field ? of_antiparticle(theory_, mixing(conjugate, theory_.conjugate(target)))
                             : find_mixing(field, target);
  });
}

template <Real T>
void WaveFunctions<T>::delegate(const Integrals<double>& rough) {
  quick_ = std::make_unique<WaveFunctions>(integrals_, counterterms_, options_);
  quick_->rough_ = &rough;
}

// Whether degenerate states mix in full is not for double to decide.
template <Real T>
const Admixture<T>& WaveFunctions<T>::constant_within(int field, int target, double error) const {
  if (quick_ && error > 0 && !is_taken_in_full(field, target)) {
    const Admixture<T>& z = quick_->constant(field, target);
    if (z.dispersive[0].error + z.dispersive[1].error + z.absorptive[0].error + z.absorptive[1].error <= error)
      return z;
  }
  return constant(field, target);
}

template <Real T>
template <class Load>
LoopAmplitude<T> WaveFunctions<T>::sum(int first, int second, std::span<const Diagram<T>> diagrams,
                                       const Load& load) const {
  const auto with = [&]<Real U>(const Integrals<U>& integrals, std::span<const Diagram<U>> list) {
    const Theory<U>& theory = integrals.theory();
    return sum_diagrams<U>(
        theory, {theory.mass(first), theory.mass(second)}, list,
        [&](const Diagram<U>& d, IntegralParts<U>& result) { load(integrals, d, result); }, rough_ != nullptr);
  };
  if (rough_ == nullptr) return with(integrals_, diagrams);
  return widened<T>(with(*rough_, std::span<const Diagram<double>>(narrowed(diagrams).diagrams)));
}

template <Real T>
Plan<T> WaveFunctions<T>::plan(int field, int target, Topology topology, bool only_cuts) const {
  return plan_self_energy<T>(
      theory_, field, topology, [&](int f) { return f == target; }, only_cuts);
}

/// (dZ + dZ^+) / 4 is a divided difference of the self-energy between the two masses, and finite where they are equal.
template <Real T>
Admixture<T> WaveFunctions<T>::hermitian_part(int field, int target) const {
  constexpr double kLargeConstant = 0.05;
  const Plan<T> slopes = plan(field, target, Topology::self_energy_slope);
  if (slopes.diagrams.empty()) return {target};
  const auto slope_of = [&](std::span<const Diagram<T>> diagrams) {
    const auto load = [&](const auto& integrals, const auto& d, auto& result) {
      integrals.slope(field, target, d.masses, result);
    };
    return sum(field, target, diagrams, load).dispersive[0];
  };
  const auto from_slope = [&](const SelfEnergy<T>& slope, const SelfEnergy<T>& value) {
    const Spin spin = theory_.field(field).spin;
    const T half = (spin == Spin::vector ? loop_factor<T>() : -loop_factor<T>()) / 2;
    Admixture<T> z{target, {scaled(slope[0], half), scaled(slope[0], half)}};
    for (int chirality = 0; chirality < 2 && spin == Spin::fermion; ++chirality) {
      const auto kinetic = value[chirality] + slope[chirality] * theory_.mass(target).mass_sq;
      z.dispersive[chirality] = scaled(
          fermion_combination(kinetic, slope, chirality, theory_.mass(target).mass, theory_.mass(field).mass), half);
    }
    return z;
  };
  SelfEnergy<T> value{};
  if (theory_.field(field).spin == Spin::fermion)
    value = self_energy(field, target, plan(field, target, Topology::self_energy).diagrams).dispersive[0];
  Admixture<T> z = from_slope(slope_of(slopes.diagrams), value);
  if (target == field && integrals_.layer() == Layer::finite) {
    std::vector<Diagram<T>> near;
    std::ranges::copy_if(slopes.diagrams, std::back_inserter(near),
                         [&](const auto& d) { return integrals_.is_near_threshold(field, d.masses); });
    z.on_threshold = !near.empty() && !(magnitude(from_slope(slope_of(near), {}).dispersive[0].value) < kLargeConstant);
  }
  return z;
}

/// Whether no finite counter-term of a rotation matrix takes a part of this entry of dZ.
template <Real T>
bool WaveFunctions<T>::is_taken_in_full(int field, int target) const {
  if (target == field || theory_.field(field).pdg == 0) return false;
  if (theory_.field(field).spin == Spin::vector) return true;
  return theory_.field(target).pdg == 0 ? options_.scalar_vector_mixing : options_.divergent_rotations;
}

template <Real T>
Admixture<T> WaveFunctions<T>::find_constant(int field, int target) const {
  Admixture<T> z = is_taken_in_full(field, target) ? Admixture<T>{target, mixing(field, target).dispersive}
                                                   : hermitian_part(field, target);
  if (integrals_.layer() == Layer::finite && theory_.field(field).pdg != 0) set_absorptive_part(field, z);
  return z;
}

template <Real T>
const SelfEnergy<T>& WaveFunctions<T>::cut(int field) const {
  return cuts_[field].get([&] {
    return self_energy(field, field, plan(field, field, Topology::self_energy, true).diagrams).absorptive[0];
  });
}

// No counter-term has an absorptive part, so these count in full. Across a gap that is not much wider than the other
// state, they are damped as by Pilaftsis, hep-ph/9707235. Of the diagonal entry, only the difference between a
// fermion's two chiralities is more than a phase.
template <Real T>
void WaveFunctions<T>::set_absorptive_part(int field, Admixture<T>& z) const {
  constexpr double kWidthsApart = 3;
  const bool is_fermion = theory_.field(field).spin == Spin::fermion;
  const Mass<T>& own = theory_.mass(field);
  if (z.field == field) {
    if (!is_fermion || own.mass.value == 0) return;
    const SelfEnergy<T>& sigma = cut(field);
    const auto left = scaled(sigma[1] - sigma[0] + (sigma[2] - sigma[3]) / own.mass, T(loop_factor<T>() / 4));
    z.absorptive = {left, -left};
    return;
  }
  const bool is_particle = theory_.field(z.field).pdg != 0;
  const Mass<T>& other = theory_.mass(z.field);
  const Estimate<T> gap = other.mass_sq - own.mass_sq;
  if (is_particle && is_negligible(gap)) return;
  z.absorptive = find_mixing(field, z.field, true).absorptive;
  if (!is_particle || (z.absorptive[0].error == 0 && z.absorptive[1].error == 0)) return;
  const SelfEnergy<T>& sigma = cut(z.field);
  const T width =
      loop_factor<T>() *
      (is_fermion ? fermion_combination(sigma[0] * other.mass_sq, sigma, 0, other.mass, other.mass) : sigma[0])
          .value.real();
  z.resonant = magnitude(gap.value) < kWidthsApart * magnitude(width);
  if (!z.resonant) return;
  for (auto& part : z.absorptive)
    part = scaled(part, T(gap.value * gap.value / (gap.value * gap.value + width * width)));
}

/// 16 pi^2 times the self-energy at the mass of `field`.
template <Real T>
LoopAmplitude<T> WaveFunctions<T>::self_energy(int field, int target, std::span<const Diagram<T>> diagrams) const {
  return sum(target, field, diagrams, [&](const auto& integrals, const auto& d, auto& result) {
    if (d.generic->topology == Topology::seagull) {
      integrals.seagull(d.masses, result);
    } else {
      integrals.bubble(field, d.masses, result);
    }
  });
}

// A scalar's mixing with a Goldstone boson is not taken alone, where it would need tadpoles and depend on the gauge.
// Together with its mixing Sigma p with the vector it amounts to -i Sigma / m of the Goldstone boson, by the
// Slavnov-Taylor identity.
template <Real T>
Admixture<T> WaveFunctions<T>::find_mixing(int field, int admixed, bool only_cuts) const {
  const Field<T>& external = theory_.field(field);
  const int target = physical_field(theory_, admixed);
  if (target == field || (theory_.field(target).soft && external.soft)) return {admixed};
  const Plan<T> diagrams = plan(field, target, Topology::self_energy, only_cuts);
  if (diagrams.diagrams.empty()) return {admixed};
  LoopAmplitude<T> sigma = self_energy(field, target, diagrams.diagrams);
  const auto add_mass_terms = [&](std::span<const Vertex<T>> vertices, const T& factor) {
    const auto terms = amplitude_of(vertices)[0];
    for (int k = 0; k < 2; ++k)
      sigma.dispersive[0][external.spin == Spin::fermion ? 2 + k : k] += scaled(terms[k], factor);
  };
  const int left = theory_.conjugate(target);
  const bool is_finite = integrals_.layer() == Layer::finite;
  // A scheme's finite counter-terms turn the vectors, but leave the masses and mixing of the other particles alone.
  if (counterterms_ != nullptr && (!is_finite || external.spin == Spin::vector))
    add_mass_terms(counterterms_->bilinear(left, field), 1);
  if (is_finite && external.spin == Spin::scalar && !only_cuts) {
    add_mass_terms(with_legs<T>(tadpoles_.get([&] { return tadpole_shifts(integrals_); }), left, field),
                   1 / loop_factor<T>());
  }
  const Mass<T>& mi = theory_.mass(target);
  const Mass<T>& mj = theory_.mass(field);
  const bool to_goldstone = target != admixed;
  const auto top_of = [&](const SelfEnergy<T>& s, int chirality) {
    return external.spin == Spin::fermion
               ? fermion_combination(s[chirality] * mj.mass_sq, s, chirality, mi.mass, mj.mass)
               : s[0];
  };
  const bool degenerate = !to_goldstone && is_negligible(mi.mass_sq - mj.mass_sq);
  // Between states that stay degenerate, such as massless neutrinos, only the hermitian part is defined.
  if (degenerate && is_negligible(top_of(sigma.dispersive[0], 0)) && is_negligible(top_of(sigma.dispersive[0], 1)))
    return hermitian_part(field, target);
  const auto admixture = [&](const SelfEnergy<T>& s, int chirality) {
    auto top = top_of(s, chirality);
    if (is_negligible(top)) {
      if (degenerate) return Estimate<Complex<T>>{};
      // Its error stays: across a small gap, as between neutrinos, what rounding hides may be a large mixing.
      top = {Complex<T>(), top.error + magnitude(top.value)};
    }
    top = scaled(top, external.spin == Spin::vector ? -loop_factor<T>() : loop_factor<T>());
    return to_goldstone ? top * Estimate<Complex<T>>{Complex<T>(0, -1)} / mi.mass : top / (mi.mass_sq - mj.mass_sq);
  };
  return {admixed,
          {admixture(sigma.dispersive[0], 0), admixture(sigma.dispersive[0], 1)},
          {admixture(sigma.absorptive[0], 0), admixture(sigma.absorptive[0], 1)}};
}

template <Real T>
template <class Visit>
void WaveFunctions<T>::for_each_replacement(const Legs& legs, const Visit& visit) const {
  for (std::size_t k = 0; k < legs.size(); ++k) {
    const Field<T>& leg = theory_.field(legs[k]);
    const auto vertices = theory_.cubic(legs[k == 0 ? 1 : 0], legs[k == 2 ? 1 : 2]);
    for (auto v = vertices.begin(); v != vertices.end();) {
      const int target = v->b;
      double size = 0;
      for (; v != vertices.end() && v->b == target; ++v) size += v->size;
      const Field<T>& other = theory_.field(target);
      if (other.spin == leg.spin && other.colour == leg.colour) visit(k, target, size);
    }
  }
}

template <Real T>
void WaveFunctions<T>::add_leg(const Legs& legs, std::size_t k, const Admixture<T>& z, LoopAmplitude<T>& sum) const {
  const bool is_current = theory_.field(legs[2]).spin == Spin::vector;
  Legs mixed = legs;
  mixed[k] = z.field;
  for (const Vertex<T>& v : theory_.cubic(mixed[0], mixed[1], mixed[2])) {
    for (int structure = 0; structure < 2; ++structure) {
      if (v.coefficient[structure].error == 0) continue;
      // A vector current holds the left-handed part of one field and the right-handed part of the other.
      const int chirality = is_current && k == 0 ? 1 - structure : structure;
      sum.dispersive[basis_index(v.colour)][structure] += v.coefficient[structure] * z.dispersive[chirality];
      sum.absorptive[basis_index(v.colour)][structure] += v.coefficient[structure] * z.absorptive[chirality];
    }
  }
}

template <Real T>
LoopAmplitude<T> WaveFunctions<T>::part(const Legs& legs,
                                        const std::function<bool(int, const Admixture<T>&)>& counts) const {
  LoopAmplitude<T> result;
  for_each_replacement(legs, [&](std::size_t k, int target, double) {
    if (counts(legs[k], constant_within(legs[k], target, kCoarse))) add_leg(legs, k, constant(legs[k], target), result);
  });
  return result;
}

template <Real T>
LoopAmplitude<T> WaveFunctions<T>::counterterm(const Legs& legs) const {
  LoopAmplitude<T> result;
  if (counterterms_ != nullptr)
    add(result.dispersive, amplitude_of(counterterms_->cubic(legs[0], legs[1], legs[2])), loop_factor<T>());
  return result;
}

template <Real T>
LoopAmplitude<T> WaveFunctions<T>::loop_induced(const Legs& legs) const {
  LoopAmplitude<T> result = counterterm(legs);
  for_each_replacement(legs,
                       [&](std::size_t k, int target, double) { add_leg(legs, k, mixing(legs[k], target), result); });
  return result;
}

template <Real T>
LoopAmplitude<T> WaveFunctions<T>::correction(const Legs& legs, double allowed) const {
  // Few constants come near their share.
  constexpr double kShare = 0.1;
  LoopAmplitude<T> result = counterterm(legs);
  for_each_replacement(legs, [&](std::size_t k, int target, double size) {
    add_leg(legs, k, constant_within(legs[k], target, kShare * allowed / size), result);
  });
  return result;
}

#define INSTANTIATE(T) template class WaveFunctions<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
