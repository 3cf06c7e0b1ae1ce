#include "decay_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "decayscan/io/fate.hpp"
#include "decayscan/io/outside_particles.hpp"
#include "input_tables.hpp"
#include "kept_rows.hpp"

namespace decayscan {
namespace {

/// Turns rows that hold any multiple of their ratios into a sound table, and returns what they have summed to.
double normalise(DecayTable& table) {
  std::erase_if(table.rows, [](const auto& row) { return !(row.second.ratio > 0 && row.second.ratio < 1e300); });
  double sum = 0;
  for (const auto& [state, row] : table.rows) sum += row.ratio;
  for (auto& [state, row] : table.rows) row.ratio /= sum;
  return sum;
}

/// Without `uncertain_total`, which says the same of every row of a table.
Flags own_flags(Flags flags) {
  Flags own;
  for (const ChannelStatus status : kStatusesByGravity) {
    if (flags.has(status) && status != ChannelStatus::uncertain_total) own.add(status);
  }
  return own;
}

bool is_lepton(int code) { return code >= 11 && code <= 16; }

class TableChoice {
 public:
  explicit TableChoice(const TableRequest& request)
      : request_(request),
        is_complete_(has_complete_totals(request.result)),
        ours_(request),
        concerns_(ours_.names()),
        given_(read_input_tables(request, ours_, concerns_)) {}

  ChosenTables choose() {
    const int higgs = standard_higgs();
    for (const ParticleInfo& particle : request_.particles) choose_for(particle.pdg, particle.pdg == higgs);
    for (const auto& [code, table] : given_) {
      if (!ours_.is_of_model(code) && !request_.outdated) keep_given(code);
    }
    if (request_.outdated && !given_.empty()) {
      chosen_.warnings.emplace_back(
          "parameters are changed, so of the input's tables only those among quarks, leptons and gauge bosons are "
          "kept");
    }
    std::ranges::move(concerns_.warnings(), std::back_inserter(chosen_.warnings));
    return std::move(chosen_);
  }

 private:
  void warn_of_each(Flags flags, const char* text, int code) {
    for (const ChannelStatus status : kStatusesByGravity) {
      if (flags.has(status)) concerns_.add(fmt::format("{} {}", text, to_string(status)), code);
    }
  }

  /// Of the neutral scalars near 125 GeV, the one that couples most to photons, which it does through the W.
  [[nodiscard]] int standard_higgs() const {
    constexpr double kMass = 125, kWindow = 25;
    int best = kHiggs;
    std::pair<double, double> best_merit{-1, 0};
    for (const ParticleInfo& p : request_.particles) {
      const double distance = std::abs(ours_.mass(p.pdg) - kMass);
      if (p.spin_states != 1 || p.colour != 1 || !p.antiname.empty() || distance > kWindow) continue;
      const ComputedDecays::Row* photons = ours_.find(p.pdg, {kPhoton, kPhoton});
      const std::pair merit{photons == nullptr ? 0 : photons->width / std::pow(ours_.mass(p.pdg), 3), -distance};
      if (merit > best_merit) std::tie(best, best_merit) = std::pair(p.pdg, merit);
    }
    return best;
  }

  /// The rows hold widths.
  DecayTable kept_rows(int parent) {
    DecayTable table;
    if (!given_.contains(parent) || request_.outdated) return table;
    const KeptRows kept =
        is_complete_ ? rows_beside_complete_table(parent, given_.at(parent), ours_, request_.particles, concerns_)
                     : rows_beside_two_bodies(parent, given_, ours_, concerns_);
    for (const auto& [state, width] : kept) {
      if (width > 0) table.rows[state] = {width, kFromInput};
    }
    return table;
  }

  template <class Predicate>
  [[nodiscard]] bool has_daughter(int parent, const Predicate& predicate) const {
    return std::ranges::any_of(ours_.rows(parent), [&](const auto& row) {
      return row.second.width > 0 && std::ranges::any_of(row.first, predicate);
    });
  }

  void remark_on_total(int parent, DecayTable& table) {
    const Flags flags = ours_.particle(parent).flags, causes = own_flags(flags);
    const auto is_uncertain = [](const auto& row) { return row.second.flags.has(ChannelStatus::uncertain_total); };
    if (flags.empty() && std::ranges::none_of(ours_.rows(parent), is_uncertain)) return;
    const std::string cause = causes.empty() ? "" : ": " + to_string(causes);
    table.remark +=
        fmt::format("{}{}{}", table.remark.empty() ? "" : "; ", to_string(ChannelStatus::uncertain_total), cause);
    concerns_.add("the total width and the ratios are uncertain, since they rest on flagged channels", parent);
  }

