#include "many_body/quark_pairs.hpp"

#include "hadrons/currents.hpp"
#include "hadrons/cuts.hpp"
#include "many_body/cuts.hpp"
#include "many_body/meson_widths.hpp"

namespace decayscan::many_body {
namespace {

/// A row as spectators and a colourless pair of quarks.
struct Split {
  Final spectators;
  std::array<int, 2> pair;
};

template <Real T>
class Splitter {
 public:
  explicit Splitter(const TreeLevel<T>& tree) : tree_(tree) {}

  [[nodiscard]] std::optional<Split> operator()(const Final& state) const {
    const auto& daughters = state.daughters;
    for (std::size_t i = 0; i < daughters.size(); ++i) {
      for (std::size_t j = 0; j < daughters.size(); ++j) {
        const std::array pair{tree_.body(daughters[i]).code, tree_.body(daughters[j]).code};
        if (pair[0] < 0 || pair[1] > 0 || !is_confined(pair[0]) || !is_confined(pair[1])) continue;
        Final spectators{state.parent};
        for (std::size_t k = 0; k < daughters.size(); ++k) {
          if (k != i && k != j) spectators.daughters.push_back(daughters[k]);
        }
        if (is_colourless(spectators) || is_only_current(spectators, daughters[i], daughters[j]))
          return Split{spectators, pair};
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_colourless(const Final& state) const {
    return is_singlet(state.parent) && std::ranges::all_of(state.daughters, [&](int f) { return is_singlet(f); });
  }

 private:
  [[nodiscard]] bool is_singlet(int f) const { return tree_.body(f).colour == Colour::singlet; }

  /// Whether the quarks couple to a colourless boson, and the parent emits neither of them itself.
  [[nodiscard]] bool is_only_current(const Final& spectators, int quark, int antiquark) const {
    const auto is_emitted = [&](int one, int other) {
      return std::ranges::any_of(
          tree_.couplings(spectators.parent, tree_.conjugate(one)), [&](const Coupling<T>& first) {
            return std::ranges::any_of(
                tree_.couplings(tree_.conjugate(first.third), tree_.conjugate(other)), [&](const Coupling<T>& second) {
                  return spectators.daughters.size() > 1 || second.third == tree_.conjugate(spectators.daughters[0]);
                });
          });
    };
    const auto lines = tree_.couplings(tree_.conjugate(quark), tree_.conjugate(antiquark));
    return !lines.empty() && std::ranges::all_of(lines, [&](const Coupling<T>& c) { return is_singlet(c.third); }) &&
           !is_emitted(quark, antiquark) && !is_emitted(antiquark, quark);
  }

  const TreeLevel<T>& tree_;
};

template <Real T>
int confined_daughters(const TreeLevel<T>& tree, const Final& state) {
  return static_cast<int>(
      std::ranges::count_if(state.daughters, [&](int f) { return is_confined(tree.body(f).code); }));
}

/// Quarks that no current describes need at least the energy of a pion.
template <Real T>
void confine(const TreeLevel<T>& tree, Row& row) {
  const auto release = static_cast<double>(energy_release(tree, row.state));
  row.strong_factor *= Ramp{meson_mass::kNeutralPion, 2 * meson_mass::kNeutralPion}(release);
  if (release < cuts::kSlowParton) row.flags.add(ChannelStatus::hadronic);
}

/// The rows of one set of spectators.
struct Group {
  Final spectators;
  std::vector<Row*> rows{};
  std::vector<std::array<int, 2>> pairs{};
};

template <Real T>
void hadronise_group(const TreeLevel<T>& tree, const Group& group, const MeasuredConstants& constants,
                     std::vector<OtherChannel>& hadrons) {
  const auto energy = static_cast<double>(energy_release(tree, group.spectators));
  const bool is_slow = energy < cuts::kFreeQuarks.to;
  const bool has_chain = std::ranges::any_of(group.rows, [](const Row* row) { return row->remainder.chains > 0; });
  const bool has_currents = group.spectators.daughters.size() == 1 || Splitter<T>(tree).is_colourless(group.spectators);
  if (is_slow && (has_chain || !has_currents)) {
    for (Row* row : group.rows) {
      confine(tree, *row);
      row->flags.add(ChannelStatus::hadronic);
    }
    return;
  }
  const Hadronisation found =
      hadronise(group.pairs, energy, is_slow ? meson_width(tree, group.spectators) : MesonWidth(), constants);
  double weight = 0;
  for (std::size_t k = 0; k < group.rows.size(); ++k) {
    group.rows[k]->strong_factor = found.quark_factors.at(group.pairs[k]);
    group.rows[k]->flags.add(found.flags);
    weight = std::max(weight, group.rows[k]->weight);
  }
  for (const auto& [mesons, width, rel_error] : found.rows) {
    OtherChannel& row = hadrons.emplace_back(OtherChannel{
        tree.body(group.spectators.parent).code, daughter_codes(tree, group.spectators), width, weight * width});
    row.daughters.insert(row.daughters.end(), mesons.begin(), mesons.end());
    std::ranges::sort(row.daughters);
    row.rel_error = rel_error;
  }
}

}  // namespace

template <Real T>
std::vector<OtherChannel> hadronise_rows(const TreeLevel<T>& tree, std::span<Row> rows,
                                         const MeasuredConstants& constants) {
  std::map<std::vector<int>, Group> groups;
  for (Row& row : rows) {
    const int quarks = confined_daughters(tree, row.state);
    const std::optional<Split> split = quarks >= 2 ? Splitter<T>(tree)(row.state) : std::nullopt;
    if (quarks > 0 && !split) confine(tree, row);
    if (!split) continue;
    Group& group = groups.try_emplace(daughter_codes(tree, split->spectators), Group{split->spectators}).first->second;
    group.rows.push_back(&row);
    group.pairs.push_back(split->pair);
  }
  std::vector<OtherChannel> hadrons;
  for (const auto& [codes, group] : groups) hadronise_group(tree, group, constants, hadrons);
  return hadrons;
}

#define INSTANTIATE(T) \
  template std::vector<OtherChannel> hadronise_rows(const TreeLevel<T>&, std::span<Row>, const MeasuredConstants&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
