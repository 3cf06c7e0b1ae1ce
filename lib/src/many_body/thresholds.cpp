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
    row.width = row.remainder.width;
    std::vector<Source> sources;
    for (const Chain& chain : row.state.daughters.size() == 3 ? chains_of(tree, row.state) : Chains()) {
      Channel* const first_step = two_body_row(tree, two_body, chain.spectator, chain.resonance);
      const HandOver moved = hand_over(tree, row.state.parent, chain, first_step);
      row.width += moved.width;
      if (first_step == nullptr) continue;
      if (moved.fraction > 0) handed_over[first_step] += row.weight * moved.fraction;
      sources.push_back({&first_step->width, chain.width});
    }
    row.width *= row.weight * row.strong_factor;
    if (row.width < 0) deficits.emplace_back(magnitude(row.width), std::move(sources));
  }
  for (const auto& [channel, fraction] : handed_over) channel->width *= std::max(1 - fraction, 0.0);
  for (const auto& [amount, sources] : deficits) take_from(sources, amount);
  for (Row& row : rows) {
    if (row.state.daughters.size() == 3) row.width = std::max<Quad>(row.width, 0);
  }
  for (Row& row : rows) {
    if (row.width >= 0) continue;
    take_from_three_body_rows(tree, row, rows);
    row.width = 0;
  }
}

#define INSTANTIATE(T) template void join_with_chains(const TreeLevel<T>&, std::span<Row>, std::span<Channel>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
