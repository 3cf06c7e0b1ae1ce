#include "decay_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "decayscan/io/particle_names.hpp"
#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

constexpr int kTop = 6, kGluon = 21, kPhoton = 22, kZ = 23, kW = 24, kHiggs = 25;
constexpr const char* kFromInput = "from the input";

FinalState sorted(FinalState state) {
  std::ranges::sort(state);
  return state;
}

/// Turns rows that hold any multiple of their ratios into a sound table, and returns what they have summed to.
double normalise(DecayTable& table) {
  std::erase_if(table.rows, [](const auto& row) { return !(row.second.ratio > 0 && row.second.ratio < 1e300); });
  double sum = 0;
  for (const auto& [state, row] : table.rows) sum += row.ratio;
  for (auto& [state, row] : table.rows) row.ratio /= sum;
  return sum;
}

double width(const Channel& channel) { return static_cast<double>(channel.width); }

/// Without `uncertain_total`, which says the same of every row of a table.
Flags own_flags(Flags flags) {
  Flags own;
  for (const ChannelStatus status : kStatusesByGravity) {
    if (flags.has(status) && status != ChannelStatus::uncertain_total) own.add(status);
  }
  return own;
}

class TableChoice {
 public:
  explicit TableChoice(const TableRequest& request) : request_(request), names_(request.particles) {
    for (const Particle& particle : request.result.particles) particles_[particle.pdg] = &particle;
    for (const Channel& channel : request.result.channels) channels_[channel.parent].push_back(&channel);
    for (const SlhaSection& section : request.document.tables) {
      if (section.name == "DECAY") read_table(section);
    }
  }

  ChosenTables choose() {
    const int higgs = standard_higgs();
    for (const ParticleInfo& particle : request_.particles) choose_for(particle, particle.pdg == higgs);
    for (const auto& [code, table] : given_) {
      if (!particles_.contains(code) && !request_.outdated) keep_given(code);
    }
    if (request_.outdated && !given_.empty()) {
      chosen_.warnings.emplace_back(
          "parameters are changed, so of the input's tables only those among quarks, leptons and gauge bosons are "
          "kept");
    }
    for (const auto& [text, names] : concerns_)
      chosen_.warnings.push_back(fmt::format("{}: {}", text, fmt::join(names, ", ")));
    return std::move(chosen_);
  }

 private:
  void warn(const std::string& text, int code) {
    std::vector<std::string>& names = concerns_[text];
    if (std::ranges::count(names, names_.name(code)) == 0) names.push_back(names_.name(code));
  }

  void warn_of_each(Flags flags, const char* text, int code) {
    for (const ChannelStatus status : kStatusesByGravity) {
      if (flags.has(status)) warn(fmt::format("{} {}", text, to_string(status)), code);
    }
  }

  [[nodiscard]] int antiparticle(int code) const {
    // Compressed spectra decay to these charged mesons.
    const bool is_meson = std::set{211, 213, 321, 323}.contains(std::abs(code));
    return is_meson ? -code : names_.antiparticle(code);
  }

  [[nodiscard]] FinalState conjugate(FinalState state) const {
    for (int& code : state) code = antiparticle(code);
    return sorted(std::move(state));
  }

  [[nodiscard]] std::optional<double> input_mass(int code) const { return mass_in(request_.input, code); }

  [[nodiscard]] double mass(int code) const {
    const auto found = particles_.find(std::abs(code));
    return found == particles_.end() ? input_mass(code).value_or(0) : static_cast<double>(found->second->mass);
  }

  [[nodiscard]] bool is_open(int parent, const FinalState& state, bool in_input) const {
    const auto of = [&](int code) { return in_input ? input_mass(code).value_or(mass(code)) : mass(code); };
    double left = of(parent);
    for (const int code : state) left -= of(code);
    return left > 0;
  }

