#include "hadrons/spectral_functions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "hadrons/cuts.hpp"
#include "hadrons/line_shapes.hpp"
#include "hadrons/mesons.hpp"
#include "hadrons/qcd_factor.hpp"

namespace decayscan {
namespace {

using namespace meson_mass;
using Modes = std::vector<HadronicMode>;

constexpr double kRootHalf = std::numbers::sqrt2 / 2;

constexpr Resonance kOmegaMeson{kOmega, 0.00868, 0.195}, kPhiMeson{kPhi, 0.004249, 0.229};
constexpr Resonance kLightF1{1.2818, 0.023, 0.238}, kStrangeF1{1.4277, 0.0554, 0.238};
constexpr Resonance kLightK1{1.253, 0.090, 0.170}, kHeavyK1{1.403, 0.174, 0.139};

/// The middle of the continuum's rise, for the vector and the axial current. Duality fixes each: up to a mass of
/// 2.5 GeV, the integral of the hadrons over s equals that of QCD.
struct Onsets {
  double vector, axial;
};
constexpr Onsets kIsovector{1.245, 1.473}, kIsoscalar{1.249, 1.600}, kStrange{1.327, 1.380},
    kHiddenStrange{1.417, 1.749};

Ramp rise_around(double middle) { return {middle - cuts::kContinuumRise / 2, middle + cuts::kContinuumRise / 2}; }

std::vector<double> breaks_around(std::initializer_list<Resonance> resonances) {
  std::vector<double> breaks;
  for (const Resonance& resonance : resonances) {
    for (const double widths : {-4.0, -1.0, 0.0, 1.0, 4.0}) breaks.push_back(resonance.mass + widths * resonance.width);
  }
  return breaks;
}

/// Two pseudoscalars from the current c F (p1 - p2), which gives c^2 |F|^2 beta^3 / 12.
HadronicMode pair_mode(std::vector<int> hadrons, double m1, double m2, double c_sq, double (*form_factor_sq)(double)) {
  return {std::move(hadrons), m1 + m2,
          [=](double mass) { return c_sq / 12 * form_factor_sq(mass) * p_wave(mass, m1, m2); }};
}

HadronicMode resonant_pair(std::vector<int> hadrons, double m1, double m2, const Resonance& resonance, double ratio,
                           double (*wave)(double, double, double)) {
  return {std::move(hadrons), m1 + m2, resonance_shape(resonance, ratio, [=](double m) { return wave(m, m1, m2); })};
}

HadronicMode resonant_pions(const Resonance& resonance, double ratio) {
  return {{-211, 111, 211}, 3 * kPion, resonance_shape(resonance, ratio, rho_pi_wave)};
}

/// Its phase space is taken to rise from the lightest final state to the pole.
HadronicMode unresolved(const Resonance& resonance, double threshold) {
  return {{}, threshold, resonance_shape(resonance, 1, Ramp{threshold, resonance.mass})};
}

HadronicMode three_pions(std::vector<int> hadrons, double share) {
  return {std::move(hadrons), 3 * kPion, [=](double mass) { return share * three_pion_shape(mass); }};
}

std::vector<SpectralFunction> charged_isovector() {
  const Modes vector{pair_mode({111, 211}, kPion, kNeutralPion, 2, pion_form_factor_sq),
                     pair_mode({-311, 321}, kKaon, kNeutralKaon, 1, pion_form_factor_sq),
                     {{211, 223}, kOmega + kPion, omega_pi_shape}};
  const Modes axial{three_pions({-211, 211, 211}, 0.5), three_pions({111, 111, 211}, 0.5)};
  return {{Current::vector, {{2, -1, 1}}, vector, rise_around(kIsovector.vector)},
          {Current::axial, {{2, -1, 1}}, axial, rise_around(kIsovector.axial)}};
}

std::vector<SpectralFunction> neutral_isovector() {
  const std::vector<Valence> valence{{2, -2, kRootHalf}, {1, -1, -kRootHalf}};
  const Modes vector{pair_mode({-211, 211}, kPion, kPion, 2, pion_form_factor_sq),
                     pair_mode({-321, 321}, kKaon, kKaon, 0.5, pion_form_factor_sq),
                     pair_mode({130, 310}, kNeutralKaon, kNeutralKaon, 0.5, pion_form_factor_sq),
                     {{111, 223}, kOmega + kPion, omega_pi_shape}};
  return {{Current::vector, valence, vector, rise_around(kIsovector.vector)},
          {Current::axial, valence, {three_pions({-211, 111, 211}, 1)}, rise_around(kIsovector.axial)}};
}

std::vector<SpectralFunction> isoscalar() {
  const std::vector<Valence> valence{{2, -2, kRootHalf}, {1, -1, kRootHalf}};
  const Modes vector{resonant_pions(kOmegaMeson, 0.892),
                     resonant_pair({22, 111}, 0, kNeutralPion, kOmegaMeson, 0.0835, magnetic_wave),
                     resonant_pair({-211, 211}, kPion, kPion, kOmegaMeson, 0.0153, p_wave)};
  const Modes axial{unresolved(kLightF1, kEta + 2 * kPion)};
  return {{Current::vector, valence, vector, rise_around(kIsoscalar.vector), breaks_around({kOmegaMeson})},
          {Current::axial, valence, axial, rise_around(kIsoscalar.axial), breaks_around({kLightF1})}};
}

std::vector<SpectralFunction> hidden_strange() {
  const Modes vector{resonant_pair({-321, 321}, kKaon, kKaon, kPhiMeson, 0.491, p_wave),
                     resonant_pair({130, 310}, kNeutralKaon, kNeutralKaon, kPhiMeson, 0.339, p_wave),
                     resonant_pions(kPhiMeson, 0.154),
                     resonant_pair({22, 221}, 0, kEta, kPhiMeson, 0.013, magnetic_wave)};
  const Modes axial{unresolved(kStrangeF1, 2 * kKaon + kPion)};
  return {{Current::vector, {{3, -3, 1}}, vector, rise_around(kHiddenStrange.vector), breaks_around({kPhiMeson})},
          {Current::axial, {{3, -3, 1}}, axial, rise_around(kHiddenStrange.axial), breaks_around({kStrangeF1})}};
}

/// For u sbar or d sbar.
std::vector<SpectralFunction> strange(int quark) {
  const auto kaon_pion = [](int pion, int kaon) {
    return pair_mode({pion, kaon}, kaon == 321 ? kKaon : kNeutralKaon, pion == 111 ? kNeutralPion : kPion,
                     pion == 111 ? 0.5 : 1, kaon_pion_form_factor_sq);
  };
  const Modes vector = quark == 2 ? Modes{kaon_pion(211, 311), kaon_pion(111, 321)}  //
                                  : Modes{kaon_pion(-211, 321), kaon_pion(111, 311)};
  const Modes axial{unresolved(kLightK1, kKaon + 2 * kPion), unresolved(kHeavyK1, kKaon + 2 * kPion)};
  return {{Current::vector, {{quark, -3, 1}}, vector, rise_around(kStrange.vector)},
          {Current::axial, {{quark, -3, 1}}, axial, rise_around(kStrange.axial)}};
}

/// Beside the narrow mesons there is only the continuum, from the threshold on.
std::vector<SpectralFunction> charmed(int antiquark) {
  const Ramp onset = rise_around(hadronic_threshold(4, antiquark) + cuts::kContinuumRise / 2);
  return {{Current::vector, {{4, antiquark, 1}}, {}, onset}, {Current::axial, {{4, antiquark, 1}}, {}, onset}};
}

SpectralFunction conjugate_of(SpectralFunction function) {
  function.valence = conjugate_valence(function.valence);
  for (HadronicMode& mode : function.modes) {
    std::ranges::transform(mode.hadrons, mode.hadrons.begin(), antiparticle_code);
    std::ranges::sort(mode.hadrons);
  }
  return function;
}

}  // namespace

double HadronicMode::operator()(double mass) const {
  const double weight = 1 - cuts::kEndOfExclusiveModes(mass);
  return mass > threshold && weight > 0 ? weight * shape(mass) : 0;
}

// lambda^(1/2)(1, x1^2, x2^2) [1 - (x1^2 + x2^2) / 2 - (x1^2 - x2^2)^2 / 2 +- 3 x1 x2], for x = m / sqrt(s).
double SpectralFunction::free_quarks(double mass) const {
  const double x1 = free_quark_mass(valence[0].quark) / mass, x2 = free_quark_mass(valence[0].antiquark) / mass;
  if (x1 + x2 >= 1) return 0;
  const double sum = (x1 + x2) * (x1 + x2), difference = (x1 - x2) * (x1 - x2);
  const double spins = current == Current::vector ? (1 - difference) * (1 + sum / 2) : (1 - sum) * (1 + difference / 2);
  return std::sqrt((1 - sum) * (1 - difference)) * spins;
}

// Above its onset, the continuum makes up what the modes lack of QCD.
double SpectralFunction::continuum(double mass, const MeasuredConstants& constants) const {
  const double rise = onset(mass);
  double all = 0, unnamed = 0;
  for (const HadronicMode& mode : modes) {
    const double value = rise > 0 || mode.hadrons.empty() ? mode(mass) : 0;
    all += value;
    if (mode.hadrons.empty()) unnamed += value;
  }
  return rise > 0 ? unnamed + rise * std::max(0.0, qcd_factor(mass, constants) * free_quarks(mass) - all) : unnamed;
}

double SpectralFunction::continuum_threshold() const {
  double lowest = onset.from;
  for (const HadronicMode& mode : modes) lowest = mode.hadrons.empty() ? std::min(lowest, mode.threshold) : lowest;
  return lowest;
}

bool SpectralFunction::holds(int quark, int antiquark) const {
  return std::ranges::any_of(valence, [&](const Valence& v) { return v.quark == quark && v.antiquark == antiquark; });
}

const std::vector<SpectralFunction>& spectral_functions() {
  static const std::vector<SpectralFunction> functions = [] {
    std::vector<SpectralFunction> all;
    for (const auto& flavour : {neutral_isovector(), isoscalar(), hidden_strange()})
      all.insert(all.end(), flavour.begin(), flavour.end());
    for (const auto& flavour : {charged_isovector(), strange(2), strange(1), charmed(-1), charmed(-2), charmed(-3)}) {
      for (const SpectralFunction& function : flavour) all.insert(all.end(), {function, conjugate_of(function)});
    }
    return all;
  }();
  return functions;
}

bool has_spectral_function(int quark, int antiquark) {
  return quark > 0 && antiquark < 0 && std::max(quark, -antiquark) <= 4 && std::min(quark, -antiquark) <= 3;
}

}  // namespace decayscan
