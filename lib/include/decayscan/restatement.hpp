// A point with settings, stated again as entries of an input.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "decayscan/input.hpp"
#include "decayscan/model.hpp"

namespace decayscan {

/// How to edit an input so that it gives a point without any setting, whatever masses then stand in block MASS.
struct Restatement {
  struct Entry {
    double value = 0;
    /// Of the parameter or option.
    std::string name;
  };

  double scale = 0;
  /// The entries to add or replace, by address. Those of block MASS are needed as parameters.
  std::map<std::string, Entry> entries;
  /// The entries that say in another form what no longer holds, such as AU when TU is set.
  std::set<std::string> outdated;
  /// The blocks that hold parameters at `scale`.
  std::set<std::string> running_blocks;
  /// The numbers of the settings that no entry can express.
  std::vector<std::size_t> without_address;
  /// Whether a setting changes a parameter or the scale, so that the input's results belong to another point.
  bool changes_parameters = false;
  /// The particles whose decays an option leaves out.
  std::set<int> switched_off;
  /// Whether an option leaves out channels, or makes `nlo` something else than the one-loop width.
  bool partial_widths = false;
};

/// Takes what Calculator and its compute() take. Throws InputError if they do not define a point.
Restatement restate(const Model& model, const Input& input, const std::vector<Setting>& settings = {},
                    std::span<const double> values = {});

}  // namespace decayscan
