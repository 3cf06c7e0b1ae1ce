#include <algorithm>

#include "kept_rows.hpp"

namespace decayscan {
namespace {

/// The branching ratio of a resonance; 1 as its bound if no table has it.
double share(int resonance, const FinalState& state, const DecayTables& given, const ComputedDecays& ours) {
  const int parent = std::abs(resonance);
  const FinalState own = resonance < 0 ? ours.conjugate(state) : state;
  if (!ours.is_open(parent, own)) return 0;
  if (ours.is_computed(parent)) {
    const ComputedDecays::Row* row = ours.find(parent, own);
    return row == nullptr ? 0 : row->branching_ratio;
  }
  const auto table = given.find(parent);
  if (table == given.end() || table->second.rows.empty()) return 1;
  const auto row = table->second.rows.find(own);
  return row == table->second.rows.end() ? 0 : row->second.ratio;
}

/// The width that our two-body channels send into a three-body final state, and that the input counts there too. A
/// resonance that has its own row in the input has been taken out of the three-body rows already.
double resonant_width(int parent, const FinalState& state, const DecayTables& given, const ComputedDecays& ours) {
  double sum = 0;
  for (const auto& [pair, row] : ours.rows(parent)) {
    if (given.at(parent).rows.contains(pair)) continue;
    for (const auto& [spectator, resonance] : {std::pair(pair[0], pair[1]), std::pair(pair[1], pair[0])}) {
      const FinalState rest = without(state, spectator);
      if (!rest.empty()) sum += row.width * share(resonance, rest, given, ours);
    }
  }
  return sum;
}

/// With a daughter that the model lacks, or with a W, Z or top that is off shell.
bool is_beyond_our_pairs(int parent, const FinalState& pair, const ComputedDecays& ours) {
  const auto has = [&](const auto& test) { return std::ranges::any_of(pair, test, [](int c) { return std::abs(c); }); };
  const bool is_foreign = has([&](int code) { return !ours.is_of_model(code); });
  const bool is_off_shell =
      !ours.is_open_in_input(parent, pair) && has([](int code) { return code == kW || code == kZ || code == kTop; });
  return ours.find(parent, pair) == nullptr && (is_foreign || is_off_shell);
}

}  // namespace

KeptRows rows_beside_two_bodies(int parent, const DecayTables& given, const ComputedDecays& ours, Concerns& concerns) {
  KeptRows kept;
  for (const auto& [state, row] : given.at(parent).rows) {
    const double width = row.ratio * given.at(parent).width;
    if (state.size() == 2) {
      if (is_beyond_our_pairs(parent, state, ours)) kept[state] = width;
    } else if (!ours.is_open(parent, state)) {
      concerns.add(kClosedRows, parent);
    } else if (state.size() > 3) {
      kept[state] = width;
    } else {
      const double covered = ours.is_emission(parent, state) ? width : resonant_width(parent, state, given, ours);
      // The difference of two programs' widths means nothing unless most of the row is left.
      if (covered <= width / 2) {
        kept[state] = width - covered;
      } else {
        concerns.add("three-body rows of the input that our two-body channels cover are left out", parent);
      }
    }
  }
  return kept;
}

}  // namespace decayscan
