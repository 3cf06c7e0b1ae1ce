// What gluons add to a colourless current of light quarks. Both factors are 1 if the model names no alpha_s.
#pragma once

#include "theory/point.hpp"

namespace decayscan {

/// For a vector or axial current of fixed mass: the R of e+ e- annihilation over that of free quarks.
double qcd_factor(double mass, const MeasuredConstants& constants);

/// For a current that takes any mass up to `energy`, as in the decay of the tau.
double inclusive_qcd_factor(double energy, const MeasuredConstants& constants);

}  // namespace decayscan
