// The Feynman rules of the broken theory in the gauge basis, in Feynman gauge, with symbolic coefficients.
#pragma once

#include "model/coefficient_list.hpp"
#include "model/lagrangian.hpp"

namespace decayscan {

/// Vertices of multiplets in every order of their legs, in the conventions of generic_diagram.hpp.
/// Entries that differ only in `coefficient` add up.
struct VertexTable {
  struct Entry {
    std::array<std::uint16_t, 4> legs;
    ColourTensor colour;
    /// Which Lorentz structure.
    std::uint8_t structure;
    int coefficient;
  };

  /// By the number of legs, each sorted by its legs.
  std::array<std::vector<Entry>, 5> entries;
  CoefficientList coefficients;
  /// Where the entries with four legs start, by their first multiplet times `multiplets` plus their second.
  std::vector<std::uint32_t> quartic_starts{};
  std::size_t multiplets = 0;

  /// The vertices with `size` legs that start with the multiplets `leading`.
  [[nodiscard]] std::span<const Entry> starting_with(int size, std::span<const int> leading) const;
};

struct FeynmanRules {
  /// Tadpoles, minus the mass matrices of scalars and fermions, the mass matrix of the vectors, and the mixing of a
  /// scalar with a vector as the coefficient of the scalar's momentum. No gauge-fixing term is included.
  VertexTable masses;
  /// Three and four legs.
  VertexTable interactions;
};

FeynmanRules derive_feynman_rules(const Fields& fields, const Lagrangian& lagrangian);

}  // namespace decayscan
