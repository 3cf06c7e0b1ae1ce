// Phase space as a cascade of two-body decays, for Gauss quadrature.
#pragma once

#include "decayscan/kernels/process.hpp"
#include "many_body/quadrature.hpp"
#include "many_body/waves.hpp"

namespace decayscan::many_body {

/// The propagator that shapes the integrand in one mass.
struct Peak {
  double mass = std::numeric_limits<double>::infinity(), width = 0;
};

struct MassNode {
  double mass, weight;
};

/// For the integral over the mass squared. The nodes crowd towards the peak, and remove a root at each end.
std::vector<MassNode> mass_nodes(double lowest, double highest, const Peak& peak, int count);

/// The momentum of the daughters in the parent's frame.
inline double breakup_momentum(double m0, double m1, double m2) {
  return std::sqrt(std::max(kallen(m0, m1, m2), 0.0)) / (2 * m0);
}

/// The daughters' momenta, where the first has the given direction in the parent's frame.
std::array<Momentum<double>, 2> split(const Momentum<double>& parent, const Masses<double>& mass, double cosine,
                                      double azimuth);

}  // namespace decayscan::many_body
