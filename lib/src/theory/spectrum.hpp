// The mass eigenstates of one parameter point.
#pragma once

#include "algebra/colour.hpp"
#include "decayscan/kernels/generic_diagram.hpp"
#include "theory/point.hpp"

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
  bool massless_gauge = false;
  std::vector<Share<T>> shares;
  /// Which of the model's sets of particles it belongs to; -1 for a ghost.
  int family = -1;

  /// Whether it is a particle, and no Goldstone boson or ghost.
  [[nodiscard]] bool is_physical() const { return pdg != 0; }
};

template <Real T>
struct Spectrum {
  std::vector<Field<T>> fields;
  std::vector<Mass<T>> masses;
  /// With the tadpole equations solved.
  Point<T> point;
  /// Lists of codes that go by ascending mass.
  std::vector<std::vector<int>> mass_ordered{};

  /// Whether the field is a scalar without mass, such as the Goldstone boson of a global symmetry.
  [[nodiscard]] bool is_massless_scalar(const Field<T>& field) const {
    return field.spin == Spin::scalar && is_zero(masses[field.mass].mass.value);
  }
  /// Whether its exchange between two legs is singular in the infrared.
  [[nodiscard]] bool is_long_range(const Field<T>& field) const {
    return field.massless_gauge || is_massless_scalar(field);
  }
};

}  // namespace decayscan
