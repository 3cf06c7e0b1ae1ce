#include "many_body/search.hpp"

#include <tbb/parallel_for.h>

#include "many_body/cuts.hpp"
#include "many_body/four_body.hpp"
#include "many_body/three_body.hpp"

namespace decayscan::many_body {
namespace {

using Key = std::pair<int, std::vector<int>>;

/// Of a decay and its conjugate, the one that is computed if CP is conserved.
template <Real T>
Final representative(const TreeLevel<T>& tree, Final state) {
  Final mirror{tree.conjugate(state.parent)};
  for (const int f : state.daughters) mirror.daughters.push_back(tree.conjugate(f));
  const auto order = [&](const Final& one) { return Key(tree.body(one.parent).code, daughter_codes(tree, one)); };
  if (!tree.theory().may_violate_cp() && order(state) < order(mirror)) state = mirror;
  std::ranges::stable_sort(state.daughters, {}, [&](int f) { return std::abs(tree.body(f).code); });
  return state;
}

template <Real T>
class Search {
 public:
  Search(const CandidateSearch<T>& candidates, int parent, double known_width, const Wishes& wishes)
      : tree_(candidates.tree()), wishes_(wishes), known_(known_width) {
    if (wishes.all) {
      take_all(candidates.all_three_body(parent));
    } else {
      take_relevant(candidates.three_body(parent, known_));
    }
    for (const Final& state : wishes.named) {
      if (state.daughters.size() == 3 && !has(state)) add(state, 1, width_of(state));
    }
    const bool names_four = std::ranges::any_of(wishes.named, [](const Final& s) { return s.daughters.size() == 4; });
    take_four_body(candidates.four_body(parent, names_four ? 0 : known_));
  }

  Found result() && { return std::move(found_); }

 private:
  [[nodiscard]] double relevant() const { return cuts::kRelevantShare * known_; }
  [[nodiscard]] bool is_same(const Final& a, const Final& b) const {
    return std::ranges::is_permutation(a.daughters, b.daughters);
  }
  [[nodiscard]] bool is_named(const Final& state) const {
    return std::ranges::any_of(wishes_.named, [&](const Final& named) { return is_same(named, state); });
  }
  [[nodiscard]] bool has(const Final& state) const {
    return std::ranges::any_of(found_.rows, [&](const Row& row) { return is_same(row.state, state); });
  }

  std::optional<Remainder> width_of(const Final& state, double least = 0) {
    const Final chosen = representative(tree_, state);
    const auto [entry, is_new] = widths_.try_emplace({chosen.parent, daughter_codes(tree_, chosen)});
    if (is_new) {
      entry->second = state.daughters.size() == 3
                          ? three_body_width(tree_, chosen, wishes_.tolerance, found_.least_width)
                          : four_body_width(tree_, chosen, least);
    }
    return entry->second;
  }

  void add(const Final& state, double weight, const std::optional<Remainder>& remainder) {
    if (!remainder) return;
    found_.rows.push_back({state, *remainder, weight});
    known_ += weight * std::max(static_cast<double>(remainder->width), 0.0);
  }

  void take_all(const Candidates& candidates) {
    std::vector<std::optional<Remainder>> widths(candidates.list.size());
    tbb::parallel_for(std::size_t{0}, widths.size(), [&](std::size_t k) {
      widths[k] = three_body_width(tree_, representative(tree_, candidates.list[k].state), wishes_.tolerance);
    });
    for (std::size_t k = 0; k < widths.size(); ++k) add(candidates.list[k].state, 1, widths[k]);
  }

  // Equal bounds are judged alike, so that a row never comes without its mirror.
  void take_relevant(const Candidates& candidates) {
    constexpr double kEqual = 1e-9;
    found_.omitted += candidates.rest;
    double last_taken = std::numeric_limits<double>::infinity();
    for (const auto& [state, bound, weight] : candidates.list) {
      if (is_named(state)) continue;
      if (bound < relevant() && bound < (1 - kEqual) * last_taken) {
        found_.omitted += bound;
        continue;
      }
      last_taken = bound;
      if (wishes_.picks()) found_.least_width = known_;
      add(state, weight, width_of(state));
    }
  }

  void take_four_body(const Candidates& candidates) {
    const double least = relevant();
    for (const Candidate& candidate : candidates.list) {
      const bool named = is_named(candidate.state);
      if (!named && candidate.bound < relevant()) {
        found_.omitted += candidate.bound;
        continue;
      }
      const double weight = four_body_weight(FourBodyDiagrams(tree_, candidate.state));
      const auto remainder =
          weight > 0 ? width_of(candidate.state, named || wishes_.all ? 0 : least / weight) : std::nullopt;
      if (!remainder) continue;
      if (const double most = 2 * weight * (magnitude(remainder->width) + remainder->chains); !named && most <= least) {
        found_.omitted += most;
      } else {
        add(candidate.state, weight, remainder);
      }
    }
  }

  const TreeLevel<T>& tree_;
  const Wishes& wishes_;
  double known_;
  std::map<Key, std::optional<Remainder>> widths_;
  Found found_;
};

}  // namespace

template <Real T>
Found find_rows(const CandidateSearch<T>& search, int parent, double known_width, const Wishes& wishes) {
  return Search<T>(search, parent, known_width, wishes).result();
}

#define INSTANTIATE(T) template Found find_rows(const CandidateSearch<T>&, int, double, const Wishes&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
