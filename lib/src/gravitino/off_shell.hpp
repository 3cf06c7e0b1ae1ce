// A W, Z or top in a final state, folded with its line shape.
#pragma once

#include "decayscan/result.hpp"
#include "hadrons/integration.hpp"

namespace decayscan {

/// A particle with its decays to the SM's particles at tree level. It has none if it is always taken on its shell.
struct LineShape {
  struct Mode;

  int pdg = 0;
  double mass = 0, width = 0;
  std::vector<Mode> modes;
};

/// A vector's decay to two fermions, or a fermion's to a fermion and a vector, in that order.
struct LineShape::Mode {
  LineShape first, second;
  /// |L|^2 + |R|^2 and Re(L R*) of the vertex gamma^mu (L P_L + R P_R), with the factors of colour and symmetry.
  double squares = 0, interference = 0;
  bool is_of_vector = false;

  /// For any mass of the decaying particle, and of the second daughter.
  [[nodiscard]] double width(double mass, double second_mass) const;
};

/// Scales the modes to add up to the width, or makes their sum the width if there is none.
void normalise(LineShape& line);

/// The width of a decay as a function of one daughter's mass, which can be at most `energy`.
struct MassDependence {
  std::function<Estimate<double>(double mass)> width;
  double energy = 0;
};

/// Whether the daughter is so close to its threshold, or below it, that its line shape counts.
bool feels_line_shape(const LineShape& daughter, double energy);

/// Adds the row with the `spectators` and the `daughter`, if it is open, and those in which the daughter has decayed.
/// The latter hold only what the line shape adds to the former, so that the sum is smooth across the threshold.
void add_folded_rows(const OtherChannel& spectators, const LineShape& daughter, const MassDependence& decay,
                     std::vector<OtherChannel>& rows);

}  // namespace decayscan
