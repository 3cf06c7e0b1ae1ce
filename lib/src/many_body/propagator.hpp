// The denominator s - m^2 + i m Gamma of an internal line.
#pragma once

#include "many_body/cuts.hpp"
#include "many_body/dalitz.hpp"

namespace decayscan::many_body {

/// A line has its width as far as it comes near its mass shell, which is this far outside the range of its mass. Beyond
/// that, a width would only spoil the cancellations between diagrams.
template <Real T>
double width_near_shell(const TreeLevel<T>& tree, int line, double outside) {
  // No width is above the mass, and this spares those of most heavy particles.
  if (outside > cuts::kLineWidthReach.to * tree.mass(line)) return 0;
  const double width = tree.width(line);
  return width > 0 ? width * (1 - cuts::kLineWidthReach(outside / width)) : 0;
}

template <Real T>
struct Propagator {
  /// Where the line is on shell.
  PairMass<T> pole{};
  /// m Gamma
  T damping{};

  Propagator() = default;
  Propagator(const TreeLevel<T>& tree, const Dalitz<T>& dalitz, int spectator, int line)
      : pole(dalitz.at_mass(spectator, tree.body(line).mass)) {
    const T& mass = tree.body(line).mass;
    const T outside = std::max<T>(dalitz.threshold(spectator) - mass, mass - (dalitz.mass[0] - dalitz.mass[spectator]));
    damping = mass * width_near_shell(tree, line, static_cast<double>(outside));
    // Without its resonant part, a narrow line does not depend on its width. Rounding would.
    if (is_resonant()) damping = std::max<T>(damping, 8 * std::sqrt(epsilon<T>()) * margin());
  }

  [[nodiscard]] bool is_resonant() const { return pole.above_lowest > 0 && pole.below_highest > 0; }
  /// How far the pole is from the nearer end of the range.
  [[nodiscard]] T margin() const { return std::min(pole.above_lowest, pole.below_highest); }

  /// s - m^2, from the end that keeps the digits.
  [[nodiscard]] T offset(const PairMass<T>& pair) const {
    return pair.above_lowest < pair.below_highest ? T(pair.above_lowest - pole.above_lowest)
                                                  : T(pole.below_highest - pair.below_highest);
  }
};

}  // namespace decayscan::many_body
