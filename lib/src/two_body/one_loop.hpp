// All that a width asks of the loops of one point.
#pragma once

#include "renormalisation/leg_corrections.hpp"
#include "two_body/decay.hpp"

namespace decayscan {

/// The amplitudes of tree-level fields at tree-level masses, for one LoopPart. This class sums every diagram in full;
/// BudgetedLoops gives the same within its errors, in less time. Thread-safe.
template <Real T>
class OneLoop {
 public:
  /// `counterterms` are those of the same LoopPart, or null.
  explicit OneLoop(const Integrals<T>& integrals, const Counterterms<T>* counterterms = nullptr,
                   const LoopOptions& options = {})
      : self_energies_(integrals),
        constants_(self_energies_, counterterms, options),
        counterterms_(counterterms),
        options_(options) {}
  OneLoop(const OneLoop&) = delete;
  OneLoop& operator=(const OneLoop&) = delete;
  virtual ~OneLoop() = default;

  [[nodiscard]] const Theory<T>& theory() const { return integrals().theory(); }
  [[nodiscard]] const Integrals<T>& integrals() const { return self_energies_.integrals(); }
  [[nodiscard]] const SelfEnergies<T>& self_energies() const { return self_energies_; }
  [[nodiscard]] const WaveFunctionConstants<T>& wave_function_constants() const { return constants_; }
  [[nodiscard]] const Counterterms<T>* counterterms() const { return counterterms_; }
  [[nodiscard]] const LoopOptions& options() const { return options_; }

  /// M^V, beside a tree-level coupling.
  [[nodiscard]] virtual LoopAmplitude<T> vertex_correction(const Legs& legs) const;
  /// `sum` plus M^V, where there is no tree-level coupling.
  [[nodiscard]] virtual LoopAmplitude<T> plus_vertex_correction(LoopAmplitude<T> sum, const Legs& legs,
                                                                const Kinematics<T>& kinematics) const;
  /// M^W of eq. (2.13).
  [[nodiscard]] virtual LoopAmplitude<T> wave_function_correction(const Legs& legs) const;
  /// M^V and M^W less IR(M), the second term of eq. (3.5).
  [[nodiscard]] virtual Correction<T> ir_subtracted_correction(const Legs& legs) const;
  /// A wave-function constant with enough digits to tell whether it is large.
  [[nodiscard]] virtual const Admixture<T>& coarse_constant(int field, int target) const {
    return constants_.constant(field, target);
  }

 private:
  SelfEnergies<T> self_energies_;
  WaveFunctionConstants<T> constants_;
  const Counterterms<T>* counterterms_;
  LoopOptions options_;
};

/// The loops of a point that the widths need.
template <Real T>
struct Loops {
  const OneLoop<T>& finite;
  /// Needed only if the options give Delta a value.
  const OneLoop<T>* uv = nullptr;
  /// If given, decays to a photon or gluon are computed with these masses and couplings.
  const OneLoop<T>* radiative = nullptr;
};

/// The one-loop amplitude of the external particles, for a decay with a tree-level coupling: rotated as in eq. (3.2),
/// and with its IR logarithms at the external masses, eqs. (3.3) to (3.5).
template <Real T>
Correction<T> virtual_correction(const OneLoop<T>& loops, const Legs& legs);

/// The part of M^W from the admixtures that `counts(leg, admixture)` accepts.
template <Real T, class Counts>
LoopAmplitude<T> part_of_leg_corrections(const OneLoop<T>& loops, const Legs& legs, const Counts& counts) {
  LoopAmplitude<T> sum;
  for_each_replacement(loops.theory(), legs, [&](std::size_t k, int target, double) {
    if (!counts(legs[k], loops.coarse_constant(legs[k], target))) return;
    add_leg_correction(loops.theory(), legs, k, loops.wave_function_constants().constant(legs[k], target), sum);
  });
  return sum;
}

}  // namespace decayscan
