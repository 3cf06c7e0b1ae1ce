#include "many_body/candidates.hpp"

#include <map>

#include "hadrons/cuts.hpp"
#include "hadrons/mesons.hpp"
#include "many_body/chains.hpp"
#include "many_body/cuts.hpp"

namespace decayscan::many_body {
namespace {

constexpr std::array kEmitted{23, 24, 25};
/// Diagrams that name no final state are not added up by one, so their bounds lack their interference.
constexpr double kUnnamedInterference = 3;
/// Stands for the squares of a quartic coupling and its colours, where their width is negligible even so.
constexpr double kLargeQuarticSq = 10;

template <std::size_t size>
std::array<int, size> sorted(std::array<int, size> fields) {
  std::ranges::sort(fields);
  return fields;
}

void sort_by_bound(std::vector<Candidate>& list) { std::ranges::stable_sort(list, std::greater(), &Candidate::bound); }

/// 1 for a line at the threshold of its production, and 0 far from it.
double nearness_to_threshold(double gap, double mass, double width) {
  if (!(width > 0)) return 0;
  return (1 - cuts::kEmissionReach(std::abs(gap) / width)) * (1 - cuts::kEmissionReachInMass(std::abs(gap) / mass));
}

// A slow pair of quarks is wider as one meson, by about (1 GeV / energy)^2. The pairs beside one spectator make the
// neutral mesons together, so they share their bound.
template <Real T>
void allow_for_hadrons(const TreeLevel<T>& tree, std::vector<Candidate>& list) {
  std::map<int, std::vector<Candidate*>> by_spectator;
  for (Candidate& candidate : list) {
    const auto& daughters = candidate.state.daughters;
    const auto is_quark = [&](int f) { return is_confined(tree.body(f).code); };
    if (std::ranges::count_if(daughters, is_quark) != 2) continue;
    const int spectator = *std::ranges::find_if_not(daughters, is_quark);
    const double energy = tree.mass(candidate.state.parent) - tree.mass(spectator);
    if (energy > cuts::kFreeQuarks.to) continue;
    candidate.bound *= 1 + 1 / (energy * energy);
    by_spectator[spectator].push_back(&candidate);
  }
  for (const auto& [spectator, group] : by_spectator) {
    const double largest = (*std::ranges::max_element(group, {}, &Candidate::bound))->bound;
    for (Candidate* candidate : group) candidate->bound = largest;
  }
}

}  // namespace

/// Adds up the diagrams of each final state. Their amplitudes may all have the same sign.
template <Real T>
class CandidateSearch<T>::Tally {
 public:
  Tally(int of_parent, double known, bool takes_all) : parent(of_parent), known_width(known), all(takes_all) {}

  /// `nearness` is 1 for a resonance at its threshold, 0 for one far above that, and empty for any other line.
  void add(const std::array<int, 3>& daughters, double width, double is_closed, std::optional<double> nearness) {
    const auto [x, y, z] = daughters;
    const double amplitude = std::sqrt(x == y || x == z ? 2 * width : width);
    terms_.push_back({sorted(daughters), amplitude, is_closed * amplitude, nearness ? width : 0,
                      nearness.value_or(0) * width, nearness.value_or(0)});
  }

  Candidates result(const CandidateSearch& search) && {
    std::ranges::stable_sort(terms_, {}, &Term::daughters);
    Candidates found{{}, rest};
    for (auto next = terms_.begin(); next != terms_.end();) {
      Term sum = *next;
      while (++next != terms_.end() && next->daughters == sum.daughters) {
        sum.amplitude += next->amplitude;
        sum.closed += next->closed;
        sum.resonant += next->resonant;
        sum.at_threshold += next->at_threshold;
        sum.nearness = std::max(sum.nearness, next->nearness);
      }
      Candidate& candidate = found.list.emplace_back();
      candidate.state = {parent, {sum.daughters.begin(), sum.daughters.end()}};
      candidate.bound = sum.amplitude * sum.amplitude;
      const bool may_count = candidate.bound > cuts::kRelevantShare * known_width;
      if (all || std::ranges::none_of(sum.daughters, [&](int f) { return search.is_emitted(f); })) continue;
      if (may_count) candidate.weight = beyond_emission(sum, search, candidate.state);
      // What is left out of it, apart from emission.
      found.rest += (may_count ? 1 - candidate.weight : 1) * (sum.closed * sum.closed + sum.resonant);
      candidate.bound *= candidate.weight;
      if (!may_count || candidate.weight == 0) found.list.pop_back();
    }
    allow_for_hadrons(search.tree_, found.list);
    sort_by_bound(found.list);
    return found;
  }

