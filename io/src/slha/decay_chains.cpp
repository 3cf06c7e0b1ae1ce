#include "decay_chains.hpp"

#include <algorithm>

namespace decayscan {
namespace {

/// No program lists longer chains in one row, and the search grows exponentially with their daughters.
constexpr std::size_t kMostChainDaughters = 8;

/// Among quarks, leptons and gauge bosons, only these can be a resonance.
bool is_heavy(int code) { return std::set{kTop, 15, kZ, kW}.contains(std::abs(code)); }

}  // namespace

bool DecayChains::leads_to(const FinalState& earlier, const FinalState& later) {
  if (later.size() < earlier.size() || later.size() > kMostChainDaughters) return false;
  if (earlier.size() == 1) return becomes(earlier.front(), later);
  const FinalState others(earlier.begin() + 1, earlier.end());
  for (unsigned choice = 1; choice < 1U << later.size(); ++choice) {
    FinalState own, rest;
    for (std::size_t k = 0; k < later.size(); ++k) ((choice >> k & 1) != 0 ? own : rest).push_back(later[k]);
    if (rest.size() >= others.size() && becomes(earlier.front(), own) && leads_to(others, rest)) return true;
  }
  return false;
}

bool DecayChains::becomes(int code, const FinalState& state) {
  if (state.size() == 1) return state.front() == code;
  if (const auto found = known_.find({code, state}); found != known_.end()) return found->second;
  const bool answer = code < 0 ? decays_to(-code, ours_.conjugate(state)) : decays_to(code, state);
  return known_[{code, state}] = answer;
}

bool DecayChains::decays_to(int code, const FinalState& state) {
  if (!ours_.is_of_model(code) || (is_standard(code) && !is_heavy(code))) return false;
  if (!ours_.conserves_charge(code, state).value_or(false) || !ours_.is_open(code, state)) return false;
  // Without its table, whatever is allowed may happen.
  if (!ours_.is_computed(code)) return true;
  return std::ranges::any_of(ours_.rows(code), [&](const auto& row) { return leads_to(row.first, state); });
}

}  // namespace decayscan
