#include "many_body/meson_states.hpp"

namespace decayscan::many_body {

MesonAmplitude::MesonAmplitude(Current current, double mass, const Momentum<double>& momentum) : current_(current) {
  const auto& [energy, x, y, z] = momentum;
  if (current == Current::pseudoscalar) vectors_.push_back({{energy, x, y, z}});
  for (int k = 1; k <= 3 && current != Current::pseudoscalar; ++k) {
    Wave<double>& polarisation = vectors_.emplace_back();
    polarisation.part[0] = momentum[k];
    for (int i = 1; i <= 3; ++i)
      polarisation.part[i] = (i == k ? mass : 0) + momentum[k] * momentum[i] / (energy + mass);
  }
}

// Up to a phase, v ubar becomes (f / 4) m eslash, the same times gamma5, or (f / 4) (pslash - chiral_mass) gamma5.
void MesonAmplitude::add(const Valence& pair, std::span<const Complex<double>> amplitudes) {
  const std::size_t others = amplitudes.size() / kQuarkBasisStates;
  sums_.resize(others * vectors_.size());
  for (std::size_t v = 0; v < vectors_.size(); ++v) {
    for (unsigned quark = 0; quark < 4; ++quark) {
      // The spinor whose product with this one of the basis is 1.
      const unsigned partner = quark ^ 1U;
      double value = (quark == 0 || quark == 3 ? 1 : -1) * pair.decay_constant / 4;
      if (current_ != Current::vector && partner < 2) value = -value;
      Wave<double> dual;
      dual.part[partner] = value;
      Wave<double> antiquark = slashed(vectors_[v], dual);
      if (current_ == Current::pseudoscalar) antiquark.part[partner] -= pair.chiral_mass * value;
      for (std::size_t h = 0; h < others; ++h) {
        for (std::size_t k = 0; k < 4; ++k)
          sums_[v * others + h] += times(antiquark.part[k], amplitudes[h * kQuarkBasisStates + 4 * k + quark]);
      }
    }
  }
}

double MesonAmplitude::squared() const {
  double sum = 0;
  for (const Complex<double>& amplitude : sums_) sum += std::norm(amplitude);
  return sum;
}

}  // namespace decayscan::many_body
