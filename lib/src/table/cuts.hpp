// Every number at which the treatment of a width, or its status, changes.
#pragma once

namespace decayscan::cuts {

/// A tree-level amplitude below this fraction of the one-loop one is not reported as a coupling. The rounding of the
/// parameters leaves such a remnant where they are tuned to a zero, as in the alignment limit.
constexpr double kNoCoupling = 1e-7;

/// `coulomb`: the first term of the Sommerfeld factor.
constexpr double kCoulombTerm = 1;
/// `internal_threshold`: the part of dZ / 2 that a threshold enhances.
constexpr double kThresholdConstant = 0.05;
/// `resonant_mixing`: below this, even a wrong asymmetry is no more than the two-loop terms of a width.
constexpr double kSmallAsymmetry = 1e-3;

/// Those of the paper's treatments of mixing alone.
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
