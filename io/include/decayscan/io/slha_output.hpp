// A computed point as an SLHA file for other programs.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "decayscan/calculator.hpp"
#include "decayscan/io/text.hpp"

namespace decayscan {

struct SlhaStyle {
  /// DECAY at LO beside DECAY1L, in place of DECAY at NLO.
  bool decay1l = false;
  /// Our tables for the SM particles and the SM-like Higgs boson too, where the input has its own.
  bool replace_sm = false;
  /// For block DCINFO.
  std::string version{};
};

struct SlhaOutput {
  std::string text;
  /// Block DCINFO has them too.
  std::vector<std::string> warnings;
};

/// The input's blocks with the settings worked in, the masses and the decay tables. `result` is what a Calculator has
/// computed from the other arguments, and must not have failed.
SlhaOutput write_slha(const Model& model, const TextFile& input, const PointResult& result, const SlhaStyle& style = {},
                      const Options& options = {}, const std::vector<Setting>& settings = {},
                      std::span<const double> values = {});

}  // namespace decayscan
