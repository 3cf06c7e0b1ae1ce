// Every number at which the treatment of quarks as hadrons changes. All are in GeV, unless they are shares.
#pragma once

#include "theory/ramp.hpp"

namespace decayscan::cuts {

/// Hadrons give way to free quarks where the energy that a current can take is this large.
constexpr Ramp kFreeQuarks{2.5, 4};
/// The fits of single final states end here, and the continuum takes their place.
constexpr Ramp kEndOfExclusiveModes{1.8, 2.5};
/// A continuum rises from 0 to the value of QCD over this range of masses.
constexpr double kContinuumRise = 0.6;
/// Without a spectral function, a pair of quarks opens over this range above its threshold: at a fixed mass, and at
/// any mass up to a given energy.
constexpr double kOpeningAtFixedMass = 0.5, kOpeningInDecay = 1.5;
/// The strong coupling stops running below this scale.
constexpr double kFrozenCoupling = 1.2;

/// `hadronic`: the mass of a scalar that decays to light quarks or gluons.
constexpr double kLightScalar = 2.5;
/// `hadronic`: how far the resonances of a heavy quark reach below the lightest, and above the threshold.
constexpr double kBelowResonances = 0.1, kAboveThreshold = 1;
/// `hadronic`: the kinetic energy that a decay to one quark or gluon releases.
constexpr double kSlowParton = 1;
/// `hadronic`: the share of a pseudoscalar density in a coupling to quarks.
constexpr double kDensityShare = 0.1;

}  // namespace decayscan::cuts
