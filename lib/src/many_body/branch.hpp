// Cheap estimates from above of the square of one diagram, in which A -> x R* and then R* -> y z:
//
//   Gamma = integral ds P(s) Q(s) / |s - m_R^2|^2.
//
// P belongs to the first vertex, and Q to the second. The integral is a sum over a few bins. Of a resonance it has
// what is left without the chain.
#pragma once

#include "many_body/junction.hpp"

namespace decayscan::many_body {

/// A bound as a polynomial in the mass of what decays.
struct Quadratic {
  std::array<double, 3> coefficient{};

  [[nodiscard]] double at(double mass) const {
    return std::max(coefficient[0] + mass * (coefficient[1] + mass * coefficient[2]), 0.0);
  }
};

/// The squared amplitude of a vertex. If the line is a vector, the second is that of its Goldstone boson.
using Strength = std::array<Quadratic, 2>;

/// The decay of leg 0 into legs with the masses m1 and m2, of which the one numbered `line` is internal.
Strength strength_of(const Junction<double>& vertex, unsigned line, double m1, double m2, double colour_factor);

/// A pair that a line can turn into.
struct Outlet {
  int first = 0, second = 0;
  /// The sum and the difference of their masses.
  double threshold = 0, splitting = 0;
  Strength strength{};
};

class Branch {
 public:
  static constexpr std::size_t kBins = 6;

  struct Line {
    Spin spin;
    /// `lowest` is the least mass that it can decay with.
    double mass, width, lowest;
  };

  /// `production` has the parent, the spectator and the line; `colour_factor` is averaged over the parent's.
  Branch(const Junction<double>& production, double colour_factor, double parent_mass, double spectator_mass,
         const Line& line);

  /// Without the pair's phase space and any negative term, and so in a few operations.
  [[nodiscard]] double rough_width(const Strength& decay) const {
    double sum = 0;
    for (std::size_t k = 0; k < 2; ++k) {
      for (std::size_t n = 0; n < 3; ++n) sum += std::max(decay[k].coefficient[n], 0.0) * moments_[k][n];
    }
    return sum;
  }
  [[nodiscard]] double width(const Outlet& outlet) const;

  /// For a line with any decay: the parent's width is the sum of `weight` times the line's width at `mass`.
  template <class Visit>
  void for_each_mass(const Visit& visit) const {
    for (const auto& [middle, top, weight] : bins_) visit(top, weight[0] * 16 * pi<double>() * states_ * top);
  }

 private:
  struct Bin {
    /// Masses. Q is taken at the middle, but with the pair's velocity at the top.
    double middle = 0, top = 0;
    std::array<double, 2> weight{};
  };

  std::array<Bin, kBins> bins_;
  /// The sums of the weights times the powers of `middle`.
  std::array<std::array<double, 3>, 2> moments_{};
  double states_, mass_sq_, damping_, peak_width_;
};

}  // namespace decayscan::many_body
