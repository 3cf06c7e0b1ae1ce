#pragma once

#include "computed_decays.hpp"

namespace decayscan {

/// Says whether two final states are stages of one decay, as b W+ and b e+ nu_e are.
class DecayChains {
 public:
  explicit DecayChains(const ComputedDecays& ours) : ours_(ours) {}

  /// Whether decays of the `earlier` daughters, on or off their shells, can leave exactly the `later` ones.
  bool leads_to(const FinalState& earlier, const FinalState& later);

 private:
  bool becomes(int code, const FinalState& state);
  bool decays_to(int code, const FinalState& state);

  const ComputedDecays& ours_;
  std::map<std::pair<int, FinalState>, bool> known_;
};

}  // namespace decayscan