  [[nodiscard]] const std::vector<const Channel*>& channels(int parent) const {
    static const std::vector<const Channel*> none;
    const auto found = channels_.find(parent);
    return found == channels_.end() ? none : found->second;
  }

  [[nodiscard]] const Channel* find_channel(int parent, const FinalState& state) const {
    const auto& all = channels(parent);
    const auto found =
        std::ranges::find_if(all, [&](const Channel* c) { return std::ranges::equal(c->daughters, state); });
    return found == all.end() ? nullptr : *found;
  }

  /// In our numbering.
  [[nodiscard]] std::optional<int> parse_code(std::string_view text) const {
    constexpr int kLargest = std::numeric_limits<int>::max();
    const long long number = parse_integer(text).value_or(0);
    if (number == 0 || number < -kLargest || number > kLargest) return std::nullopt;
    const auto moved = request_.moved.find(std::abs(static_cast<int>(number)));
    const int code = moved == request_.moved.end() ? static_cast<int>(number)
                     : number < 0                  ? -moved->second
                                                   : moved->second;
    // A Majorana neutrino may be listed as an antineutrino.
    return particles_.contains(-code) ? names_.antiparticle(-code) : code;
  }

  /// Empty if the line is not "ratio count codes".
  [[nodiscard]] FinalState read_state(const std::vector<std::string_view>& parts) const {
    if (parts.size() < 4 || parse_integer(parts[1]) != static_cast<long long>(parts.size()) - 2) return {};
    FinalState state;
    for (std::size_t k = 2; k < parts.size(); ++k) {
      const auto code = parse_code(parts[k]);
      if (!code) return {};
      state.push_back(*code);
    }
    return sorted(std::move(state));
  }

  void read_table(const SlhaSection& section) {
    const auto header = words(section.header.text);
    const auto code = header.size() == 3 ? parse_code(header[1]) : std::nullopt;
    const auto total = code ? parse_real(header[2]) : std::nullopt;
    if (!total || *total < 0) {
      if (code) warn("the input's table has no width and is left out", std::abs(*code));
      return;
    }
    DecayTable table{*total, {}, kFromInput};
    for (const SlhaLine& line : section.lines) {
      if (line.text.empty()) continue;
      const auto parts = words(line.text);
      const FinalState state = read_state(parts);
      const auto ratio = parse_real(parts[0]);
      if (state.empty() || !ratio || *ratio < 0) {
        warn("unreadable or negative rows of the input's table are left out", std::abs(*code));
      } else if (*ratio > 0) {
        table.rows[*code < 0 ? conjugate(state) : state].ratio += *ratio;
      }
    }
    if (*code > 0 || !given_.contains(-*code)) given_[std::abs(*code)] = std::move(table);
  }

  /// Of the neutral scalars near 125 GeV, the one that couples most to photons, which it does through the W.
  [[nodiscard]] int standard_higgs() const {
    constexpr double kMass = 125, kWindow = 25;
    int best = kHiggs;
    std::pair<double, double> best_merit{-1, 0};
    for (const ParticleInfo& p : request_.particles) {
      const double distance = std::abs(mass(p.pdg) - kMass);
      if (p.spin_states != 1 || p.colour != 1 || !p.antiname.empty() || distance > kWindow) continue;
      const Channel* photons = find_channel(p.pdg, {kPhoton, kPhoton});
      const std::pair merit{photons == nullptr ? 0 : width(*photons) / std::pow(mass(p.pdg), 3), -distance};
      if (merit > best_merit) std::tie(best, best_merit) = std::pair(p.pdg, merit);
    }
    return best;
  }

