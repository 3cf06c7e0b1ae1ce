#pragma once

#include "two_body/decay.hpp"

namespace decayscan {

template <Real T>
struct Emission {
  /// From colourless and from coloured massless vectors.
  Estimate<T> photon, gluon;
  /// The coefficient of the logarithm of the squared regulator mass.
  T log{};
};

/// The width with one more photon or gluon, soft or hard: the paper's eq. (2.26). No charged particle may be massless.
template <Real T>
Emission<T> real_emission(const Theory<T>& theory, const Decay& decay, const Kinematics<T>& kinematics,
                          const Amplitude<T>& tree);

}  // namespace decayscan
