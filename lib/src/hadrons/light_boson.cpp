#include "hadrons/light_boson.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "hadrons/cuts.hpp"
#include "hadrons/mesons.hpp"
#include "hadrons/spectral_functions.hpp"

namespace decayscan {
namespace {

using QuarkPair = std::array<int, 2>;

constexpr int kPhoton = 22;

QuarkPair pair_of(const Channel& row) { return {row.daughters[1], row.daughters[0]}; }

bool is_heavy(int parton) { return std::abs(parton) == 4 || std::abs(parton) == 5; }

bool is_light_pair(const Channel& row) {
  return std::ranges::all_of(row.daughters, is_confined) && std::ranges::none_of(row.daughters, is_heavy);
}

std::complex<double> coupling(const LightBoson& boson, Current current, const QuarkPair& pair) {
  const auto found = boson.couplings.find(pair);
  if (found == boson.couplings.end()) return 0;
  return current == Current::vector ? found->second.vector : found->second.axial;
}

/// m |sum of f g|^2 / (4 pi): the width for a spectral function of 1.
double unit_width(const LightBoson& boson, const SpectralFunction& function) {
  std::complex<double> sum;
  for (const Valence& v : function.valence)
    sum += v.decay_constant * coupling(boson, function.current, {v.quark, v.antiquark});
  return boson.mass.value * std::norm(sum) / (4 * std::numbers::pi);
}

/// The pair's part of the continua that hold it. u ubar and d dbar share theirs as free quarks would.
double continuum_width(const LightBoson& boson, const QuarkPair& pair, const MeasuredConstants& constants) {
  double width = 0;
  for (const SpectralFunction& function : spectral_functions()) {
    const double own = std::norm(coupling(boson, function.current, pair));
    if (own == 0 || !function.holds(pair[0], pair[1])) continue;
    double all = 0;
    for (const Valence& v : function.valence)
      all += std::norm(coupling(boson, function.current, {v.quark, v.antiquark}));
    width += own / all * unit_width(boson, function) * function.continuum(boson.mass.value, constants);
  }
  return width;
}

std::vector<OtherChannel> exclusive_rows(const LightBoson& boson) {
  constexpr double kRounding = 1e-13;
  const auto& [mass, mass_error] = boson.mass;
  std::map<std::vector<int>, Estimate<double>> widths;
  for (const SpectralFunction& function : spectral_functions()) {
    const double unit = unit_width(boson, function);
    for (const HadronicMode& mode : function.modes) {
      const double shape = unit > 0 && !mode.hadrons.empty() ? mode(mass) : 0;
      if (shape > 0) widths[mode.hadrons] += {unit * shape, unit * std::abs(mode(mass + mass_error) - shape)};
    }
  }
  std::vector<OtherChannel> rows;
  rows.reserve(widths.size());
  for (const auto& [hadrons, width] : widths)
    rows.push_back({boson.pdg, hadrons, width.value, width.value, 0, kRounding + width.error / width.value});
  return rows;
}

/// Where none of `width` comes from the loops of free quarks, their statuses do not apply to it.
void mix_in(Channel& row, double hadronic_width, double weight) {
  if (weight == 0) return;
  row.width = (1 - weight) * row.width + weight * hadronic_width;
  if (weight < 1) return;
  const Flags before = std::exchange(row.flags, {});
  for (const ChannelStatus status : {ChannelStatus::unstable, ChannelStatus::negative}) {
    if (before.has(status)) row.flags.add(status);
  }
}

/// Whether the row lacks hadronic modes, or has a width that means little.
bool is_unreliable(const Channel& row, double mass, bool has_spectrum) {
  const auto [quark, antiquark] = pair_of(row);
  if (is_light_pair(row)) return !has_spectrum && mass > 2 * meson_mass::kNeutralPion && mass < cuts::kLightScalar;
  return mass > lightest_heavy_meson(quark, antiquark) - cuts::kBelowResonances &&
         mass < hadronic_threshold(quark, antiquark) + cuts::kAboveThreshold;
}

void hadronise_pair(const LightBoson& boson, const MeasuredConstants& constants, Channel& row) {
  const double mass = boson.mass.value, threshold = hadronic_threshold(row.daughters[0], row.daughters[1]);
  const bool has_spectrum = boson.couplings.contains(pair_of(row));
  if (has_spectrum) {
    mix_in(row, continuum_width(boson, pair_of(row), constants), 1 - cuts::kFreeQuarks(mass));
  } else {
    mix_in(row, 0, 1 - Ramp{threshold, threshold + cuts::kOpeningAtFixedMass}(mass));
  }
  if (is_unreliable(row, mass, has_spectrum)) row.flags.add(ChannelStatus::hadronic);
}

}  // namespace

double heaviest_light_boson() {
  return hadronic_threshold(5, -5) + std::max(cuts::kAboveThreshold, cuts::kOpeningAtFixedMass);
}

std::vector<OtherChannel> hadronise_boson(const LightBoson& boson, const MeasuredConstants& constants,
                                          std::span<Channel> rows) {
  // Such a scalar's loops would hold mesons, where ours hold free quarks.
  const bool has_hadronic_loops = boson.mass.value < cuts::kLightScalar && std::ranges::any_of(rows, is_light_pair);
  for (Channel& row : rows) {
    if (std::ranges::all_of(row.daughters, is_confined)) hadronise_pair(boson, constants, row);
    if (has_hadronic_loops && row.daughters == std::array{kPhoton, kPhoton}) row.flags.add(ChannelStatus::hadronic);
  }
  return boson.couplings.empty() ? std::vector<OtherChannel>{} : exclusive_rows(boson);
}

}  // namespace decayscan