  /// The branching ratio of a resonance; 1 as its bound if no table has it.
  [[nodiscard]] double share(int resonance, const FinalState& state) const {
    const int parent = std::abs(resonance);
    const FinalState own = resonance < 0 ? conjugate(state) : state;
    if (!is_open(parent, own, false)) return 0;
    if (request_.computed.contains(parent)) {
      const Channel* channel = find_channel(parent, own);
      return channel == nullptr ? 0 : channel->branching_ratio;
    }
    const auto table = given_.find(parent);
    if (table == given_.end() || table->second.rows.empty()) return 1;
    const auto row = table->second.rows.find(own);
    return row == table->second.rows.end() ? 0 : row->second.ratio;
  }

  /// The width that our two-body channels send into a three-body final state, and that the input counts there too. A
  /// resonance that has its own row in the input has been taken out of the three-body rows already.
  [[nodiscard]] double resonant_width(int parent, const FinalState& state) const {
    double sum = 0;
    for (const Channel* channel : channels(parent)) {
      const auto [first, second] = channel->daughters;
      if (given_.at(parent).rows.contains({first, second})) continue;
      for (const auto& [spectator, resonance] : {std::pair(first, second), std::pair(second, first)}) {
        FinalState rest = state;
        const auto place = std::ranges::find(rest, spectator);
        if (place == rest.end()) continue;
        rest.erase(place);
        sum += width(*channel) * share(resonance, rest);
      }
    }
    return sum;
  }

  /// Our widths have the emission of a photon or gluon in them.
  [[nodiscard]] bool is_emission(int parent, const FinalState& state) const {
    return std::ranges::any_of(std::array{kPhoton, kGluon}, [&](int soft) {
      FinalState rest = state;
      if (const auto place = std::ranges::find(rest, soft); place != rest.end()) rest.erase(place);
      const Channel* channel = find_channel(parent, rest);
      return channel != nullptr && channel->lo > 0;
    });
  }

  /// The part of the width of a row of the input that none of our channels covers.
  double uncovered_width(int parent, const FinalState& state, double given) {
    const auto has = [&](const auto& test) {
      return std::ranges::any_of(state, test, [](int c) { return std::abs(c); });
    };
    if (state.size() == 2) {
      const bool is_foreign = has([&](int code) { return !particles_.contains(code); });
      const bool is_off_shell =
          !is_open(parent, state, true) && has([](int code) { return code == kW || code == kZ || code == kTop; });
      return find_channel(parent, state) == nullptr && (is_foreign || is_off_shell) ? given : 0;
    }
    if (!is_open(parent, state, false)) {
      warn("rows of the input that are closed at these masses are left out", parent);
      return 0;
    }
    if (state.size() > 3) return given;
    const double covered = is_emission(parent, state) ? given : resonant_width(parent, state);
    // The difference of two programs' widths means nothing unless most of the row is left.
    if (covered <= given / 2) return given - covered;
    warn("three-body rows of the input that our two-body channels cover are left out", parent);
    return 0;
  }

  /// Rows that hold widths.
  DecayTable uncovered_rows(int parent) {
    DecayTable table;
    const auto given = given_.find(parent);
    if (given == given_.end() || request_.outdated) return table;
    for (const auto& [state, row] : given->second.rows) {
      const double rest = uncovered_width(parent, state, row.ratio * given->second.width);
      if (rest > 0) table.rows[state] = {rest, kFromInput};
    }
    return table;
  }

  void remark_on_total(int parent, DecayTable& table) {
    const Flags flags = particles_.at(parent)->flags, causes = own_flags(flags);
    const auto is_uncertain = [](const Channel* c) { return c->flags.has(ChannelStatus::uncertain_total); };
    if (flags.empty() && std::ranges::none_of(channels(parent), is_uncertain)) return;
    const std::string cause = causes.empty() ? "" : ": " + to_string(causes);
    table.remark +=
        fmt::format("{}{}{}", table.remark.empty() ? "" : "; ", to_string(ChannelStatus::uncertain_total), cause);
    warn("the total width and the ratios are uncertain, since they rest on flagged channels", parent);
  }

