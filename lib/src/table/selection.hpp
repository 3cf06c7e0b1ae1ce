#pragma once

#include <algorithm>
#include <set>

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

  [[nodiscard]] bool restricts(int parent) const {
    const auto next = channels.lower_bound({parent, std::numeric_limits<int>::min()});
    return next != channels.end() && (*next)[0] == parent;
  }

  [[nodiscard]] bool has_parent(int code, bool complex_couplings) const {
    return parents.empty() ? code > 0 || antiparticles || complex_couplings : parents.contains(code);
  }

  [[nodiscard]] bool has_channel(const Codes& codes, bool complex_couplings) const {
    return has_parent(codes[0], complex_couplings) && (channels.contains(codes) || !restricts(codes[0]));
  }
};

}  // namespace decayscan
