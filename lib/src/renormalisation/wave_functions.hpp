// On-shell wave-function constants: the paper's section 2.5.
#pragma once

#include <tbb/concurrent_unordered_map.h>

#include "diagrams/self_energy.hpp"
#include "point/run_options.hpp"
#include "renormalisation/counterterms.hpp"

namespace decayscan {

/// One entry of dZ / 2: at one loop, the external field is this much of the tree-level `field`.
template <Real T>
struct Admixture {
  int field = 0;
  Chiral<T> dispersive{}, absorptive{};
  /// The two states are no further apart than a few times the width of `field`.
  bool resonant = false;
  /// The mass is so near a threshold of the self-energy that this is no small correction.
  bool on_threshold = false;
};

/// Each entry is computed when it is first asked for. Thread-safe.
template <Real T>
class WaveFunctionConstants {
 public:
  /// `counterterms` are those of the same LoopPart, or null.
  WaveFunctionConstants(const SelfEnergies<T>& self_energies, const Counterterms<T>* counterterms,
                        const LoopOptions& options);

  /// What the external states, or in the paper's treatments the counter-terms of the rotation matrices, eq. (2.25),
  /// leave of dZ. That is always its hermitian part, and a share of the rest.
  [[nodiscard]] const Admixture<T>& constant(int field, int target) const;

  /// The off-diagonal dZ of eqs. (2.23) and (2.24) in full, with absorptive parts.
  [[nodiscard]] const Admixture<T>& mixing(int field, int target) const;

  /// Whether constant() has more than the hermitian part, and so divides by the gap between the masses.
  [[nodiscard]] bool divides_by_gap(int field, int target) const { return !is_zero(strict_share(field, target)); }

 private:
  /// By field times the number of fields plus target.
  using Entries = tbb::concurrent_unordered_map<int, Lazy<Admixture<T>>>;

  template <class Find>
  const Admixture<T>& entry(Entries& entries, int field, int target, const Find& find) const;
  /// That share.
  [[nodiscard]] T strict_share(int field, int target) const;
  [[nodiscard]] Admixture<T> find_constant(int field, int target) const;
  [[nodiscard]] Admixture<T> find_mixing(int field, int admixed) const;
  [[nodiscard]] Admixture<T> hermitian_part(int field, int target) const;
  /// Empty where there is no mixing.
  [[nodiscard]] std::optional<SelfEnergyParts<T>> transition(int field, int admixed, bool only_cuts) const;
  void renormalise(int field, int target, SelfEnergy<T>& sigma) const;
  [[nodiscard]] Chiral<T> over_gap(int field, int admixed, const SelfEnergy<T>& sigma) const;
  [[nodiscard]] Chiral<T> chiral_phase(int field) const;
  void set_damped_cuts(int field, Admixture<T>& z) const;
  /// The absorptive part of the field's own self-energy, times 16 pi^2.
  [[nodiscard]] const SelfEnergy<T>& cut(int field) const;

  const SelfEnergies<T>& self_energies_;
  const Integrals<T>& integrals_;
  const Theory<T>& theory_;
  const Counterterms<T>* counterterms_;
  LoopOptions options_;
  mutable Entries constants_, mixing_;
  std::vector<Lazy<SelfEnergy<T>>> cuts_;
  Lazy<std::vector<Vertex<T>>> tadpoles_;
};

}  // namespace decayscan
