// On-shell wave-function renormalisation of the external legs.
#pragma once

#include <tbb/concurrent_unordered_map.h>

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
  bool on_threshold = false;
};

/// Each entry is computed when a vertex first needs it. Thread-safe.
template <Real T>
class WaveFunctions {
 public:
  /// `counterterms` are those of the layer, or null.
  WaveFunctions(const Integrals<T>& integrals, const Counterterms<T>* counterterms, const LoopOptions& options);

  /// Constants that need no more digits are then summed in double, with these integrals of the same masses.
  void delegate(const Integrals<double>& rough);

  /// For a decay with a tree-level coupling. The counter-terms of the rotation matrices leave the hermitian part of
  /// dZ for scalars and fermions; vectors keep all of it. Absorptive parts count in full.
  [[nodiscard]] const Admixture<T>& constant(int field, int target) const;

  /// For a loop-induced decay: the off-diagonal dZ in full, with absorptive parts.
  [[nodiscard]] const Admixture<T>& mixing(int field, int target) const;

  /// Whether the field's mass is so near a threshold of its self-energy that dZ is no small correction.
  [[nodiscard]] bool is_on_threshold(int field) const { return constant_within(field, field, kCoarse).on_threshold; }

  /// What the three legs add to a vertex without a tree-level coupling.
  [[nodiscard]] LoopAmplitude<T> loop_induced(const Legs& legs) const;
  /// The same with one. To save time, an error of `allowed` may be added to it.
  [[nodiscard]] LoopAmplitude<T> correction(const Legs& legs, double allowed) const;
  /// The part of that from the admixtures that `counts(leg, admixture)` accepts.
  [[nodiscard]] LoopAmplitude<T> part(const Legs& legs,
                                      const std::function<bool(int, const Admixture<T>&)>& counts) const;

 private:
  /// By field times the number of fields plus target.
  using Entries = tbb::concurrent_unordered_map<int, Lazy<Admixture<T>>>;

  /// An error of a constant that does not change whether it is large.
  static constexpr double kCoarse = 1e-6;

  [[nodiscard]] const Admixture<T>& constant_within(int field, int target, double error) const;
  /// As sum_diagrams(), for the masses of two fields. `load` takes the integrals first, of either precision.
  template <class Load>
  [[nodiscard]] LoopAmplitude<T> sum(int first, int second, std::span<const Diagram<T>> diagrams,
                                     const Load& load) const;
  [[nodiscard]] LoopAmplitude<T> counterterm(const Legs& legs) const;
  /// Calls `visit` with each leg's number, each field that has the vertex in its place, and that vertex's size.
  template <class Visit>
  void for_each_replacement(const Legs& legs, const Visit& visit) const;
  void add_leg(const Legs& legs, std::size_t k, const Admixture<T>& z, LoopAmplitude<T>& sum) const;
  [[nodiscard]] Plan<T> plan(int field, int target, Topology topology, bool only_cuts = false) const;
  [[nodiscard]] Admixture<T> find_constant(int field, int target) const;
  [[nodiscard]] Admixture<T> find_mixing(int field, int admixed, bool only_cuts = false) const;
  [[nodiscard]] Admixture<T> hermitian_part(int field, int target) const;
  [[nodiscard]] bool is_taken_in_full(int field, int target) const;
  void set_absorptive_part(int field, Admixture<T>& z) const;
  /// The absorptive part of the field's own self-energy, times 16 pi^2.
  [[nodiscard]] const SelfEnergy<T>& cut(int field) const;
  [[nodiscard]] LoopAmplitude<T> self_energy(int field, int target, std::span<const Diagram<T>> diagrams) const;

  const Integrals<T>& integrals_;
  const Theory<T>& theory_;
  const Counterterms<T>* counterterms_;
  LoopOptions options_;
  mutable Entries constants_, mixing_;
  std::vector<Lazy<SelfEnergy<T>>> cuts_;
  Lazy<std::vector<Vertex<T>>> tadpoles_;
  /// After delegate(): a twin, which has `rough_`.
  std::unique_ptr<WaveFunctions> quick_;
  const Integrals<double>* rough_ = nullptr;
};

}  // namespace decayscan
