// The final states of three and four bodies that a parent has, each with a cheap bound on its width.
#pragma once

#include "many_body/branch.hpp"

namespace decayscan::many_body {

struct Candidate {
  /// The daughters are sorted.
  Final state;
  /// Times the weight.
  double bound = 0;
  /// How much of its width counts. Below 1, it is mostly the emission of W, Z or h from another decay.
  double weight = 1;
};

struct Candidates {
  /// By descending bound.
  std::vector<Candidate> list;
  /// The bound on all that is not listed, apart from emission.
  double rest = 0;
};

/// Thread-safe.
template <Real T>
class CandidateSearch {
 public:
  explicit CandidateSearch(const TreeLevel<T>& tree)
      : tree_(tree), outlets_(tree.theory().size()), lowest_in_two_steps_(outlets_.size()) {}

  [[nodiscard]] const TreeLevel<T>& tree() const { return tree_; }

  /// Those that are not far below the parent's `known_width`.
  [[nodiscard]] Candidates three_body(int parent, double known_width) const;
  /// All that have a diagram, with the weight 1.
  [[nodiscard]] Candidates all_three_body(int parent) const;
  /// Those without W, Z and h whose first step is closed, if they may rival the `known_width`.
  [[nodiscard]] Candidates four_body(int parent, double known_width) const;

 private:
  class Tally;

  /// By ascending threshold.
  [[nodiscard]] const std::vector<Outlet>& outlets(int line) const;
  /// The least mass with which a line decays in one step, or in two.
  [[nodiscard]] double lowest_mass(int line, int steps) const;
  /// Calls `visit(spectator, line, branch)` for each first vertex of a parent with this mass, whose line can
  /// decay in so many `steps`. For two steps, the first vertex is closed and emits no W, Z or h.
  template <class Visit>
  void for_each_branch(int parent, double mass, int steps, const Visit& visit) const;
  void add_lines(Tally& tally) const;
  void add_contacts(Tally& tally) const;
  [[nodiscard]] bool is_emitted(int f) const;

  const TreeLevel<T>& tree_;
  std::vector<Lazy<std::vector<Outlet>>> outlets_;
  std::vector<Lazy<double>> lowest_in_two_steps_;
};

}  // namespace decayscan::many_body
