#include "hadrons/currents.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "hadrons/cuts.hpp"
#include "hadrons/spectral_functions.hpp"

namespace decayscan {
namespace {

using QuarkPair = std::array<int, 2>;
using QuarkPairs = std::span<const QuarkPair>;

/// The width into a meson of unit decay constant, as a function of its mass.
class MassDistribution {
 public:
  MassDistribution(const RealFunction& width, double energy)
      : energy_(energy), series_([&](double t) { return (1 - t * t) * width(mass_at(t)) / t; }, 0, 1, kNodes) {}

  [[nodiscard]] bool vanishes() const { return series_.vanishes(); }

  /// The integral of ds rho(s) Gamma(s) / (4 pi^2), from the `threshold` of rho.
  [[nodiscard]] Estimate<double> fold(const RealFunction& rho, double threshold, std::vector<double> breaks) const {
    for (double& mass : breaks) mass = velocity_at(mass);
    const auto folded = [&](const RealFunction& distribution, double tolerance) {
      const auto integrand = [&](double t) { return t * t / (1 - t * t) * rho(mass_at(t)) * distribution(t); };
      const double unit = energy_ * energy_ / (2 * std::numbers::pi * std::numbers::pi);
      return scaled(adaptive_integral(integrand, 0, velocity_at(threshold), breaks, tolerance), unit);
    };
    Estimate<double> result = folded([&](double t) { return std::max(series_(t), 0.0); }, kTolerance);
    result.error += folded([&](double) { return series_.error(); }, 1).value;
    return result;
  }

 private:
  static constexpr int kNodes = 16;
  static constexpr double kTolerance = 1e-6;

  /// With s = E^2 (1 - t^2), s Gamma / t is smooth at both ends, even with a photon's pole.
  [[nodiscard]] double mass_at(double t) const { return energy_ * std::sqrt((1 - t) * (1 + t)); }
  [[nodiscard]] double velocity_at(double mass) const {
    return mass < energy_ ? std::sqrt((energy_ - mass) * (energy_ + mass)) / energy_ : 0;
  }

  double energy_;
  ChebyshevSeries series_;
};

std::vector<Valence> among(QuarkPairs pairs, std::vector<Valence> valence) {
  std::erase_if(valence, [&](const Valence& v) {
    return std::ranges::count(pairs, QuarkPair{v.quark, v.antiquark}) == 0;
  });
  return valence;
}

/// The quarks' factor where no spectral function says more.
double opening(const QuarkPair& pair, double energy) {
  const double threshold = hadronic_threshold(pair[0], pair[1]);
  return threshold > 0 ? Ramp{threshold, threshold + cuts::kOpeningInDecay}(energy) : 1;
}

/// Whether single mesons that we lack, such as the J/psi or a B, could be most of this pair's width.
bool is_among_heavy_resonances(const QuarkPair& pair, double energy) {
  return !has_spectral_function(pair[0], pair[1]) && opening(pair, energy) < 1 &&
         energy > lightest_heavy_meson(pair[0], pair[1]);
}

/// The decay as if all of it went through decay constants and spectral functions.
class HadronicDecay {
 public:
  HadronicDecay(QuarkPairs pairs, double energy, const MesonWidth& width, const MeasuredConstants& constants)
      : pairs_(pairs), energy_(energy), width_(width), constants_(constants) {
    for (const Meson& meson : narrow_mesons()) add_meson(meson);
    for (const SpectralFunction& function : spectral_functions()) add_spectrum(function);
  }

  [[nodiscard]] std::vector<HadronRow> rows(double weight) const {
    std::vector<HadronRow> rows;
    for (const auto& [hadrons, width] : widths_) {
      if (width.value > 0) rows.push_back({hadrons, weight * width.value, width.error / width.value});
    }
    return rows;
  }

  /// The continuum over the free quarks. u ubar and d dbar share theirs, since isospin mixes them.
  [[nodiscard]] double quark_factor(const QuarkPair& pair) const {
    const auto found = quarks_.find(pair);
    if (found != quarks_.end() && found->second.free > 0) return found->second.continuum / found->second.free;
    return opening(pair, energy_) * inclusive_qcd_factor(energy_, constants_);
  }