  int parent;
  double known_width;
  bool all;
  double rest = 0;

 private:
  struct Term {
    std::array<int, 3> daughters;
    /// The roots of the widths: of all diagrams, and of those whose first step is closed.
    double amplitude, closed;
    /// The widths of the resonances, and these times their nearness.
    double resonant, at_threshold;
    double nearness;
  };

  [[nodiscard]] double beyond_emission(const Term& sum, const CandidateSearch& search, const Final& state) const {
    double open_width = 0;
    for (const FirstStep& step : open_first_steps(search.tree_, state)) open_width += step.width;
    if (open_width == 0) return 1;
    double bosons = 0;
    for (const int f : state.daughters) bosons += search.is_emitted(f) ? search.tree_.mass(f) : 0;
    return std::max({1 - cuts::kFastBosons(magnitude(energy_release(search.tree_, state)) / bosons),
                     sum.nearness * cuts::kEmissionAtThreshold(sum.at_threshold / known_width),
                     cuts::kWideResonance(sum.resonant / known_width),
                     cuts::kBeyondEmission(sum.closed * sum.closed / open_width),
                     cuts::kBeyondAnyEmission(sum.amplitude * sum.amplitude / known_width)});
  }

  std::vector<Term> terms_;
};

template <Real T>
bool CandidateSearch<T>::is_emitted(int f) const {
  return std::ranges::count(kEmitted, std::abs(tree_.body(f).code)) > 0;
}

template <Real T>
const std::vector<Outlet>& CandidateSearch<T>::outlets(int line) const {
  return outlets_[line].get([&] {
    std::vector<Outlet> found;
    found.reserve(tree_.couplings(line).size() / 2);
    const Body<T>& body = tree_.body(line);
    for (const Coupling<T>& c : tree_.couplings(line)) {
      if (c.second > c.third) continue;
      const double m1 = tree_.mass(c.second);
      const double m2 = tree_.mass(c.third);
      const double colours =
          colour_norm(c.colour, {body.colour, tree_.body(c.second).colour, tree_.body(c.third).colour});
      found.push_back({tree_.conjugate(c.second), tree_.conjugate(c.third), m1 + m2, m1 - m2,
                       strength_of(junction_of<double>(tree_, line, c), 0, m1, m2, colours / body.colour_states())});
    }
    std::ranges::stable_sort(found, {}, &Outlet::threshold);
    return found;
  });
}

template <Real T>
double CandidateSearch<T>::lowest_mass(int line, int steps) const {
  const auto in_one_step = [&](int f) {
    return outlets(f).empty() ? std::numeric_limits<double>::infinity() : outlets(f).front().threshold;
  };
  if (steps == 1) return in_one_step(line);
  return lowest_in_two_steps_[line].get([&] {
    double lowest = std::numeric_limits<double>::infinity();
    for (const Outlet& outlet : outlets(line)) {
      lowest = std::min({lowest, tree_.mass(outlet.first) + in_one_step(outlet.second),
                         tree_.mass(outlet.second) + in_one_step(outlet.first)});
    }
    return lowest;
  });
}

template <Real T>
template <class Visit>
void CandidateSearch<T>::for_each_branch(int parent, double mass, int steps, const Visit& visit) const {
  const Body<T>& body = tree_.body(parent);
  for (const Coupling<T>& c : tree_.couplings(parent)) {
    const double highest = mass - tree_.mass(c.second);
    if (!(highest > 0)) continue;
    const int line = tree_.conjugate(c.third);
    if (steps > 1 && (is_emitted(c.second) || highest > tree_.mass(line))) continue;
    const double lowest = lowest_mass(line, steps);
    if (!(highest > lowest)) continue;
    const double colours =
        colour_norm(c.colour, {body.colour, tree_.body(c.second).colour, tree_.body(c.third).colour});
    visit(tree_.conjugate(c.second), line,
          Branch(junction_of<double>(tree_, parent, c), colours / body.colour_states(), mass, tree_.mass(c.second),
                 {tree_.body(line).spin, tree_.mass(line), tree_.width(line), lowest}));
  }
}

template <Real T>
void CandidateSearch<T>::add_lines(Tally& tally) const {
  const double mass = tree_.mass(tally.parent);
  const double nameless = cuts::kNamelessShare * tally.known_width;
  for_each_branch(tally.parent, mass, 1, [&](int spectator, int line, const Branch& branch) {
    const double highest = mass - tree_.mass(spectator);
    const double gap = highest - tree_.mass(line);
    const double nearness = nearness_to_threshold(gap, tree_.mass(line), tree_.width(line));
    const bool may_be_like_parent = is_emitted(spectator) && tree_.body(line).spin == tree_.body(tally.parent).spin;
    const double unlike_parent =
        may_be_like_parent ? cuts::kUnlikeParent((tree_.mass(line) - mass) / tree_.mass(spectator)) : 1;
    const double open_width = gap > 0 ? partial_width(tree_, tally.parent, spectator, line) : 0;
    for (const Outlet& outlet : outlets(line)) {
      if (!(outlet.threshold < highest)) break;
      const bool can_resonate = outlet.threshold < tree_.mass(line);
      const bool has_boson =
          !tally.all && (is_emitted(spectator) || is_emitted(outlet.first) || is_emitted(outlet.second));
      const double rough = branch.rough_width(outlet.strength);
      const double width = rough < nameless ? rough : branch.width(outlet);
      // A line like the parent, which can decay to the pair itself, makes this an emission from the parent.
      const double is_closed =
          (1 - cuts::kOpenFirstStep(open_width / width)) * (can_resonate && gap <= 0 ? unlike_parent : 1);
      const bool is_resonance = can_resonate && (gap > 0 || nearness > 0);
      const bool is_felt = is_resonance && (nearness > 0 || width > cuts::kWideResonance.from * tally.known_width);
      const bool is_emission = has_boson && gap > 0 && is_closed == 0 && !is_felt;
      if (is_emission || width < nameless) {
        tally.rest += is_emission ? (can_resonate ? width : 0) : kUnnamedInterference * width;
      } else {
        tally.add({spectator, outlet.first, outlet.second}, width, is_closed,
                  is_resonance ? std::optional(nearness) : std::nullopt);
      }
    }
  });
}

// The Dalitz plot has half the area of its bounding box without masses, and never all of it.
template <Real T>
void CandidateSearch<T>::add_contacts(Tally& tally) const {
  const Theory<T>& theory = tree_.theory();
  const int parent = tally.parent;
  const double mass = tree_.mass(parent);
  std::vector<int> bosons;
  std::ranges::copy_if(tree_.fields(), std::back_inserter(bosons), [&](int f) {
    const Spin spin = tree_.body(f).spin;
    return tree_.mass(f) < mass &&
           (spin == Spin::scalar || (spin == Spin::vector && (tally.known_width == 0 || !is_emitted(f))));
  });
  if (tree_.body(parent).spin == Spin::fermion) return;
  std::ranges::stable_sort(bosons, {}, [&](int f) { return tree_.mass(f); });
  const auto add = [&](int x, int y, int z, double release) {
    if (theory.field(parent).charge != theory.field(x).charge + theory.field(y).charge + theory.field(z).charge) return;
    const double area = release * (release + 2 * (tree_.mass(x) + tree_.mass(y))) * release *
                        (release + 2 * (tree_.mass(x) + tree_.mass(z)));
    const double unit = area / (256 * std::pow(pi<double>() * mass, 3));
    if (kLargeQuarticSq * unit < cuts::kNamelessShare * tally.known_width) {
      tally.rest += kLargeQuarticSq * unit;
      return;
    }
    const std::array legs{parent, tree_.conjugate(x), tree_.conjugate(y), tree_.conjugate(z)};
    double size_sq = 0;
    for (const Contact<T>& contact : tree_.contacts(legs)) {
      const auto& tensors = invariants(std::array{tree_.body(legs[0]).colour, tree_.body(legs[1]).colour,
                                                  tree_.body(legs[2]).colour, tree_.body(legs[3]).colour});
      const double size = magnitude(contact.value[0]) + magnitude(contact.value[1]) + magnitude(contact.value[2]);
      size_sq += size * size * boost::rational_cast<double>(tensors[basis_index(contact.colour)].norm_sq);
    }
    if (size_sq > 0) tally.add({x, y, z}, unit * size_sq / tree_.body(parent).colour_states(), 1, std::nullopt);
  };
  for (auto x = bosons.begin(); x != bosons.end(); ++x) {
    for (auto y = x; y != bosons.end() && tree_.mass(*x) + 2 * tree_.mass(*y) < mass; ++y) {
      const double left = mass - tree_.mass(*x) - tree_.mass(*y);
      const auto parities = theory.parities(parent) ^ theory.parities(*x) ^ theory.parities(*y);
      for (auto z = y; z != bosons.end() && tree_.mass(*z) < left; ++z) {
        if (theory.parities(*z) == parities) add(*x, *y, *z, left - tree_.mass(*z));
      }
    }
  }
}

template <Real T>
Candidates CandidateSearch<T>::three_body(int parent, double known_width) const {
  Tally tally(parent, known_width, false);
  add_lines(tally);
  add_contacts(tally);
  return std::move(tally).result(*this);
}

template <Real T>
Candidates CandidateSearch<T>::all_three_body(int parent) const {
  Tally tally(parent, 0, true);
  add_lines(tally);
  add_contacts(tally);
  return std::move(tally).result(*this);
}

template <Real T>
Candidates CandidateSearch<T>::four_body(int parent, double known_width) const {
  // No three-body width of a line is above this share of its mass, unless it has a resonance.
  constexpr double kWidestThreeBody = 2e-5;
  const double mass = tree_.mass(parent);
  if (known_width > cuts::kNoRoomForFourBodies * mass) return {};
  std::map<std::array<int, 4>, double> amplitudes;
  for_each_branch(parent, mass, 2, [&](int x, int first_line, const Branch& first) {
    double most = 0;
    first.for_each_mass([&](double line_mass, double weight) { most += weight * kWidestThreeBody * line_mass; });
    if (most < cuts::kFourBodyGate * known_width) return;
    std::map<std::array<int, 4>, double> widths;
    first.for_each_mass([&](double line_mass, double weight) {
      for_each_branch(first_line, line_mass, 1, [&](int y, int line, const Branch& second) {
        const double gap = mass - tree_.mass(x) - tree_.mass(y) - tree_.mass(line);
        if (is_emitted(y) || gap > cuts::kFourBodyReach.to * tree_.width(line)) return;
        for (const Outlet& outlet : outlets(line)) {
          if (!(outlet.threshold < line_mass - tree_.mass(y))) break;
          if (!is_emitted(outlet.first) && !is_emitted(outlet.second))
            widths[sorted<4>({x, y, outlet.first, outlet.second})] += weight * second.width(outlet);
        }
      });
    });
    for (const auto& [daughters, width] : widths) amplitudes[daughters] += std::sqrt(width);
  });
  Candidates found;
  for (const auto& [daughters, amplitude] : amplitudes)
    found.list.push_back({{parent, {daughters.begin(), daughters.end()}}, amplitude * amplitude});
  sort_by_bound(found.list);
  return found;
}

#define INSTANTIATE(T) template class CandidateSearch<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
