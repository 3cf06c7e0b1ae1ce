// The one-loop amplitudes of one point, in one layer.
#pragma once

#include <tbb/concurrent_unordered_map.h>

#include <boost/container_hash/hash.hpp>

#include "decay/decay.hpp"
#include "decay/wave_functions.hpp"

namespace decayscan {

template <Real T>
struct Correction {
  /// `wave` includes the counter-terms.
  LoopAmplitude<T> vertex, wave;
  /// The part of `vertex` that small U-factors bring in through form factors without a tree level. It is of two-loop
  /// order, but those belong to other masses, and a longitudinal vector can enhance them without bound.
  LoopAmplitude<T> foreign{};

  [[nodiscard]] LoopAmplitude<T> total() const {
    LoopAmplitude<T> sum = vertex;
    add(sum, wave);
    return sum;
  }
};

/// Thread-safe.
template <Real T>
class OneLoop {
 public:
  /// Replaces plan_vertex().
  using Planner = std::function<Plan<T>(const Theory<T>&, const Legs&)>;

  OneLoop(const Theory<T>& theory, Layer layer, const Counterterms<T>* counterterms = nullptr,
          const LoopOptions& options = {}, Planner planner = {})
      : integrals_(theory, layer),
        wave_functions_(integrals_, counterterms, options),
        options_(options),
        planner_(std::move(planner)) {}
  OneLoop(const OneLoop&) = delete;
  OneLoop& operator=(const OneLoop&) = delete;

  /// What needs no more digits is then left to `rough`. It must have the same spectrum, rounded.
  void delegate(const OneLoop<double>& rough) {
    rough_ = &rough;
    wave_functions_.delegate(rough.integrals());
  }

  /// At tree-level masses, without triangles whose sizes add up to `allowed`.
  [[nodiscard]] LoopAmplitude<T> vertex(const Legs& legs, double allowed) const;

  [[nodiscard]] const Theory<T>& theory() const { return integrals_.theory(); }
  [[nodiscard]] const Integrals<T>& integrals() const { return integrals_; }
  [[nodiscard]] const WaveFunctions<T>& wave_functions() const { return wave_functions_; }

  /// For a decay without a tree-level coupling, at tree-level masses. Its own mixing takes the place of U-factors.
  [[nodiscard]] LoopAmplitude<T> loop_induced(const Legs& legs, const Kinematics<T>& kinematics) const {
    return with_vertex(legs, kinematics, wave_functions_.loop_induced(legs));
  }

  /// `sum` and the vertex correction, where there is no tree-level amplitude to compare that with.
  [[nodiscard]] LoopAmplitude<T> with_vertex(const Legs& legs, const Kinematics<T>& kinematics,
                                             LoopAmplitude<T> sum = {}) const;

  /// For a decay with a tree-level coupling: computed at tree-level masses, rotated with the U-factors, and with the
  /// IR counter-term that moves its logarithms to the external masses.
  [[nodiscard]] Correction<T> correction(const Legs& legs) const;

 private:
  [[nodiscard]] Correction<T> unrotated(const Legs& legs) const;
  /// An asymmetry may come from the very smallest diagrams, so none is left out where CP may be violated.
  [[nodiscard]] double negligible() const { return theory().may_violate_cp() ? 0 : options_.negligible; }
  void add_ir_counterterm(const Legs& legs, const Masses<T>& masses, const Amplitude<T>& tree, int sign,
                          Correction<T>& sum) const;

  Integrals<T> integrals_;
  WaveFunctions<T> wave_functions_;
  LoopOptions options_;
  Planner planner_;
  const OneLoop<double>* rough_ = nullptr;
  /// Without their IR logarithms, by tree-level fields.
  mutable tbb::concurrent_unordered_map<Legs, Lazy<Correction<T>>, boost::hash<Legs>> subtracted_;
};

/// The coupling of the external particles, rotated with the U-factors.
template <Real T>
Amplitude<T> tree_amplitude(const Theory<T>& theory, const Legs& legs);

/// Whether other fields that the U-factors make a good part of the particles have a tree-level vertex. A smaller
/// admixture is no more than the mixing that a loop-induced amplitude holds.
template <Real T>
bool borrows_coupling(const Theory<T>& theory, const Decay& decay);

/// Whether a daughter is a photon or gluon.
template <Real T>
bool is_radiative(const Theory<T>& theory, const Decay& decay) {
  return theory.field(decay.fields[1]).soft || theory.field(decay.fields[2]).soft;
}

template <Real T>
bool has_tree_coupling(const Theory<T>& theory, const Decay& decay) {
  const auto [x, y, z] = decay.legs;
  return !is_radiative(theory, decay) && (!theory.cubic(x, y, z).empty() || borrows_coupling(theory, decay));
}

}  // namespace decayscan
