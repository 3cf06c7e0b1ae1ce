#include "decay/wave_functions.hpp"

#include <algorithm>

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
WaveFunction<T> of_antiparticle(const Theory<T>& theory, WaveFunction<T> wave) {
  for (Admixture<T>& z : wave.admixtures) {
    z.field = theory.conjugate(z.field);
    for (auto* part : {&z.dispersive, &z.absorptive}) {
      std::swap((*part)[0], (*part)[1]);
      for (auto& entry : *part) entry.value = std::conj(entry.value);
    }
  }
  return wave;
}

}  // namespace

template <Real T>
WaveFunctions<T>::WaveFunctions(const Integrals<T>& integrals, const Counterterms<T>* counterterms,
                                const LoopOptions& options)
    : integrals_(integrals),
      theory_(integrals.theory()),
      counterterms_(counterterms),
      options_(options),
      constants_(theory_.size()),
      mixing_(theory_.size()),
      cuts_(theory_.size()) {}

template <Real T>
const WaveFunction<T>& WaveFunctions<T>::constants(int field) const {
  const int conjugate = theory_.conjugate(field);
  return constants_[field].get(
      [&] { return conjugate < field ? of_antiparticle(theory_, constants(conjugate)) : find_constants(field); });
}

template <Real T>
const WaveFunction<T>& WaveFunctions<T>::mixing(int field) const {
  const int conjugate = theory_.conjugate(field);
  return mixing_[field].get(
      [&] { return conjugate < field ? of_antiparticle(theory_, mixing(conjugate)) : find_mixing(field); });
}

