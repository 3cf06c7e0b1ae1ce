#pragma once

#include "many_body/four_body_diagrams.hpp"
#include "many_body/remainder.hpp"

namespace decayscan::many_body {

/// 1 where a four-body decay leads. It falls to 0 where a line is so far on shell that rows with fewer bodies hold
/// nearly all.
double four_body_weight(const FourBodyDiagrams& diagrams);

/// A decay to three bodies, one of which then decays to two.
struct Sequel {
  Final first_step;
  double branching = 0;
};

template <Real T>
std::vector<Sequel> sequels_of(const TreeLevel<T>& tree, const Final& state, const FourBodyDiagrams& diagrams);

/// Empty if the amplitude vanishes. Below `relevant_width`, a rough value with its error is enough.
template <Real T>
std::optional<Remainder> four_body_width(const TreeLevel<T>& tree, const Final& state, double relevant_width);

}  // namespace decayscan::many_body
