#include "decay/radiation.hpp"

namespace decayscan {

template <Real T>
Radiation<T>::Radiation(const Theory<T>& theory, const Decay& decay, const Kinematics<T>& kinematics)
    : theory_(theory), decay_(decay), kinematics_(kinematics) {
  for (std::size_t k = 0; k < casimir_.size(); ++k) {
    const int x = decay.fields[k];
    const Colour colour = theory.field(x).colour;
    for (const Vertex<T>& v : theory.cubic(theory.conjugate(x), x)) {
      const Field<T>& boson = theory.field(v.b);
      if (!boson.soft) continue;
      const auto& tensor = invariants(std::array{conjugate(colour), colour, boson.colour})[basis_index(v.colour)];
      const auto& coupling = v.coefficient[v.coefficient[0].error != 0 ? 0 : 1];
      const Estimate<T> square{std::norm(coupling.value), 2 * coupling.error * magnitude(coupling.value)};
      casimir_[k] += scaled(square, to_real<T>(tensor.norm_sq / std::abs(signed_dimension(colour))));
      charged_[k] = true;
    }
  }
}

template <Real T>
bool Radiation<T>::has_massless_charge() const {
  const auto& masses = kinematics_.masses();
  return (charged_[1] && masses[1] == 0) || (charged_[2] && masses[2] == 0);
}

template <Real T>
Estimate<T> Radiation<T>::dipole_strength(std::size_t k) const {
  return (casimir_[(k + 1) % 3] + casimir_[(k + 2) % 3] - casimir_[k]) / 2;
}

template <Real T>
double Radiation<T>::coulomb_term() const {
  if (!charged_[1] || !charged_[2]) return 0;
  const auto& [m0, m1, m2] = kinematics_.masses();
  const double velocity = std::sqrt(magnitude(kallen(m0, m1, m2))) / magnitude(T(m0 * m0 - m1 * m1 - m2 * m2));
  return magnitude(dipole_strength(0).value) / (4 * velocity);
}

template <Real T>
Radiated<T> Radiation<T>::real_emission(const Amplitude<T>& tree) const {
  Radiated<T> sum;
  if (!charged_[1] && !charged_[2]) return sum;
  for (std::size_t b = 0; b < kColourTensors; ++b) {
    const auto& [first, second] = std::tie(tree[b][0], tree[b][1]);
    const double size = magnitude(first.value) + magnitude(second.value);
    if (size == 0) continue;
    const double coupling_error = 2 * (first.error + second.error) / size;
    const auto dipoles = emission_dipoles<T>(decay_.process, kinematics_.masses(), {first.value, second.value},
                                             charged_, theory_.regulator_sq());
    for (std::size_t k = 0; k < dipoles.size(); ++k) {
      const Estimate<T> weight = scaled(dipole_strength(k), kinematics_.multiplicity()[b]);
      const auto& [width, error] = dipoles[k].width;
      sum.width += weight * rounded(width, error + coupling_error * magnitude(width));
      sum.log += weight.value * dipoles[k].log;
    }
  }
  return sum;
}

#define INSTANTIATE(T) template class Radiation<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
