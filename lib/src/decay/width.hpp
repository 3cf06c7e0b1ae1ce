// The width of one decay at one loop: sections 2 and 3 of Goodsell, Liebler and Staub, arXiv:1703.09237.
#pragma once

#include "decay/one_loop.hpp"
#include "decayscan/result.hpp"
#include "point/run_options.hpp"

namespace decayscan {

template <Real T>
struct Loops {
  const OneLoop<T>& finite;
  /// Needed only if the options give Delta a value.
  const OneLoop<T>* uv = nullptr;
  /// If given, decays to a photon or gluon are computed with these masses and couplings.
  const OneLoop<T>* radiative = nullptr;
};

/// The row of a decay, and that of its mirror. Both have the codes of the decay.
using MirrorRows = std::array<Channel, 2>;

/// With the physical status, if any; the caller judges the error. Empty if the amplitude vanishes.
template <Real T>
std::optional<MirrorRows> decay_width(const Loops<T>& loops, const Decay& decay, const RunOptions& options = {});

}  // namespace decayscan
