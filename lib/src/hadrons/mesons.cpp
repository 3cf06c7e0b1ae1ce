#include "hadrons/mesons.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace decayscan {
namespace {

using namespace meson_mass;

constexpr int kGluon = 21;
/// By the code of the heavier quark less 4, and of the other less 1.
constexpr std::array<std::array<double, 5>, 2> kHeavyMesons{
    {{1.86966, 1.86484, 1.96835, 2.98409}, {5.27972, 5.27941, 5.36693, 6.27447, 9.3987}}};

Meson pseudoscalar(int pdg, double mass, int quark, int antiquark, double decay_constant) {
  const double chiral_mass = mass * mass / (free_quark_mass(quark) + free_quark_mass(antiquark));
  return {pdg, mass, Current::pseudoscalar, {{quark, antiquark, decay_constant, chiral_mass}}};
}

Meson vector_meson(int pdg, double mass, int quark, int antiquark, double decay_constant) {
  return {pdg, mass, Current::vector, {{quark, antiquark, decay_constant}}};
}

/// The pi0, and the eta and eta' in the flavour basis of Feldmann, Kroll and Stech (hep-ph/9802409).
std::vector<Meson> flavourless_pseudoscalars() {
  const double angle = 39.3 * std::numbers::pi / 180, c = std::cos(angle), s = std::sin(angle);
  const double pion = kPionDecayConstant / std::numbers::sqrt2, light = 1.07 * pion;
  const double strange = 1.34 * kPionDecayConstant;
  const double pion_sq = kNeutralPion * kNeutralPion;
  const double light_mass = pion_sq / (free_quark_mass(1) + free_quark_mass(2));
  const double strange_mass = (2 * kKaon * kKaon - pion_sq) / (2 * free_quark_mass(3));
  const auto eta = [&](double in_light, double in_strange) {
    return std::vector<Valence>{{2, -2, in_light * light, light_mass},
                                {1, -1, in_light * light, light_mass},
                                {3, -3, in_strange * strange, strange_mass}};
  };
  return {{111, kNeutralPion, Current::pseudoscalar, {{2, -2, pion, light_mass}, {1, -1, -pion, light_mass}}},
          {221, kEta, Current::pseudoscalar, eta(c, -s)},
          {331, 0.95778, Current::pseudoscalar, eta(s, c)}};
}

std::vector<Meson> flavoured_mesons() {
  return {pseudoscalar(211, kPion, 2, -1, kPionDecayConstant),
          pseudoscalar(321, kKaon, 2, -3, 0.1556),
          pseudoscalar(311, kNeutralKaon, 1, -3, 0.1556),
          pseudoscalar(411, lightest_heavy_meson(4, -1), 4, -1, 0.212),
          pseudoscalar(421, lightest_heavy_meson(4, -2), 4, -2, 0.212),
          pseudoscalar(431, lightest_heavy_meson(4, -3), 4, -3, 0.249),
          vector_meson(413, 2.01027, 4, -1, 0.266),
          vector_meson(423, 2.00686, 4, -2, 0.266),
          vector_meson(433, 2.1122, 4, -3, 0.308)};
}

double lightest_meson_with(int parton) {
  const int code = std::abs(parton);
  if (code == 3) return kKaon;
  return code == 4 || code == 5 ? lightest_heavy_meson(code, 2) : kNeutralPion;
}

}  // namespace

const std::vector<Meson>& narrow_mesons() {
  static const std::vector<Meson> mesons = [] {
    std::vector<Meson> all = flavourless_pseudoscalars();
    for (const Meson& meson : flavoured_mesons())
      all.insert(all.end(), {meson, {-meson.pdg, meson.mass, meson.current, conjugate_valence(meson.valence)}});
    return all;
  }();
  return mesons;
}

// The tens and hundreds of a meson's code are its two flavours.
int antiparticle_code(int pdg) {
  const bool is_own = pdg == 22 || pdg == 130 || pdg == 310 || pdg / 10 % 10 == pdg / 100 % 10;
  return is_own ? pdg : -pdg;
}

std::vector<Valence> conjugate_valence(std::vector<Valence> valence) {
  for (Valence& pair : valence) pair.quark = -std::exchange(pair.antiquark, -pair.quark);
  return valence;
}

bool is_confined(int pdg) { return pdg == kGluon || (pdg != 0 && std::abs(pdg) <= 5); }

double free_quark_mass(int quark) { return std::array{0.0047, 0.0022, 0.093, 1.27, 4.18}.at(std::abs(quark) - 1); }

double hadronic_threshold(int quark, int antiquark) {
  return is_confined(quark) && is_confined(antiquark) ? lightest_meson_with(quark) + lightest_meson_with(antiquark) : 0;
}

double lightest_heavy_meson(int quark, int antiquark) {
  const auto [lighter, heavier] = std::minmax({std::abs(quark), std::abs(antiquark)});
  return kHeavyMesons.at(heavier - 4).at(lighter - 1);
}

}  // namespace decayscan
