// The strong coupling and the quark masses of the SM at any scale, in MSbar.
#pragma once

namespace decayscan {

struct QcdInput {
  /// With five flavours, at `z_mass`.
  double alpha_s;
  double z_mass;
  /// MSbar masses at their own scales.
  double charm_mass, bottom_mass;
  double top_pole_mass;
};

struct QcdValues {
  double alpha_s;
  /// m(scale) / m(z_mass), the same for every quark.
  double mass_factor;
};

/// Runs at four loops and matches at three, in the theory of the quarks that are no heavier than `scale`.
/// Gives NaN where alpha_s would exceed 1, or unless the masses ascend from charm over bottom and Z to top.
QcdValues run_qcd(const QcdInput& input, double scale);

}  // namespace decayscan
