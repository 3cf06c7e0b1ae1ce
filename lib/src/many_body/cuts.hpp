// Every number at which the treatment of a many-body width changes. table/cuts.hpp has those of two bodies.
#pragma once

#include "theory/ramp.hpp"

namespace decayscan::cuts {

/// G_F sets the strength of W and Z unless the model's own is so far from it, as a logarithm, that it is meant to be.
constexpr Ramp kOtherWorld{0.3, 0.6};
/// An internal line loses its width where its pole is so many widths outside the phase space.
constexpr Ramp kLineWidthReach{1.5, 3};
/// A two-body row takes over from the three-body rows up to this many widths above its threshold.
constexpr Ramp kHandOver{0, 2};
/// A remainder fades out within this many widths of the threshold of its resonance's own decay.
constexpr Ramp kPairThresholdReach{0, 3};
/// The second-order term of two unstable daughters fades this many widths away from their threshold.
constexpr Ramp kTwoWidthsReach{3, 6};

/// A channel is computed if its bound reaches this share of the parent's width.
constexpr double kRelevantShare = 1e-3;
/// The sum of the bounds is stored times this, since it has to hold at every point.
constexpr double kBoundMargin = 2;
/// A diagram below this share adds to the bound, and names no channel.
constexpr double kNamelessShare = 1e-6;

/// A final state with W, Z or h is more than an emission if it releases no more than this many times their masses;
constexpr Ramp kFastBosons{0.6, 1.2};
/// or within this many widths of a resonance's threshold, and this fraction of its mass,
constexpr Ramp kEmissionReach{5, 15}, kEmissionReachInMass{0.06, 0.15};
/// if the bound on that resonance is this share of the parent's width;
constexpr Ramp kEmissionAtThreshold{5e-3, 2e-2};
/// or this share at any distance;
constexpr Ramp kWideResonance{0.1, 0.3};
/// or if its closed diagrams are this large beside the open decays that it could be emitted from,
constexpr Ramp kBeyondEmission{0.03, 0.1};
/// or all its diagrams this large beside the parent's width.
constexpr Ramp kBeyondAnyEmission{0.5, 1.5};
/// A diagram counts as closed until its first step is this many times wider than its own bound.
constexpr Ramp kOpenFirstStep{0, 3};
/// A line behind that boson differs from the parent if it is heavier by this many of the boson's masses.
constexpr Ramp kUnlikeParent{1, 3};

/// Four-body decays are looked for behind a closed first step that could give them this share of the parent's width.
constexpr double kFourBodyGate = 1e-2;
/// None can, if that width is above this share of the parent's mass.
constexpr double kNoRoomForFourBodies = 3e-4;
/// A four-body row fades out this many widths above the threshold of a pair's resonance,
constexpr Ramp kFourBodyReach{20, 40};
/// and within this many below that of any other.
constexpr Ramp kOtherResonances{0, 4};
/// A four-body width is `unstable` above this error, or above the tolerance if that is larger.
constexpr double kFourBodyTolerance = 1e-3;
/// Such a row needs no smaller error than one with this share of its parent's width.
constexpr double kSmallRow = 0.1;

/// Below its threshold, S -> V V has no other row, and is computed down to this fraction of the relevant share.
constexpr double kClosedVectorPair = 1e-3;
/// Two vectors are taken off shell together if their widths are above this share of their masses.
constexpr double kNarrowVector = 1e-4;

}  // namespace decayscan::cuts
