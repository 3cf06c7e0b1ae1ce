// Tests that a scheme takes the scale out of the parameters that it renormalises.
#pragma once

#include "point/scheme.hpp"
#include "two_body/one_loop.hpp"

namespace decayscan {

/// The loops hold the logarithm of the scale with the running of each parameter, in the vertex and in the mixing of the
/// legs. So what a change of `loop_scale` does to the scheme's counter-terms, as the widths use them, must equal the
/// whole effect of the beta functions. Delta alone does not show this, since its counter-terms always reach the mixing.
template <Real T>
class SchemeCheck {
 public:
  /// `finite` has the scheme's counter-terms.
  SchemeCheck(const CompiledModel& model, const Scheme& scheme, const OneLoop<T>& finite);

  /// The derivative of an amplitude by the logarithm of the squared scale, less that of the parameters that still run.
  [[nodiscard]] LoopAmplitude<T> residual(const Legs& legs, bool loop_induced) const;

 private:
  const OneLoop<T>& finite_;
  Counterterms<T> of_scale_, of_running_;
  WaveFunctionConstants<T> as_used_, in_full_;
};

}  // namespace decayscan
