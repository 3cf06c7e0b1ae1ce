// On-shell wave-function renormalisation of the external legs.
#pragma once

#include "decay/amplitude.hpp"
#include "point/run_options.hpp"
#include "theory/counterterms.hpp"

namespace decayscan {

/// One entry of dZ / 2: at one loop, the external field is this much of the tree-level `field`.
template <Real T>
struct Admixture {
  int field = 0;
  /// For the left- and right-handed part of a fermion; twice the same for a boson.
  std::array<Estimate<Complex<T>>, 2> dispersive{}, absorptive{};
  /// The two states are no further apart than a few times the width of `field`.
  bool resonant = false;
};

template <Real T>
struct WaveFunction {
  std::vector<Admixture<T>> admixtures;
  /// The mass is so near a threshold of the self-energy that dZ is no small correction.
  bool on_threshold = false;
};

template <Real T>
class WaveFunctions {
 public:
  /// `counterterms` are those of the layer, or null.
  WaveFunctions(const Integrals<T>& integrals, const Counterterms<T>* counterterms, const LoopOptions& options);

  /// For a decay with a tree-level coupling. The counter-terms of the rotation matrices leave the hermitian part of
  /// dZ for scalars and fermions; vectors keep all of it. Absorptive parts count in full.
  [[nodiscard]] const WaveFunction<T>& constants(int field) const;

  /// For a loop-induced decay: the off-diagonal dZ in full, with absorptive parts.
  [[nodiscard]] const WaveFunction<T>& mixing(int field) const;

  /// What the three legs add to a vertex.
  [[nodiscard]] LoopAmplitude<T> correction(const Legs& legs, bool loop_induced) const;
  /// The same for a decay with a tree-level coupling, from the admixtures that `counts(leg, admixture)` accepts.
  [[nodiscard]] LoopAmplitude<T> part(const Legs& legs,
                                      const std::function<bool(int, const Admixture<T>&)>& counts) const;

 private:
  void add_leg(const Legs& legs, std::size_t k, const Admixture<T>& z, LoopAmplitude<T>& sum) const;
  [[nodiscard]] WaveFunction<T> find_constants(int field) const;
  [[nodiscard]] WaveFunction<T> find_mixing(int field, bool only_cuts = false) const;
  [[nodiscard]] Admixture<T> hermitian_part(int field, std::span<const Diagram<T>> slopes, bool& on_threshold) const;
  [[nodiscard]] bool is_taken_in_full(int field, int target) const;
  void add_absorptive_parts(int field, WaveFunction<T>& wave) const;
  /// The absorptive part of the field's own self-energy, times 16 pi^2.
  [[nodiscard]] const SelfEnergy<T>& cut(int field) const;
  [[nodiscard]] LoopAmplitude<T> self_energy(int field, int target, std::span<const Diagram<T>> diagrams) const;

  const Integrals<T>& integrals_;
  const Theory<T>& theory_;
  const Counterterms<T>* counterterms_;
  LoopOptions options_;
  std::vector<Lazy<WaveFunction<T>>> constants_, mixing_;
  std::vector<Lazy<SelfEnergy<T>>> cuts_;
  Lazy<std::vector<Vertex<T>>> tadpoles_;
};

}  // namespace decayscan
