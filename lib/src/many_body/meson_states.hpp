// A meson in place of a quark and an antiquark. An amplitude is bilinear in their spinors, so it is computed for a
// basis of them, and then contracted with the meson's matrix elements. That needs no Fierz identity.
#pragma once

#include "hadrons/meson_width.hpp"
#include "many_body/waves.hpp"

namespace decayscan::many_body {

/// The quark has the stride 1 and the antiquark 4, so the other legs start with this one.
constexpr int kQuarkBasisStates = 16;

/// Each carries half of the meson's outgoing momentum.
template <Real T>
Waves<T> quark_basis(const Momentum<T>& meson, int stride) {
  Waves<T> waves{Spin::fermion, {-meson[0] / 2, -meson[1] / 2, -meson[2] / 2, -meson[3] / 2}};
  for (int k = 0; k < 4; ++k) {
    Wave<T>& wave = waves.states.emplace_back();
    wave.part[k] = 1;
    wave.place = k * stride;
  }
  return waves;
}

/// The amplitudes into one meson, summed over the pairs that it holds.
class MesonAmplitude {
 public:
  MesonAmplitude(Current current, double mass, const Momentum<double>& momentum);

  /// `amplitudes` are those of the basis, for a pair of colour delta_ij.
  void add(const Valence& pair, std::span<const Complex<double>> amplitudes);
  /// Summed over all spins.
  [[nodiscard]] double squared() const;

 private:
  Current current_;
  /// The momentum of a pseudoscalar, or else the polarisations times the mass.
  boost::container::static_vector<Wave<double>, 3> vectors_;
  std::vector<Complex<double>> sums_;
};

}  // namespace decayscan::many_body
