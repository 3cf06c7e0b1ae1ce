// The triangles of generic_diagram.hpp in double, with code that is unrolled for each and has no branches.
#pragma once

#include "decayscan/kernels/generic_diagram.hpp"
#include "decayscan/kernels/three_point.hpp"

namespace decayscan {

/// Each vertex's coefficients by Lorentz structure, and a factor that is taken as exact.
struct TriangleCouplings {
  std::array<const Estimate<Complex<double>>*, 3> vertices;
  double factor;
};

/// All that triangles with the same masses share.
struct TriangleKinematics {
  std::array<const Mass<double>*, 3> leg, line;
  /// At the mass of leg 0, with the lines a and b.
  const TwoPoint<double>* b;
  ThreePoint<double> c;
  /// The relative errors that `b` and `c` inherit from their arguments.
  double b_rounding, c_rounding;
  /// 1 in MSbar, 0 in DRbar.
  double r;
};

/// One form factor, from the real and from the imaginary parts of the integrals. The error holds for each.
struct TriangleSum {
  Complex<double> dispersive, absorptive;
  double error = 0;
};

/// A vertex other than that of three vectors has no more form factors.
using TriangleSums = std::array<TriangleSum, 4>;

/// Whether add_triangles() has code for a diagram: for every triangle but those between three vectors.
constexpr bool is_unrolled(Topology topology, std::string_view legs) noexcept {
  return topology == Topology::triangle && legs[0] != 'V';
}

inline bool is_unrolled(const GenericDiagram& diagram) noexcept { return is_unrolled(diagram.topology, diagram.legs); }

/// Adds diagrams that differ only in their couplings. A weight that cancels among them is left out. Integrals that are
/// not finite give errors that are not finite, even where their weight vanishes.
void add_triangles(const GenericDiagram& diagram, std::span<const TriangleCouplings> couplings,
                   const TriangleKinematics& kinematics, TriangleSums& sums) noexcept;

}  // namespace decayscan
