// The vacuum and the mass eigenstates of one parameter point.
#pragma once

#include "model/compiled_model.hpp"
#include "point/point_map.hpp"

namespace decayscan {

/// A multiplet of the gauge basis holds `value` times a mass eigenstate.
template <Real T>
struct Share {
  int multiplet;
  Complex<T> value;
  /// From the diagonalisation, beyond the rounding of `value`.
  double error = 0;
};

/// A mass eigenstate. A particle and its antiparticle are two fields.
template <Real T>
struct Field {
  Spin spin = Spin::scalar;
  Colour colour = Colour::singlet;
  Rational charge;
  int conjugate = 0;
  /// Fields share this index into the masses if they must be degenerate: a particle, its antiparticle, and for a
  /// vector its Goldstone boson and ghosts.
  int mass = 0;
  /// 0 for a Goldstone boson or ghost.
  int pdg = 0;
  /// Of a massive vector V: the field G in the gauge-invariant combination dG + m V.
  int goldstone = -1;
  /// A photon, a gluon, or one of their ghosts.
  bool soft = false;
  std::vector<Share<T>> shares;
  /// Which of the model's sets of particles it belongs to; -1 for a ghost.
  int family = -1;
};

template <Real T>
struct Spectrum {
  std::vector<Field<T>> fields;
  std::vector<Mass<T>> masses;
  /// With the tadpole equations solved.
  Point<T> point;
  /// Lists of codes that go by ascending mass.
  std::vector<std::vector<int>> mass_ordered{};
};

/// Throws PointFailure if the point has no stable vacuum with the model's particles.
template <Real T>
Spectrum<T> find_spectrum(const CompiledModel& model, const PointMap& map, std::span<const double> values);

template <Real T>
Spectrum<T> find_spectrum(const CompiledModel& model, const Point<T>& point);

/// What find_spectrum<double>() gives, and what it has rounded. That has no guard digits, as its errors say.
struct Spectra {
  Spectrum<double> rounded;
  Spectrum<Quad> unrounded;
};

Spectra find_spectra(const CompiledModel& model, const PointMap& map, std::span<const double> values);

/// Whether each field is the same state in both, as far as the errors of `rough` tell. More digits may split a level.
bool have_same_states(const Spectrum<double>& rough, const Spectrum<Quad>& precise);

}  // namespace decayscan