  void write_ours(int parent, bool is_higgs) {
    DecayTable nlo = kept_rows(parent);
    if (!is_complete_ && is_higgs && nlo.rows.empty() && !ours_.is_open(parent, {kW, kW})) {
      concerns_.add("the decays into off-shell W and Z bosons are missing", parent);
    }
    DecayTable lo = nlo;
    const bool has_hadrons = has_daughter(parent, is_hadron);
    for (const auto& [state, row] : ours_.rows(parent)) {
      const Flags flags = own_flags(row.flags);
      // Only `width` is never negative, and is shared out between quarks and hadrons.
      const bool has_plain_lo = row.is_two_body && !(has_hadrons && std::ranges::any_of(state, hadronises));
      lo.rows[state] = {has_plain_lo ? row.lo : row.width, ""};
      nlo.rows[state] = {row.width, flags.empty() ? "" : to_string(flags)};
      if (row.branching_ratio > 1e-4) warn_of_each(flags, "a channel above 0.01% has the status", parent);
    }
    lo.width = normalise(lo);
    nlo.width = normalise(nlo);
    if (!is_complete_ && !ours_.has_tree_channel(parent)) {
      lo.remark = nlo.remark = "no open two-body channel at tree level";
    }
    if (is_complete_ && nlo.rows.empty() && is_stable(ours_.particle(parent))) {
      lo.remark = nlo.remark = "stable";
    } else {
      remark_on_total(parent, nlo);
    }
    chosen_.lo[parent] = std::move(lo);
    chosen_.nlo[parent] = std::move(nlo);
  }

  void keep_given(int parent) {
    DecayTable& table = chosen_.lo[parent] = given_.at(parent);
    const double sum = normalise(table);
    if (!table.rows.empty() && std::abs(sum - 1) > 0.01) {
      concerns_.add("the input's ratios are rescaled to sum to one", parent);
    }
    const double own_mass = ours_.input_mass(parent).value_or(0);
    if (own_mass > 0 && table.width > 0 && !is_standard(parent) && std::abs(ours_.mass(parent) / own_mass - 1) > 0.01) {
      concerns_.add("the table is the input's, which belongs to another mass", parent);
    }
  }

  [[nodiscard]] bool has_valid_table(int parent) const {
    const auto table = given_.find(parent);
    if (table == given_.end()) return false;
    const auto is_standard_row = [](const auto& row) { return std::ranges::all_of(row.first, is_standard); };
    return !request_.outdated || (is_standard(parent) && std::ranges::all_of(table->second.rows, is_standard_row));
  }

  /// Whether our table has what should be the particle's main decays.
  [[nodiscard]] bool has_main_decays(int code) const {
    return is_complete_ ? !hadronises(code) && ours_.particle(code).width > 0 : ours_.has_tree_channel(code);
  }

  [[nodiscard]] bool prefers_ours(int code, bool is_higgs) const {
    const bool asked_for = request_.asked_for.contains(code), has_table = has_valid_table(code);
    if (!is_standard(code)) {
      const bool has_width = has_table && given_.at(code).width > 0;
      const bool knows_less = has_width && given_.at(code).rows.empty() && !has_main_decays(code);
      return !knows_less && (!is_higgs || asked_for || !has_width);
    }
    if (!has_main_decays(code)) return false;
    if (!is_complete_ || !is_lepton(code)) return asked_for || !has_table;
    // A generator decays muons and taus itself, with their spins, and must not take a neutrino for unstable.
    const bool is_new = has_daughter(code, [](int c) { return !is_standard(c) && !is_hadron(c); });
    return asked_for ? is_new || code % 2 == 1 : is_new && !has_table;
  }

  void choose_for(int code, bool is_higgs) {
    const bool computed = request_.computed.contains(code);
    if (computed && !is_complete_ && !is_standard(code) && !ours_.has_tree_channel(code)) {
      concerns_.add(
          "no open two-body channel at tree level, so the width may lack the main decays and zero need not mean stable",
          code);
    }
    if (computed && prefers_ours(code, is_higgs)) {
      write_ours(code, is_higgs);
    } else if (has_valid_table(code)) {
      keep_given(code);
    } else if (!is_standard(code)) {
      concerns_.add("not computed and without a table, which some programs take for stable", code);
    }
  }

  const TableRequest& request_;
  bool is_complete_;
  ComputedDecays ours_;
  Concerns concerns_;
  /// With the ratios as the input has them.
  DecayTables given_;
  ChosenTables chosen_;
};

}  // namespace

bool is_standard(int code) {
  const int c = std::abs(code);
  return c <= kTop || is_lepton(c) || (c >= kGluon && c <= kW);
}

ChosenTables choose_tables(const TableRequest& request) { return TableChoice(request).choose(); }

}  // namespace decayscan
