#pragma once

#include <algorithm>
#include <set>
#include <vector>

#include "two_body/decay.hpp"

namespace decayscan {

/// Which channels to compute.
struct Selection {
  /// All particles if empty.
  std::set<int> parents{};
  /// Whether "all" includes the antiparticles, also where the couplings are real.
  bool antiparticles = false;
  /// They restrict their own parents only.
  std::set<Codes> channels{};
  /// The same for the other rows: the parent, then the daughters in ascending order.
  std::set<std::vector<int>> other_channels{};

  [[nodiscard]] bool names_other_channel(int parent) const {
    const auto next = other_channels.lower_bound({parent});
    return next != other_channels.end() && next->front() == parent;
  }

  [[nodiscard]] bool restricts(int parent) const {
    const auto next = channels.lower_bound({parent, std::numeric_limits<int>::min()});
    return (next != channels.end() && (*next)[0] == parent) || names_other_channel(parent);
  }

  /// One of the other rows depends on all of its parent's, even if it is the only one to be shown.
  [[nodiscard]] bool computes_all_of(int parent) const { return !restricts(parent) || names_other_channel(parent); }

  [[nodiscard]] bool has_parent(int code, bool complex_couplings) const {
    return parents.empty() ? code > 0 || antiparticles || complex_couplings : parents.contains(code);
  }

  [[nodiscard]] bool has_channel(const Codes& codes, bool complex_couplings) const {
    return has_parent(codes[0], complex_couplings) && (channels.contains(codes) || computes_all_of(codes[0]));
  }
};

}  // namespace decayscan
