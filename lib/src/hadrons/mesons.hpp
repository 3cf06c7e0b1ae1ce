// The measured masses and decay constants of mesons, in GeV. docs/hadrons.md gives their sources.
#pragma once

#include <vector>

#include "hadrons/meson_width.hpp"

namespace decayscan {

namespace meson_mass {
constexpr double kPion = 0.13957039, kNeutralPion = 0.1349768, kKaon = 0.493677, kNeutralKaon = 0.497611;
constexpr double kEta = 0.547862, kOmega = 0.78266, kPhi = 1.01946;
}  // namespace meson_mass

constexpr double kPionDecayConstant = 0.1302;

/// A meson whose width is negligible.
struct Meson {
  int pdg = 0;
  double mass = 0;
  Current current = Current::pseudoscalar;
  std::vector<Valence> valence;
};

/// With their antiparticles.
const std::vector<Meson>& narrow_mesons();

/// The code of the antiparticle of a meson or photon.
int antiparticle_code(int pdg);
std::vector<Valence> conjugate_valence(std::vector<Valence> valence);

/// Whether the code is that of a gluon, or of a quark or antiquark that lives long enough to form hadrons.
bool is_confined(int pdg);
/// The mass that free-quark widths have for one of those quarks.
double free_quark_mass(int quark);

/// The mass of the two lightest mesons that hold these quarks or gluons, one each: 2 m(K) for s sbar. A single meson
/// can be lighter. It is 0 unless both are confined.
double hadronic_threshold(int quark, int antiquark);
/// The mass of the lightest meson that holds both, for a pair with a c or b quark.
double lightest_heavy_meson(int quark, int antiquark);

}  // namespace decayscan
