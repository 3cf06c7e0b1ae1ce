// Decays without a tree-level coupling: the paper's sections 2.3 and 3.3.
#pragma once

#include "two_body/width.hpp"

namespace decayscan {

/// Of the tree-level fields at their masses, with the whole mixing of the legs.
template <Real T>
LoopAmplitude<T> with_whole_mixing(const OneLoop<T>& loops, const Legs& legs, const Kinematics<T>& kinematics);

/// Of the external particles. In the paper's treatments, with_whole_mixing() takes the place of U-factors.
template <Real T>
LoopAmplitude<T> loop_induced_amplitude(const OneLoop<T>& loops, const Legs& legs, const Kinematics<T>& kinematics);

/// The coupling of the three tree-level fields, with the error of one that has cancelled.
template <Real T>
Amplitude<T> own_coupling(const Theory<T>& theory, const Legs& legs) {
  Amplitude<T> sum = coupling(theory, legs);
  add(sum, amplitude_of(theory.cancelled(legs[0], legs[1], legs[2])));
  return sum;
}

template <Real T>
struct LoopInduced {
  Helicities<T> dispersive, absorptive;
  /// The error of the tree-level amplitude that `dispersive` holds as a remnant.
  double hidden_coupling = 0;
};

template <Real T>
LoopInduced<T> loop_induced(const Transition<T>& transition);

}  // namespace decayscan