  void write_ours(int parent, bool is_higgs) {
    DecayTable nlo = uncovered_rows(parent);
    if (is_higgs && nlo.rows.empty() && !is_open(parent, {kW, kW}, false)) {
      warn("the decays into off-shell W and Z bosons are missing", parent);
    }
    DecayTable lo = nlo;
    for (const Channel* c : channels(parent)) {
      const FinalState state(c->daughters.begin(), c->daughters.end());
      const Flags flags = own_flags(c->flags);
      lo.rows[state] = {static_cast<double>(c->lo), ""};
      nlo.rows[state] = {width(*c), flags.empty() ? "" : to_string(flags)};
      if (c->branching_ratio > 1e-4) warn_of_each(flags, "a channel above 0.01% has the status", parent);
    }
    lo.width = normalise(lo);
    nlo.width = normalise(nlo);
    if (!has_tree_channel(parent)) lo.remark = nlo.remark = "no open two-body channel at tree level";
    remark_on_total(parent, nlo);
    chosen_.lo[parent] = std::move(lo);
    chosen_.nlo[parent] = std::move(nlo);
  }

  void keep_given(int parent) {
    DecayTable& table = chosen_.lo[parent] = given_.at(parent);
    const double sum = normalise(table);
    if (!table.rows.empty() && std::abs(sum - 1) > 0.01) warn("the input's ratios are rescaled to sum to one", parent);
    const double own_mass = input_mass(parent).value_or(0);
    if (own_mass > 0 && table.width > 0 && !is_standard(parent) && std::abs(mass(parent) / own_mass - 1) > 0.01) {
      warn("the table is the input's, which belongs to another mass", parent);
    }
  }

  [[nodiscard]] bool has_tree_channel(int parent) const {
    return std::ranges::any_of(channels(parent), [](const Channel* c) { return c->lo > 0; });
  }

  [[nodiscard]] bool has_valid_table(int parent) const {
    const auto table = given_.find(parent);
    if (table == given_.end()) return false;
    const auto is_standard_row = [](const auto& row) { return std::ranges::all_of(row.first, is_standard); };
    return !request_.outdated || (is_standard(parent) && std::ranges::all_of(table->second.rows, is_standard_row));
  }

  void choose_for(const ParticleInfo& particle, bool is_higgs) {
    const int code = particle.pdg;
    const bool asked_for = request_.asked_for.contains(code);
    const bool has_table = has_valid_table(code);
    const bool computed = request_.computed.contains(code);
    if (computed && !is_standard(code) && !has_tree_channel(code)) {
      warn(
          "no open two-body channel at tree level, so the width may lack the main decays and zero need not mean stable",
          code);
    }
    // A light fermion's table would hold nothing but rare decays.
    const bool is_wanted = is_standard(code) ? has_tree_channel(code) && (asked_for || !has_table)
                                             : !is_higgs || asked_for || !has_table || given_.at(code).width == 0;
    const bool knows_less =
        has_table && given_.at(code).rows.empty() && !has_tree_channel(code) && given_.at(code).width > 0;
    if (computed && is_wanted && !knows_less) {
      write_ours(code, is_higgs);
    } else if (has_table) {
      keep_given(code);
    } else if (!is_standard(code)) {
      warn("not computed and without a table, which some programs take for stable", code);
    }
  }

  const TableRequest& request_;
  ParticleNames names_;
  std::map<int, const Particle*> particles_;
  std::map<int, std::vector<const Channel*>> channels_;
  /// With the ratios as the input has them.
  DecayTables given_;
  ChosenTables chosen_;
  /// The particles that each warning is about.
  std::map<std::string, std::vector<std::string>> concerns_;
};

}  // namespace

bool is_standard(int code) {
  const int c = std::abs(code);
  return c <= kTop || (c >= 11 && c <= 16) || (c >= kGluon && c <= kW);
}

ChosenTables choose_tables(const TableRequest& request) { return TableChoice(request).choose(); }

}  // namespace decayscan
