#pragma once

#include "physics/engine.hpp"

namespace decayscan::test {

// The faults of SPheno that docs/validation.md describes, so that a disagreement with it is explained to the last
// digit and not merely tolerated.

/// The theory with SPheno's scalar mass matrices, which differ from ours if two sneutrinos have vevs.
Theory<double> spheno_theory(const Sample& sample);

/// Without U-factors SPheno gives the sorted loop masses to the sorted tree-level states, whichever state each mass
/// belongs to. With them it rotates a neutralino with the conjugate matrix.
std::vector<External<double>> spheno_externals(const Theory<double>& theory, const RunOptions& options);

/// What the faults in the diagrams add to the NLO width of a decay.
double spheno_excess(const OneLoop<double>& loops, const Decay& decay);

}  // namespace decayscan::test
