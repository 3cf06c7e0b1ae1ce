// What a result says of a particle that has no width.
#pragma once

#include "decayscan/result.hpp"

namespace decayscan {

/// Whether its totals count more than two-body decays, which they do unless `many_body` is 0.
bool has_complete_totals(const PointResult& result);

/// Whether it has no mass, or all its decays were looked for and there is none. Never true of one that hadronises.
bool is_stable(const Particle& particle);

}  // namespace decayscan
