// The hadrons that the quarks and gluons of a two-body decay become.
#pragma once

#include "decayscan/result.hpp"
#include "theory/theory.hpp"

namespace decayscan {

/// Changes `width` and `flags` of a parent's two-body `rows`, and returns the rows of hadrons that take over from them.
template <Real T>
std::vector<OtherChannel> hadronise_two_body(const Theory<T>& theory, int parent_field, std::span<Channel> rows);

}  // namespace decayscan
