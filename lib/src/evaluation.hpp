// One parameter point in one precision, with all that its options ask for.
#pragma once

#include <memory>

#include "point/scheme.hpp"
#include "precision/budgeted_loops.hpp"
#include "table/rows.hpp"
#include "table/selection.hpp"
#include "vacuum/make_theory.hpp"

namespace decayscan {

template <Real T>
class Evaluation {
 public:
  /// Computes the external states unless they are given. `scheme` is null for MSbar or DRbar.
  Evaluation(const CompiledModel& model, Spectrum<T> spectrum, RunOptions options, const Scheme* scheme,
             const std::vector<External<T>>* externals = nullptr);

  [[nodiscard]] const Theory<T>& theory() const { return theory_; }
  /// The finite ones.
  [[nodiscard]] const Integrals<T>& integrals() const { return *integrals_; }
  [[nodiscard]] std::vector<Particle> particles() const;
  [[nodiscard]] std::vector<Decay> decays(const Selection& selection) const;

  /// A row for each decay and mirror that is wanted, sorted by the codes.
  [[nodiscard]] std::vector<Channel> widths(const std::vector<Decay>& decays, const Budget& budget = {}) const;
  [[nodiscard]] std::vector<ChannelCheck> check(const std::vector<Decay>& decays) const;

 private:
  /// The loops of one LoopPart, with what they refer to.
  struct OwnedLoops {
    std::unique_ptr<Integrals<T>> integrals;
    std::unique_ptr<Counterterms<T>> counterterms;
    std::unique_ptr<OneLoop<T>> loops;
  };
  [[nodiscard]] std::vector<External<T>> find_externals() const;
  /// Null where there are none.
  [[nodiscard]] std::unique_ptr<Counterterms<T>> counterterms_of(const Integrals<T>& of_part) const;
  [[nodiscard]] OwnedLoops loops_of(LoopPart part, const Budget& budget = {}) const;

  const CompiledModel& model_;
  RunOptions options_;
  const Scheme* scheme_;
  Theory<T> theory_;
  std::optional<Integrals<T>> integrals_;
};

template <class Row>
Codes codes_of(const Row& row) {
  return {row.parent, row.daughters[0], row.daughters[1]};
}

}  // namespace decayscan
