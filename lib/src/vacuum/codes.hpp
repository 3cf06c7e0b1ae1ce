// Which state of a set of particles gets which of its codes.
#pragma once

#include "model/compiled_model.hpp"
#include "theory/point.hpp"

namespace decayscan {

/// What tells a state from the others.
struct Identity {
  double mass = 0;
  /// By multiplet of the gauge basis.
  std::map<int, std::complex<double>> composition;
};

struct AssignedCodes {
  /// For each state.
  std::vector<int> codes;
  /// The lists among them that go by ascending mass.
  std::vector<std::vector<int>> mass_ordered;
};

/// For the sector's states, which come by ascending mass.
AssignedCodes assign_codes(const CompiledModel& model, const Sector& sector, const Numbering& numbering,
                           const std::vector<Identity>& states);

}  // namespace decayscan
