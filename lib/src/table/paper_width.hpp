// The squared widths and the choice among them that go with the paper's treatments of mixing.
#pragma once

#include "table/cuts.hpp"
#include "two_body/width.hpp"

namespace decayscan {

template <Real T>
struct PaperSquare {
  T nlo_squared;
  /// Whether artefacts of the mixing spoil `nlo`. They are then left out of `nlo_squared`.
  bool is_spoiled = false;
};

template <Real T>
PaperSquare<T> paper_square(const Transition<T>& transition, const WidthTerms<T>& terms);

/// Whether the fields' own coupling is but a remnant, and no strong mixing has lent them that of others.
template <Real T>
bool is_paper_remnant(const Transition<T>& transition, const WidthTerms<T>& terms);

/// The strict NLO width, unless the one-loop amplitude is more than half the tree-level one or holds an artefact.
inline Quad paper_width(const Channel& channel) {
  const bool loop_dominates = channel.nlo < 0 || channel.nlo_squared - channel.nlo > channel.lo * cuts::kLoopDominates;
  return loop_dominates || channel.flags.has(ChannelStatus::mixing_artefact) ? std::max(channel.nlo_squared, Quad(0))
                                                                             : channel.nlo;
}

}  // namespace decayscan
