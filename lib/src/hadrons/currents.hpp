// The hadrons that a colourless pair of quarks becomes in a decay to three bodies or more.
#pragma once

#include <array>
#include <map>

#include "decayscan/result.hpp"
#include "hadrons/meson_width.hpp"
#include "hadrons/mesons.hpp"
#include "hadrons/qcd_factor.hpp"

namespace decayscan {

struct HadronRow {
  /// One to three signed codes, in ascending order. A photon can be among them, as in omega -> pi0 gamma.
  std::vector<int> hadrons;
  double width;
  /// Of the integration.
  double rel_error;
};

struct Hadronisation {
  /// Each final state once, and only those with a width.
  std::vector<HadronRow> rows;
  /// For each pair: what its free-quark width at tree level is to be multiplied by.
  std::map<std::array<int, 2>, double> quark_factors;
  /// For the rows of the quarks.
  Flags flags;
};

/// `pairs` are all the codes {quark, antiquark} that a parent makes beside the same spectators, and `energy` is its
/// mass less theirs. Single mesons are open below hadronic_threshold() too. Above cuts::kFreeQuarks, `width` is not
/// called.
Hadronisation hadronise(std::span<const std::array<int, 2>> pairs, double energy, const MesonWidth& width,
                        const MeasuredConstants& constants);

}  // namespace decayscan
