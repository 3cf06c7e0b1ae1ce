// One parameter point in one precision, with all that its options ask for.
#pragma once

#include <memory>

#include "decay/width.hpp"
#include "point/scheme.hpp"
#include "selection.hpp"

namespace decayscan {

/// Ways to save time, each within an error that is relative to an amplitude and is added to its own.
struct Shortcuts {
  /// For triangles that are left out.
  double negligible = 0;
  /// The same spectrum in double, for what is small but not negligible.
  const OneLoop<double>* rough = nullptr;
};

template <Real T>
class Evaluation {
 public:
  /// Computes the external states unless they are given. `scheme` is null for MSbar or DRbar.
  Evaluation(const CompiledModel& model, Spectrum<T> spectrum, RunOptions options, const Scheme* scheme,
             const std::vector<External<T>>* externals = nullptr);

  [[nodiscard]] const Theory<T>& theory() const { return theory_; }
  [[nodiscard]] std::vector<Particle> particles() const;
  [[nodiscard]] std::vector<Decay> decays(const Selection& selection) const;

  /// A row for each decay and mirror that is wanted, sorted by the codes.
  [[nodiscard]] std::vector<Channel> widths(const std::vector<Decay>& decays, const Shortcuts& shortcuts = {}) const;
  [[nodiscard]] std::vector<ChannelCheck> check(const std::vector<Decay>& decays) const;

 private:
  struct Layered {
    std::unique_ptr<Counterterms<T>> counterterms;
    std::unique_ptr<OneLoop<T>> loops;
  };
  [[nodiscard]] Layered in_layer(Layer layer, const LoopOptions& options) const;

  const CompiledModel& model_;
  RunOptions options_;
  const Scheme* scheme_;
  Theory<T> theory_;
};

template <class Row>
Codes codes_of(const Row& row) {
  return {row.parent, row.daughters[0], row.daughters[1]};
}

}  // namespace decayscan
