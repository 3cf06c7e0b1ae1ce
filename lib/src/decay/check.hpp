// Tests that a decay's divergences cancel and that its photons and gluons decouple when longitudinal.
#pragma once

#include "decay/width.hpp"

namespace decayscan {

template <Real T>
class Checker {
 public:
  Checker(const Theory<T>& theory, const Counterterms<T>& counterterms)
      : finite_(theory, Layer::finite), uv_(theory, Layer::uv, &counterterms), ir_(theory, Layer::ir) {}

  /// A residual passes if it is below this, or within its own rounding error.
  static double tolerance() { return std::is_same_v<T, double> ? 1e-8 : 1e-20; }

  /// Empty if the decay has no amplitude.
  [[nodiscard]] std::optional<ChannelCheck> check(const Decay& decay, const Plan<T>& plan) const;

 private:
  OneLoop<T> finite_, uv_, ir_;
};

}  // namespace decayscan
