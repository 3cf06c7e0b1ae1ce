// Tests that a decay's divergences cancel and that its photons and gluons decouple when longitudinal.
#pragma once

#include "decayscan/result.hpp"
#include "two_body/scheme_check.hpp"

namespace decayscan {

/// A residual passes if it is below this or within its own rounding error, unless that error is above kCheckResolution.
template <Real T>
constexpr double kCheckTolerance = std::is_same_v<T, double> ? 1e-8 : 1e-20;

constexpr double kCheckResolution = 1e-3;

/// Empty if the decay has no amplitude. `scheme` is null for MSbar or DRbar.
template <Real T>
std::optional<ChannelCheck> check_decay(const OneLoop<T>& finite, const OneLoop<T>& uv, const OneLoop<T>& ir,
                                        const Decay& decay, const SchemeCheck<T>* scheme = nullptr);

}  // namespace decayscan
