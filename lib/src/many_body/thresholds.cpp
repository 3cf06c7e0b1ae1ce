#include "many_body/thresholds.hpp"

#include "many_body/chains.hpp"
#include "many_body/cuts.hpp"
#include "many_body/four_body.hpp"

namespace decayscan::many_body {
namespace {

// Each daughter's remainder smears the threshold by its own width. Both together smear it by the sum of their widths,
// which is less than the sum of the effects. Near the threshold, smearing is a complex mass in the two-body width.
template <Real T>
double second_order_smearing(const TreeLevel<T>& tree, int parent, int first, int second) {
  double sum = 0;
  for (const Coupling<T>& c : tree.couplings(parent, tree.conjugate(first))) {
    if (c.third != tree.conjugate(second)) continue;
    const auto smeared = [&](int a, int b) {
      const auto mass = [&](int f, int on) { return Complex<double>(tree.mass(f), -on * tree.width(f) / 2); };
      return partial_width(tree, parent, c, mass(first, a), mass(second, b)).real();
    };
    sum += smeared(1, 1) - smeared(1, 0) - smeared(0, 1) + smeared(0, 0);
  }
  return sum;
}

/// The part of A -> x R that goes through R -> y z, as far as the threshold moves it to the three-body row.
struct HandOver {
  /// The fraction of the two-body row, and what the three-body row gets.
  double fraction = 0, width = 0;
};

template <Real T>
HandOver hand_over(const TreeLevel<T>& tree, int parent, const Chain& chain, const Channel* two_body) {
  const auto& [x, line, branching, chain_width] = chain;
  const double widths = tree.width(x) + tree.width(line);
  const double gap = (tree.mass(parent) - tree.mass(x) - tree.mass(line)) / widths;
  if (std::abs(gap) > cuts::kTwoWidthsReach.to) return {};
  const double share = tree.width(line) / widths;
  const double fraction = (x == line ? 2 : 1) * share * branching;
  const double kept = cuts::kHandOver(gap);
  // The chain has its one-loop width as soon as the threshold allows.
  const double best = two_body != nullptr ? fraction * static_cast<double>(two_body->width) : share * chain_width;
  HandOver moved{(1 - kept) * fraction, (1 - kept) * std::lerp(share * chain_width, best, kept)};
  // Two vectors from a scalar have their four-body rows for this.
  const bool has_four_body_rows = tree.body(parent).spin == Spin::scalar && tree.body(x).spin == Spin::vector &&
                                  tree.body(line).spin == Spin::vector;
  if (share < 1 && !has_four_body_rows)
    moved.width += fraction * (1 - cuts::kTwoWidthsReach(std::abs(gap))) * second_order_smearing(tree, parent, x, line);
  return moved;
}

// Where R -> y z opens, the remainder of A -> x R grows as the inverse root of the distance. That cancels the singular
// wave function of R, which the two-body width has already smeared by the widths.
template <Real T>
double beside_pair_thresholds(const TreeLevel<T>& tree, const Final& state) {
  double weight = 1;
  for (std::size_t k = 0; k < 3; ++k) {
    const int y = state.daughters[(k + 1) % 3];
    const int z = state.daughters[(k + 2) % 3];
    for (const Coupling<T>& c : tree.couplings(tree.conjugate(y), tree.conjugate(z))) {
      const double distance = std::abs(tree.mass(c.third) - tree.mass(y) - tree.mass(z));
      const double lighter = std::min(tree.mass(y), tree.mass(z));
      // Beside a light daughter the phase space opens too slowly for that.
      if (distance > lighter || partial_width(tree, state.parent, state.daughters[k], c.third) == 0) continue;
      const double widths =
          std::min(tree.width(c.third) + tree.width(y) + tree.width(z), lighter / cuts::kPairThresholdReach.to);
      if (widths > 0) weight = std::min(weight, cuts::kPairThresholdReach(distance / widths));
    }
  }
  return weight;
}

/// The larger of x and 0, with the corner rounded off within `range`.
Quad positive_part(const Quad& x, double range) {
  if (abs(x) < range) return (x + range) * (x + range) / (4 * range);
  return std::max<Quad>(x, 0);
}

template <Real T>
void take_from_three_body_rows(const TreeLevel<T>& tree, const Row& row, std::span<Row> rows) {
  std::vector<Source> sources;
  for (const auto& [first_step, branching] : sequels_of(tree, row.state, FourBodyDiagrams(tree, row.state))) {
    for (Row& other : rows) {
      if (std::ranges::is_permutation(other.state.daughters, first_step.daughters))
        sources.push_back({&other.width, branching * magnitude(other.width)});
    }
  }
  take_from(sources, magnitude(row.width));
}

}  // namespace

template <Real T>
void join_with_chains(const TreeLevel<T>& tree, std::span<Row> rows, std::span<Channel> two_body) {
  std::map<Channel*, double> handed_over;
  std::vector<std::pair<double, std::vector<Source>>> deficits;
  for (Row& row : rows) {
    if (row.state.daughters.size() > 3) {
      row.width = row.remainder.width * row.weight * row.strong_factor;
      continue;
    }
    row.weight *= beside_pair_thresholds(tree, row.state);
    std::vector<Source> sources;
    double received = 0;
    for (const Chain& chain : chains_of(tree, row.state)) {
      Channel* const first_step = two_body_row(tree, two_body, chain.spectator, chain.resonance);
      const HandOver moved = hand_over(tree, row.state.parent, chain, first_step);
      received += moved.width;
      if (first_step == nullptr) continue;
      if (moved.fraction > 0) handed_over[first_step] += row.weight * moved.fraction;
      sources.push_back(source_of(*first_step, chain.width));
    }
    const double factor = row.weight * row.strong_factor;
    const Quad whole = factor * (row.remainder.width + received);
    row.width = positive_part(whole, sources.empty() ? 0 : factor * received);
    if (row.width > whole) deficits.emplace_back(magnitude(Quad(row.width - whole)), std::move(sources));
  }
  for (const auto& [channel, fraction] : handed_over) channel->width *= std::max(1 - fraction, 0.0);
  for (const auto& [amount, sources] : deficits) take_from(sources, amount);
  for (Row& row : rows) {
    if (row.state.daughters.size() == 3 || !(row.width < 0)) continue;
    take_from_three_body_rows(tree, row, rows);
    row.width = 0;
  }
}

#define INSTANTIATE(T) template void join_with_chains(const TreeLevel<T>&, std::span<Row>, std::span<Channel>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
