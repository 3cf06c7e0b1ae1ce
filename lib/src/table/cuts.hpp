// Every number at which the treatment of a width, or its status, changes.
#pragma once

#include "theory/ramp.hpp"

namespace decayscan::cuts {

// The default treatment. Each of these is a ramp, so no result jumps.

/// The mixing of two states is resummed where their self-energies are this large beside their tree-level gap.
constexpr Ramp kResummedMixing{0.1, 0.4};
/// Squared masses that agree to this fraction are equal, and their states keep the basis of the tree level.
constexpr double kSameMass = 1e-12;
/// Given masses shift the states along the directions of the loops, unless those are below these fractions of the gap
/// or of the shift.
constexpr double kLoopsBesideGap = 0.03, kLoopsBesideShift = 0.2;
/// They do so only between states whose masses have at least this ratio, or whose mixing is resummed anyway.
constexpr Ramp kComparableMasses{0.1, 0.3};
/// In GeV. Lighter states, such as neutrinos, are alike inside the loop of a decay to a photon. Their mixing to first
/// order would only add terms of higher order, which double cannot resolve.
constexpr Ramp kMassiveInLoops{1e-8, 1e-7};
/// A threshold is smeared up to this many times its uncertainty away.
constexpr Ramp kThresholdReach{2, 8};
/// That uncertainty stays below this fraction of 4 m1 m2, within which the threshold's own behaviour holds.
constexpr double kWidestThreshold = 0.04;
/// The Coulomb singularity of a tree-level threshold is removed up to this fraction of 4 m1 m2 away.
constexpr Ramp kCoulombReach{0.1, 1};
/// A scalar that is this many times heavier than at tree level has its pole mass in the wave functions of scalars.
constexpr Ramp kRadiativeMass{1.5, 3};
/// `width` has the Sommerfeld factor where the Coulomb term is this large.
constexpr Ramp kSommerfeld{0.2, 0.5};
/// `width` has the square of the one-loop amplitude where that amplitude is this large beside the tree-level one.
constexpr Ramp kSquaredLoop{0.2, 0.5};
/// `width` goes back to `lo` where the double logarithms of massive vectors are this large,
constexpr Ramp kSudakovLogarithms{0.5, 1.5};
/// unless the one-loop amplitude is so many times larger than they can make it.
constexpr Ramp kBeyondSudakov{10, 30};

// Statuses and labels. They change no `width`.

/// A tree-level amplitude below this fraction of the one-loop one is not reported as a coupling. The rounding of the
/// parameters leaves such a remnant where they are tuned to a zero, as in the alignment limit.
constexpr double kNoCoupling = 1e-7;

/// An input numbers a set of states by mass if its masses then fit better by this much, summed as |a - b| / (a + b).
constexpr double kClearlyBetterFit = 0.05;

/// `coulomb`: the first term of the Sommerfeld factor.
constexpr double kCoulombTerm = 1;
/// `internal_threshold`: the part of dZ / 2 that a threshold enhances.
constexpr double kThresholdConstant = 0.05;
/// `resonant_mixing`: below this, even a wrong asymmetry is no more than the two-loop terms of a width.
constexpr double kSmallAsymmetry = 1e-3;

/// `large_correction`: the factor between `nlo` and `lo`, or else the share of `width` that `nlo` lacks.
constexpr double kLargeCorrection = 2, kLargeSquare = 0.15;
/// `large_mass_shift`: the relative difference of a given mass from the one-loop one, or else the factor between a
/// boson's mass and its tree-level mass.
constexpr double kHiddenMassShift = 0.2, kLargeMassFactor = 3;
/// The first counts for a scalar or fermion only if the squared mass changes by this much of the parent's.
constexpr double kFeltMassShift = 0.1;
/// `uncertain_total`: the flagged channels' share of a total.
constexpr double kFlaggedShare = 0.05;

// The paper's treatments of mixing alone.

/// `mixing_artefact`: this much of a width is more than its two-loop terms can be.
constexpr double kLargeShare = 0.1;
/// With `divergent_rotations`, an admixture above this is an artefact of a small gap.
constexpr double kLargeMixing = 0.3;
/// A product of U-factors above this lends a decay the coupling of other fields.
constexpr double kGoodPart = 0.1;
/// Absorptive mixing is damped between states that are fewer widths apart.
constexpr double kWidthsApart = 3;
/// A Goldstone boson resonates with a scalar whose squared mass is within this fraction of its own.
constexpr double kGoldstoneResonance = 0.5;
/// Totals use `nlo_squared` where the squared one-loop amplitude is above this fraction of `lo`.
constexpr double kLoopDominates = 0.25;

}  // namespace decayscan::cuts
