#pragma once

#include <map>
#include <optional>
#include <vector>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

/// How the states of a set of particles get its codes.
struct Numbering {
  /// If not, by flavour, in the sets that have codes for that.
  bool by_mass = true;
  /// If not, the SM's codes go to the states that are made of its fields.
  bool sm_codes_by_mass = false;
  /// By code: those of the SM, and those that the input gives to other particles.
  std::map<int, double> measured_masses{}, given_masses{};
};

/// What is measured of the weak and strong interactions at low energy. A model need not name any of it.
struct MeasuredConstants {
  std::optional<double> fermi_constant{};
  /// With five flavours, at the Z mass.
  std::optional<double> alpha_s{};
  /// By code: the width of a vector boson into the SM's particles.
  std::map<int, double> widths{};
};

/// The values of a model's parameters, at their scale.
template <Real T>
struct Point {
  /// By element. Those that the Lagrangian lacks, or the tadpoles fix, are 0.
  std::vector<Complex<T>> parameters;
  T scale;
  Numbering numbering{};
  MeasuredConstants constants{};
};

}  // namespace decayscan
