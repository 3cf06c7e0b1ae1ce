// What the vector and axial currents of each flavour make at a given mass, in units of free massless quarks.
#pragma once

#include "hadrons/integration.hpp"
#include "hadrons/meson_width.hpp"
#include "theory/point.hpp"
#include "theory/ramp.hpp"

namespace decayscan {

struct HadronicMode {
  /// In ascending order. Empty for a resonance with too many final states, which stays in the row of the quarks.
  std::vector<int> hadrons;
  double threshold = 0;
  RealFunction shape;

  /// The shape, where its fit holds.
  double operator()(double mass) const;
};

struct SpectralFunction {
  Current current = Current::vector;
  /// The squares of the decay constants add up to 1.
  std::vector<Valence> valence;
  std::vector<HadronicMode> modes;
  /// Where the continuum rises.
  Ramp onset{};
  /// Masses around the narrow peaks, for integrals.
  std::vector<double> breaks{};

  /// For quarks with their masses, without gluons.
  [[nodiscard]] double free_quarks(double mass) const;
  /// All but the modes that have hadrons.
  [[nodiscard]] double continuum(double mass, const MeasuredConstants& constants) const;
  /// The mass below which that vanishes.
  [[nodiscard]] double continuum_threshold() const;
  [[nodiscard]] bool holds(int quark, int antiquark) const;
};

/// For every pair of u, d and s, and for c with one of these.
const std::vector<SpectralFunction>& spectral_functions();
bool has_spectral_function(int quark, int antiquark);

}  // namespace decayscan
