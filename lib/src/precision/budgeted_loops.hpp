// The loops of a point, each with no more digits than its amplitude needs, and none computed twice.
#pragma once

#include <tbb/concurrent_unordered_map.h>

#include <boost/container_hash/hash.hpp>

#include "two_body/one_loop.hpp"

namespace decayscan {

/// Ways to save time, each within an error that is relative to an amplitude and is added to its own.
struct Budget {
  /// Triangles are left out as long as they add less than this.
  double negligible = 0;
  /// Those of the same spectrum in double, for what is small but not negligible.
  const Integrals<double>* in_double = nullptr;
};

template <Real T>
class BudgetedLoops final : public OneLoop<T> {
 public:
  BudgetedLoops(const Integrals<T>& integrals, const Counterterms<T>* counterterms, const LoopOptions& options,
                const Budget& budget = {});

  [[nodiscard]] LoopAmplitude<T> vertex_correction(const Legs& legs) const override;
  [[nodiscard]] LoopAmplitude<T> plus_vertex_correction(LoopAmplitude<T> sum, const Legs& legs,
                                                        const Kinematics<T>& kinematics) const override;
  [[nodiscard]] LoopAmplitude<T> wave_function_correction(const Legs& legs) const override;
  [[nodiscard]] Correction<T> ir_subtracted_correction(const Legs& legs) const override;
  [[nodiscard]] const Admixture<T>& coarse_constant(int field, int target) const override;

 private:
  /// The error that an amplitude with a tree-level coupling may get.
  [[nodiscard]] double allowed_error(const Legs& legs) const;
  [[nodiscard]] const Admixture<T>& constant_within(int field, int target, double error) const;

  Budget budget_;
  std::unique_ptr<SelfEnergies<T>> self_energies_in_double_;
  std::unique_ptr<WaveFunctionConstants<T>> constants_in_double_;
  mutable tbb::concurrent_unordered_map<Legs, Lazy<Correction<T>>, boost::hash<Legs>> subtracted_;
};

}  // namespace decayscan
