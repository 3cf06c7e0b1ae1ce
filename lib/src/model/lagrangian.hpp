// A model's Lagrangian in the gauge basis, before the symmetry breaks.
#pragma once

#include "model/fields.hpp"
#include "model/parameters.hpp"

namespace decayscan {

struct Lagrangian {
  /// The vector bosons of factor b couple to the generators of factor a with strength coupling[a][b].
  std::vector<std::vector<Polynomial>> coupling;
  /// The scalar potential.
  Polynomial potential;
  /// Minus the Yukawa couplings and fermion masses, with their conjugates.
  Polynomial yukawa;
  /// By field component, conjugates included.
  std::map<Symbol, Polynomial> vevs;
};

/// Adds the F-terms, D-terms and gaugino couplings of a supersymmetric model.
/// Throws InputError, naming the term, if one is not gauge invariant, renormalisable or hermitian.
Lagrangian build_lagrangian(const ModelSpec& spec, const Fields& fields, const Parameters& parameters);

/// G_vector[row, column] with its gauge coupling.
struct CoupledGenerator {
  Symbol vector, row, column;
  Polynomial value;
};

std::vector<CoupledGenerator> coupled_generators(const Fields& fields, const Lagrangian& lagrangian);

}  // namespace decayscan
