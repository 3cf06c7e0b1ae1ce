#include "two_body/real_emission.hpp"

#include "decayscan/kernels/real_emission.hpp"
#include "external/charges.hpp"

namespace decayscan {

template <Real T>
Emission<T> real_emission(const Theory<T>& theory, const Decay& decay, const Kinematics<T>& kinematics,
                          const Amplitude<T>& tree) {
  const Charges<T> charges(theory, decay.fields);
  Emission<T> sum;
  if (!charges.charged()[1] && !charges.charged()[2]) return sum;
  for (std::size_t b = 0; b < kColourTensors; ++b) {
    const auto& [first, second] = std::tie(tree[b][0], tree[b][1]);
    const double size = magnitude(first.value) + magnitude(second.value);
    if (size == 0) continue;
    const double coupling_error = 2 * (first.error + second.error) / size;
    const auto dipoles = emission_dipoles<T>(decay.process, kinematics.masses(), {first.value, second.value},
                                             charges.charged(), theory.regulator_sq());
    for (std::size_t k = 0; k < dipoles.size(); ++k) {
      const auto& [width, error] = dipoles[k].width;
      const Estimate<T> dipole =
          scaled(rounded(width, error + coupling_error * magnitude(width)), kinematics.multiplicity()[b]);
      sum.photon += Charges<T>::dipole_strength(charges.photon(), k) * dipole;
      sum.gluon += Charges<T>::dipole_strength(charges.gluon(), k) * dipole;
      sum.log += Charges<T>::dipole_strength(charges.both(), k).value * kinematics.multiplicity()[b] * dipoles[k].log;
    }
  }
  return sum;
}

#define INSTANTIATE(T) \
  template Emission<T> real_emission(const Theory<T>&, const Decay&, const Kinematics<T>&, const Amplitude<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
