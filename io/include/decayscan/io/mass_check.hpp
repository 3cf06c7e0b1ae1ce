#pragma once

#include <string>
#include <vector>

#include "decayscan/input.hpp"
#include "decayscan/model.hpp"
#include "decayscan/result.hpp"

namespace decayscan {

/// Warns of tree-level masses that are further from the input's masses than loops can explain, which is how a misread
/// parameter shows. `result` must be that of the input's own parameters, and `input` renumbered().
std::vector<std::string> mass_warnings(const Input& input, const std::vector<ParticleInfo>& particles,
                                       const PointResult& result);

}  // namespace decayscan
