// The width of one decay at one loop: sections 2 and 3 of Goodsell, Liebler and Staub, arXiv:1703.09237, "the paper".
#pragma once

#include "decayscan/result.hpp"
#include "two_body/one_loop.hpp"
#include "two_body/real_emission.hpp"

namespace decayscan {

/// A decay with all that its width is computed from.
template <Real T>
struct Transition {
  Transition(const Loops<T>& of_point, const Decay& which, const RunOptions& run)
      : loops(of_point), theory(of_point.finite.theory()), decay(which), options(run), kinematics(theory, which) {}

  /// The relative error from the mixing of the three particles.
  [[nodiscard]] double mixing_error() const {
    return theory.external(decay.legs[0]).mixing_error + theory.external(decay.legs[1]).mixing_error +
           theory.external(decay.legs[2]).mixing_error;
  }

  const Loops<T>& loops;
  const Theory<T>& theory;
  const Decay& decay;
  const RunOptions& options;
  Kinematics<T> kinematics;
};

/// The terms of a width. They are the mean of a decay and its CP conjugate.
template <Real T>
struct WidthTerms {
  Helicities<T> tree{}, dispersive{}, absorptive{};
  Correction<T> virtual_part{};
  Emission<T> emission{};
  Estimate<T> lo{};
  /// nlo - lo
  Estimate<T> correction{};

  [[nodiscard]] Estimate<T> nlo() const { return lo + correction; }
};

/// Only `tree` and `lo`.
template <Real T>
WidthTerms<T> leading_order(const Transition<T>& transition);

/// For a decay with a tree-level coupling and no massless charged particle.
template <Real T>
WidthTerms<T> next_to_leading_order(const Transition<T>& transition);

/// The interference of `amplitude` with i times `absorptive`, which the conjugate decay has with the opposite sign.
template <Real T>
Estimate<T> cp_odd_part(const Transition<T>& transition, const Helicities<T>& amplitude,
                        const Helicities<T>& absorptive) {
  if (!transition.theory.may_violate_cp() || !transition.decay.mirror) return {};
  const auto [value, error] = inner_product(amplitude, absorptive);
  return {magnitude(value.imag()) <= error ? T(0) : T(-2 * value.imag()), 2 * error};
}

}  // namespace decayscan
