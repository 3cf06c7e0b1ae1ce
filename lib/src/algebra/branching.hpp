// How a representation of a larger group falls apart into colour multiplets.
#pragma once

#include "algebra/colour.hpp"

namespace decayscan {

/// A real, orthogonal change of basis.
struct Branching {
  struct Share {
    int multiplet, component;
    Radical value;
  };

  /// Octets, sextets, antisextets, triplets, antitriplets, singlets.
  std::vector<Colour> multiplets;
  /// By component of the product, with the last factor running fastest.
  std::vector<std::vector<Share>> shares;
};

/// For a product of representations of several SU(N). Colour acts on the first three values of every fundamental index.
/// Empty if the product holds a representation that `Colour` lacks.
std::optional<Branching> branch_to_colour(const std::vector<Irrep>& factors);

}  // namespace decayscan