  /// Whether the quarks come from a scalar or pseudoscalar density, whose spectral functions we lack. The couplings
  /// are compared at a typical mass, where a density counts as a current does with the chiral mass sqrt(3 s / 2).
  [[nodiscard]] bool lacks_spectral_function() const {
    constexpr double kNoCurrent = 1e-8;
    const double mass = energy_ / 2;
    double currents = 0, densities = 0;
    bool is_open = false;
    for (const auto& [quark, antiquark] : pairs_) {
      if (!has_spectral_function(quark, antiquark) || energy_ <= hadronic_threshold(quark, antiquark)) continue;
      const std::array<Valence, 1> current{{{quark, antiquark, 1}}};
      const std::array<Valence, 1> density{{{quark, antiquark, kNoCurrent, std::sqrt(1.5) * mass / kNoCurrent}}};
      currents += width_(Current::vector, current, mass) + width_(Current::axial, current, mass);
      densities += width_(Current::pseudoscalar, density, mass);
      is_open = true;
    }
    return is_open && densities >= cuts::kDensityShare * (currents + densities);
  }

 private:
  struct QuarkWidths {
    double continuum = 0, free = 0;
  };

  void add_meson(const Meson& meson) {
    const std::vector<Valence> valence = among(pairs_, meson.valence);
    if (!valence.empty() && meson.mass < energy_)
      widths_[{meson.pdg}] += rounded(width_(meson.current, valence, meson.mass));
  }

  void add_spectrum(const SpectralFunction& function) {
    const std::vector<Valence> valence = among(pairs_, function.valence);
    if (valence.empty()) return;
    const bool is_open = function.continuum_threshold() < energy_ ||
                         std::ranges::any_of(function.modes, [&](const auto& m) { return m.threshold < energy_; });
    const double quark_threshold = free_quark_mass(valence[0].quark) + free_quark_mass(valence[0].antiquark);
    if (!is_open && energy_ <= hadronic_threshold(valence[0].quark, valence[0].antiquark)) return;
    const MassDistribution distribution([&](double mass) { return width_(function.current, valence, mass); }, energy_);
    if (distribution.vanishes()) return;
    for (const HadronicMode& mode : function.modes) {
      if (!mode.hadrons.empty())
        widths_[mode.hadrons] += distribution.fold(std::cref(mode), mode.threshold, function.breaks);
    }
    const auto continuum = distribution.fold([&](double mass) { return function.continuum(mass, constants_); },
                                             function.continuum_threshold(), function.breaks);
    const auto free = distribution.fold([&](double mass) { return function.free_quarks(mass); }, quark_threshold, {});
    for (const Valence& v : valence) {
      quarks_[{v.quark, v.antiquark}].continuum += continuum.value;
      quarks_[{v.quark, v.antiquark}].free += free.value;
    }
  }

  QuarkPairs pairs_;
  double energy_;
  const MesonWidth& width_;
  const MeasuredConstants& constants_;
  std::map<std::vector<int>, Estimate<double>> widths_;
  std::map<QuarkPair, QuarkWidths> quarks_;
};

}  // namespace

Hadronisation hadronise(QuarkPairs pairs, double energy, const MesonWidth& width, const MeasuredConstants& constants) {
  Hadronisation result;
  const double gluons = inclusive_qcd_factor(energy, constants);
  for (const QuarkPair& pair : pairs)
    result.quark_factors[pair] = has_spectral_function(pair[0], pair[1]) ? gluons : gluons * opening(pair, energy);
  if (!pairs.empty() && std::ranges::all_of(pairs, [&](const auto& p) { return is_among_heavy_resonances(p, energy); }))
    result.flags.add(ChannelStatus::hadronic);
  const double hadronic = 1 - cuts::kFreeQuarks(energy);
  if (hadronic == 0) return result;

  const HadronicDecay decay(pairs, energy, width, constants);
  result.rows = decay.rows(hadronic);
  for (auto& [pair, factor] : result.quark_factors) factor = std::lerp(factor, decay.quark_factor(pair), hadronic);
  if (decay.lacks_spectral_function()) result.flags.add(ChannelStatus::hadronic);
  return result;
}

}  // namespace decayscan
