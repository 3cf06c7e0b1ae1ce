// Two-body widths folded with the line shapes of vector bosons.
#pragma once

#include "many_body/cascade.hpp"

namespace decayscan::many_body {

/// For a vector that decays to light particles: rho(s) = (s Gamma / m pi) / |s - m^2 + i m Gamma|^2.
struct LineShape {
  double mass = 0, width = 0;
  /// The width in the denominator, which may be less far from the shell.
  double damping = 0;

  [[nodiscard]] double at(double m) const {
    const double offset = (m - mass) * (m + mass);
    return m * m * width / (mass * pi<double>() * (offset * offset + mass * mass * damping * damping));
  }
};

/// The integral of rho(s) width(sqrt(s)) between two masses.
template <class Width>
double fold(const LineShape& shape, double lowest, double highest, int nodes, const Width& width) {
  double sum = 0;
  if (!(lowest < highest)) return sum;
  for (const auto [mass, weight] : mass_nodes(lowest, highest, {shape.mass, shape.damping}, nodes))
    sum += weight * shape.at(mass) * width(mass);
  return sum;
}

/// The same for width(m1, m2). The outer integrand falls steeply where the inner pole leaves the range.
template <class Width>
double fold_both(const LineShape& first, const LineShape& second, double parent, int nodes, const Width& width) {
  const auto inner = [&](double m1) {
    return fold(second, 0, parent - m1, nodes, [&](double m2) { return width(m1, m2); });
  };
  const double knee = std::max(parent - second.mass, 0.0);
  return fold(first, 0, knee, nodes, inner) + fold(first, knee, parent, nodes, inner);
}

}  // namespace decayscan::many_body