/// (dZ + dZ^+) / 4 is a divided difference of the self-energy between the two masses, and finite where they are equal.
template <Real T>
Admixture<T> WaveFunctions<T>::hermitian_part(int field, std::span<const Diagram<T>> slopes, bool& on_threshold) const {
  constexpr double kLargeConstant = 0.05;
  const int target = slopes[0].target;
  const auto sum = [&](std::span<const Diagram<T>> diagrams) {
    return sum_diagrams<T>(theory_, {theory_.mass(field), theory_.mass(target)}, diagrams,
                           [&](const Diagram<T>& d, IntegralParts<T>& result) {
                             integrals_.slope(field, target, d.masses, result);
                           })
        .dispersive[0];
  };
  const auto constant = [&](const SelfEnergy<T>& slope, const SelfEnergy<T>& value) {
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
  if (target == field && integrals_.layer() == Layer::finite) {
    std::vector<Diagram<T>> near;
    std::ranges::copy_if(slopes, std::back_inserter(near),
                         [&](const auto& d) { return integrals_.is_near_threshold(field, d.masses); });
    on_threshold = !near.empty() && !(magnitude(constant(sum(near), {}).dispersive[0].value) < kLargeConstant);
  }
  if (theory_.field(field).spin != Spin::fermion) return constant(sum(slopes), {});
  const Plan<T> values = plan_self_energy<T>(theory_, field, Topology::self_energy, [&](int f) { return f == target; });
  return constant(sum(slopes), self_energy(field, target, values.diagrams).dispersive[0]);
}

/// Whether no finite counter-term of a rotation matrix takes a part of this entry of dZ.
template <Real T>
bool WaveFunctions<T>::is_taken_in_full(int field, int target) const {
  if (target == field || theory_.field(field).pdg == 0) return false;
  if (theory_.field(field).spin == Spin::vector) return true;
  return theory_.field(target).pdg == 0 ? options_.scalar_vector_mixing : options_.divergent_rotations;
}

template <Real T>
WaveFunction<T> WaveFunctions<T>::find_constants(int field) const {
  const Spin spin = theory_.field(field).spin;
  const Plan<T> slopes = plan_self_energy<T>(theory_, field, Topology::self_energy_slope, [&](int target) {
    return theory_.field(target).spin == spin && !is_taken_in_full(field, target);
  });
  WaveFunction<T> wave;
  if (spin == Spin::vector || options_.scalar_vector_mixing || options_.divergent_rotations) {
    for (const Admixture<T>& z : mixing(field).admixtures) {
      if (is_taken_in_full(field, z.field)) wave.admixtures.push_back({z.field, z.dispersive});
    }
  }
  for (int target = 0; target < theory_.size(); ++target) {
    const auto diagrams = with_target(slopes, target);
    if (!diagrams.empty()) wave.admixtures.push_back(hermitian_part(field, diagrams, wave.on_threshold));
  }
  if (integrals_.layer() == Layer::finite && theory_.field(field).pdg != 0) add_absorptive_parts(field, wave);
  return wave;
}

template <Real T>
const SelfEnergy<T>& WaveFunctions<T>::cut(int field) const {
  return cuts_[field].get([&] {
    const Plan<T> plan = plan_self_energy<T>(
        theory_, field, Topology::self_energy, [&](int f) { return f == field; }, true);
    return self_energy(field, field, plan.diagrams).absorptive[0];
  });
}

// No counter-term has an absorptive part, so these count in full. Across a gap that is not much wider than the other
// state, they are damped as by Pilaftsis, hep-ph/9707235. Of the diagonal entry, only the difference between a
// fermion's two chiralities is more than a phase.
template <Real T>
void WaveFunctions<T>::add_absorptive_parts(int field, WaveFunction<T>& wave) const {
  constexpr double kWidthsApart = 3;
  const bool is_fermion = theory_.field(field).spin == Spin::fermion;
  const Mass<T>& own = theory_.mass(field);
  WaveFunction<T> whole = find_mixing(field, true);
  for (Admixture<T>& z : whole.admixtures) {
    if (z.absorptive[0].error == 0 && z.absorptive[1].error == 0) continue;
    z.dispersive = {};
    if (theory_.field(z.field).pdg != 0) {
      const Mass<T>& other = theory_.mass(z.field);
      const SelfEnergy<T>& sigma = cut(z.field);
      const Estimate<T> gap = other.mass_sq - own.mass_sq;
      const T width =
          loop_factor<T>() *
          (is_fermion ? fermion_combination(sigma[0] * other.mass_sq, sigma, 0, other.mass, other.mass) : sigma[0])
              .value.real();
      if (is_negligible(gap)) continue;
      if (magnitude(gap.value) < kWidthsApart * magnitude(width)) {
        z.resonant = true;
        for (auto& part : z.absorptive)
          part = scaled(part, T(gap.value * gap.value / (gap.value * gap.value + width * width)));
      }
    }
    wave.admixtures.push_back(z);
  }
  if (!is_fermion || own.mass.value == 0) return;
  const SelfEnergy<T>& sigma = cut(field);
  const auto left = scaled(sigma[1] - sigma[0] + (sigma[2] - sigma[3]) / own.mass, T(loop_factor<T>() / 4));
  wave.admixtures.push_back({field, {}, {left, -left}});
}

/// 16 pi^2 times the self-energy at the mass of `field`.
template <Real T>
LoopAmplitude<T> WaveFunctions<T>::self_energy(int field, int target, std::span<const Diagram<T>> diagrams) const {
  return sum_diagrams<T>(theory_, {theory_.mass(target), theory_.mass(field)}, diagrams,
                         [&](const Diagram<T>& d, IntegralParts<T>& result) {
                           if (d.generic->topology == Topology::seagull) {
                             integrals_.seagull(d.masses, result);
                           } else {
                             integrals_.bubble(field, d.masses, result);
                           }
                         });
}

// A scalar's mixing with a Goldstone boson is not taken alone, where it would need tadpoles and depend on the gauge.
// Together with its mixing Sigma p with the vector it amounts to -i Sigma / m of the Goldstone boson, by the
// Slavnov-Taylor identity.
template <Real T>
WaveFunction<T> WaveFunctions<T>::find_mixing(int field, bool only_cuts) const {
  const Field<T>& external = theory_.field(field);
  const auto mixes = [&](int target) {
    const Field<T>& other = theory_.field(target);
    if (target == field || other.pdg == 0 || (other.soft && external.soft)) return false;
    return other.spin == external.spin || (external.spin == Spin::scalar && other.goldstone >= 0);
  };
  const Plan<T> plan = plan_self_energy<T>(theory_, field, Topology::self_energy, mixes, only_cuts);
  WaveFunction<T> wave;
  for (int target = 0; target < theory_.size(); ++target) {
    const auto diagrams = with_target(plan, target);
    if (diagrams.empty()) continue;
    LoopAmplitude<T> sigma = self_energy(field, target, diagrams);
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
    const bool to_goldstone = theory_.field(target).spin != external.spin;
    const auto top_of = [&](const SelfEnergy<T>& s, int chirality) {
      return external.spin == Spin::fermion
                 ? fermion_combination(s[chirality] * mj.mass_sq, s, chirality, mi.mass, mj.mass)
                 : s[0];
    };
    const bool degenerate = !to_goldstone && is_negligible(mi.mass_sq - mj.mass_sq);
    if (degenerate && is_negligible(top_of(sigma.dispersive[0], 0)) && is_negligible(top_of(sigma.dispersive[0], 1))) {
      // Between states that stay degenerate, such as massless neutrinos, only the hermitian part is defined.
      const Plan<T> slopes = plan_self_energy<T>(theory_, field, Topology::self_energy_slope,
                                                 [&](int f) { return f == target && !only_cuts; });
      if (!slopes.diagrams.empty())
        wave.admixtures.push_back(hermitian_part(field, slopes.diagrams, wave.on_threshold));
      continue;
    }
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
    wave.admixtures.push_back({to_goldstone ? theory_.field(target).goldstone : target,
                               {admixture(sigma.dispersive[0], 0), admixture(sigma.dispersive[0], 1)},
                               {admixture(sigma.absorptive[0], 0), admixture(sigma.absorptive[0], 1)}});
  }
  return wave;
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
  for (std::size_t k = 0; k < legs.size(); ++k) {
    for (const Admixture<T>& z : constants(legs[k]).admixtures) {
      if (counts(legs[k], z)) add_leg(legs, k, z, result);
    }
  }
  return result;
}

template <Real T>
LoopAmplitude<T> WaveFunctions<T>::correction(const Legs& legs, bool loop_induced) const {
  LoopAmplitude<T> result;
  for (std::size_t k = 0; k < legs.size(); ++k) {
    for (const Admixture<T>& z : (loop_induced ? mixing(legs[k]) : constants(legs[k])).admixtures)
      add_leg(legs, k, z, result);
  }
  if (counterterms_ != nullptr)
    add(result.dispersive, amplitude_of(counterterms_->cubic(legs[0], legs[1], legs[2])), loop_factor<T>());
  return result;
}

#define INSTANTIATE(T) template class WaveFunctions<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
