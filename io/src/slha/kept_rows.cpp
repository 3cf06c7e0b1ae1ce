#include "kept_rows.hpp"

#include <algorithm>
#include <cmath>

#include "decay_chains.hpp"
#include "decayscan/io/outside_particles.hpp"

namespace decayscan {
namespace {

/// Programs number particles differently whose masses differ by less than this part of the parent's.
constexpr double kTwinMassGap = 0.02;
/// The least part of the width of an input's row that a row of ours with a twin must have, to be the same decay.
constexpr double kTwinShare = 0.1;

bool is_strong(int code) { return hadronises(code) || is_hadron(code); }

/// Whether they differ only in how they describe what the quarks and gluons become.
bool is_same_with_hadrons(FinalState one, FinalState other) {
  if (std::ranges::none_of(one, is_hadron) && std::ranges::none_of(other, is_hadron)) return false;
  return std::erase_if(one, is_strong) > 0 && std::erase_if(other, is_strong) > 0 && one == other;
}

class RowChoice {
 public:
  RowChoice(int parent, const DecayTable& given, const ComputedDecays& ours, const std::vector<ParticleInfo>& particles)
      : parent_(parent), given_(given), ours_(ours), particles_(particles), chains_(ours) {}

  /// With the hadrons at their own masses, and quarks from a colourless current at those of their lightest mesons.
  [[nodiscard]] bool is_open(const FinalState& state) const {
    const bool forms_mesons = std::ranges::count_if(state, hadronises) >= 2;
    double left = ours_.mass(parent_);
    for (const int code : state) {
      const double least = forms_mesons && hadronises(code) ? mass_in_mesons(code) : 0;
      left -=
          ours_.is_of_model(code) ? std::max(ours_.mass(code), least) : hadron_mass(code).value_or(ours_.mass(code));
    }
    return left > 0;
  }

  /// Whether one of our rows is the same decay: as it is, with an emission, or before or after a further step.
  bool is_counted(const FinalState& state) {
    if (ours_.find(parent_, state) != nullptr || ours_.is_emission(parent_, state)) return true;
    // We would have an open two-body channel ourselves, if it were a stage of one of our decays.
    const bool may_be_earlier = state.size() > 2 || !is_open(state);
    return std::ranges::any_of(ours_.rows(parent_), [&](const auto& row) {
      return is_same_with_hadrons(row.first, state) || chains_.leads_to(row.first, state) ||
             (may_be_earlier && chains_.leads_to(state, row.first));
    });
  }

  /// Whether it can be one of the channels that we have found too small to compute.
  [[nodiscard]] bool is_within_bound(const FinalState& state, double width) const {
    const bool is_of_model = std::ranges::all_of(state, [&](int code) { return ours_.is_of_model(code); });
    return is_of_model && state.size() > 2 && width <= ours_.particle(parent_).omitted_width;
  }

  /// Whether we have it under other codes, as a row that the input lacks.
  [[nodiscard]] bool is_renumbered(const FinalState& state, double width) const {
    return std::ranges::any_of(ours_.rows(parent_), [&](const auto& row) {
      return row.second.width >= kTwinShare * width && !given_.rows.contains(row.first) && are_twins(state, row.first);
    });
  }

 private:
  static double mass_in_mesons(int parton) {
    const std::map<int, int> mesons{{3, 321}, {4, 421}, {5, 521}};
    const auto found = mesons.find(std::abs(parton));
    // A pair of the lightest quarks makes one pion.
    return found == mesons.end() ? hadron_mass(111).value_or(0) / 2 : hadron_mass(found->second).value_or(0);
  }

  /// In their charges and spins, and nearly in their masses.
  [[nodiscard]] bool are_alike(int one, int other) const {
    const auto a = std::ranges::find(particles_, std::abs(one), &ParticleInfo::pdg);
    const auto b = std::ranges::find(particles_, std::abs(other), &ParticleInfo::pdg);
    if (a == particles_.end() || b == particles_.end()) return false;
    const int sign = (one < 0) == (other < 0) ? 1 : -1;
    return a->spin_states == b->spin_states && std::abs(a->colour) == std::abs(b->colour) &&
           std::abs(a->charge - sign * b->charge) < 1e-6 &&
           std::abs(ours_.mass(one) - ours_.mass(other)) < kTwinMassGap * ours_.mass(parent_);
  }

  [[nodiscard]] bool are_twins(const FinalState& one, FinalState other) const {
    if (one.size() != other.size()) return false;
    // Every program lists the open two-body channels. So if it lacks ours, and has one with another quark or lepton,
    // its sfermion of that code has another flavour. Rows with more bodies are often missing.
    const auto match = [&](int a, int b) {
      const bool is_ambiguous = one.size() == 2 || !is_standard(a) || std::set{12, 14, 16}.contains(std::abs(a));
      return a == b || (is_ambiguous && are_alike(a, b));
    };
    do {
      if (std::ranges::equal(one, other, match)) return true;
    } while (std::ranges::next_permutation(other).found);
    return false;
  }

  int parent_;
  const DecayTable& given_;
  const ComputedDecays& ours_;
  const std::vector<ParticleInfo>& particles_;
  DecayChains chains_;
};

}  // namespace

KeptRows rows_beside_complete_table(int parent, const DecayTable& given, const ComputedDecays& ours,
                                    const std::vector<ParticleInfo>& particles, Concerns& concerns) {
  RowChoice choice(parent, given, ours, particles);
  KeptRows kept;
  for (const auto& [state, row] : given.rows) {
    const double width = row.ratio * given.width;
    if (choice.is_counted(state)) continue;
    if (!ours.conserves_charge(parent, state).value_or(true)) {
      concerns.add("rows of the input that do not conserve charge with these codes are left out", parent);
    } else if (!choice.is_open(state)) {
      concerns.add(kClosedRows, parent);
    } else if (choice.is_within_bound(state, width)) {
      continue;
    } else if (choice.is_renumbered(state, width)) {
      concerns.add("rows of the input that we have under the codes of similar particles are left out", parent);
    } else {
      kept[state] = width;
    }
  }
  return kept;
}

}  // namespace decayscan
