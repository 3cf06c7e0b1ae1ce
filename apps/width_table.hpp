#pragma once

#include <string>
#include <vector>

#include "decayscan/io/particle_names.hpp"
#include "decayscan/result.hpp"

namespace decayscan::app {

/// Each parent's decays for people, largest first. `parents` are those that were computed; all if empty.
/// Rare channels share one line unless `every_channel`, and fewer of them if there are `parents`.
std::string width_table(const PointResult& result, const ParticleNames& names, const std::vector<int>& parents,
                        bool every_channel);

}  // namespace decayscan::app
