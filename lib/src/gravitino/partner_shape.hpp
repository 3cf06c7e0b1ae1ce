// The decays of a W, Z or top that stands beside the gravitino, from the model's vertices.
#pragma once

#include "gravitino/off_shell.hpp"
#include "hadrons/mesons.hpp"
#include "hadrons/qcd_factor.hpp"
#include "theory/theory.hpp"

namespace decayscan {

/// Whether the field is the top, or a vector with a measured width.
template <Real T>
bool has_line_shape(const Theory<T>& theory, int f) {
  const int code = std::abs(theory.external(f).pdg);
  return theory.field(f).spin == Spin::vector ? theory.spectrum().point.constants.widths.contains(code) : code == 6;
}

/// Whether the fields are two of the SM's light fermions, in one of their two orders, or one of them and a W or Z.
template <Real T>
bool is_standard_mode(const Theory<T>& theory, int first, int second) {
  const auto is_light = [&](int f) {
    const int code = std::abs(theory.external(f).pdg);
    return theory.field(f).spin == Spin::fermion && (is_confined(code) || (code >= 11 && code <= 16));
  };
  if (theory.field(second).spin == Spin::vector) return is_light(first) && has_line_shape(theory, second);
  return first <= second && is_light(first) && is_light(second);
}

/// It has modes only if they can count at this `energy`.
template <Real T>
LineShape partner_shape(const Theory<T>& theory, int f, double energy) {
  const MeasuredConstants& constants = theory.spectrum().point.constants;
  LineShape line{theory.external(f).pdg, static_cast<double>(theory.external(f).mass.mass.value), 0, {}};
  if (!has_line_shape(theory, f)) return line;
  const bool is_vector = theory.field(f).spin == Spin::vector;
  if (is_vector) line.width = constants.widths.at(std::abs(line.pdg));
  if (is_vector && !feels_line_shape(line, energy)) return line;
  for (const Vertex<T>& vertex : theory.cubic(f)) {
    const int first = theory.conjugate(vertex.a), second = theory.conjugate(vertex.b);
    if (!is_standard_mode(theory, first, second)) continue;
    const Complex<T>&left = vertex.coefficient[0].value, &right = vertex.coefficient[1].value;
    double factor = first == second ? 0.5 : 1;
    if (is_vector && theory.field(first).colour != Colour::singlet) factor = 3 * qcd_factor(line.mass, constants);
    const LineShape fermion = partner_shape(theory, first, 0);
    line.modes.push_back({fermion, partner_shape(theory, second, energy - fermion.mass),
                          factor * static_cast<double>(std::norm(left) + std::norm(right)),
                          factor * static_cast<double>((left * std::conj(right)).real()), is_vector});
  }
  normalise(line);
  return line;
}

}  // namespace decayscan
