// Three-point integrals in double for many triangles with the same external legs, side by side in vector registers.
//
// Only the reduction to C0 is tried, and without the care of three_point() for special cases. The errors say where that
// is not enough: they are then large, or not finite.
#pragma once

#include <array>

#include "decayscan/kernels/three_point.hpp"

namespace decayscan {

/// What all triangles with one side share, beside its two-point integrals: the shape of the Feynman denominator there.
struct TriangleSide {
  /// Its slopes into the side, at the first and at the second line.
  double start_slope = 0, end_slope = 0;
  /// Two real zeros, each as t and 1 - t; or the real parts of these for a complex zero, and then its imaginary part.
  /// A zero that is missing is 0, 0.
  std::array<double, 4> zeros{};
  /// Negative for complex zeros, positive above the threshold.
  double kind = 0;
};

TriangleSide triangle_side(double p_sq, double m1_sq, double m2_sq) noexcept;

class TriangleBatch {
 public:
  static constexpr std::size_t kCapacity = 32;

  /// With the momenta of ThreePointArguments, and the scale of the two-point integrals. With a `rank` of 1, the
  /// integrals of rank 2 are neither computed nor read.
  TriangleBatch(double p1_sq, double p2_sq, double p1p2_sq, double mu_sq, int rank = 2) noexcept;

  /// Not if a momentum is spacelike, the legs' Källén function is 0, or the build or the processor has no vectors.
  [[nodiscard]] bool is_usable() const noexcept { return usable_; }

  /// Sets one side of the triangle in `slot`. The sides 0, 1 and 2 are those of b12, b23 and b13 in three_point().
  void set_side(std::size_t slot, std::size_t side, const TriangleSide& shape, const TwoPoint<double>& b) noexcept {
    SideColumns& to = columns_.sides[side];
    to.start_slope[slot] = shape.start_slope;
    to.end_slope[slot] = shape.end_slope;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) to.zeros[k][slot] = shape.zeros[k];
    to.kind[slot] = shape.kind;
    to.b0.set(slot, b.b0);
    to.b1.set(slot, b.b1);
  }
  void set_masses(std::size_t slot, double m1_sq, double m2_sq, double m3_sq) noexcept {
    columns_.mass_sq[0][slot] = m1_sq;
    columns_.mass_sq[1][slot] = m2_sq;
    columns_.mass_sq[2][slot] = m3_sq;
  }

  /// For the slots below `count`.
  void evaluate(std::size_t count) noexcept;

  void read(std::size_t slot, ThreePoint<double>& c) const noexcept {
    const auto& from = columns_.c;
    c.c0 = from[0].get(slot);
    c.c1 = from[1].get(slot);
    c.c2 = from[2].get(slot);
    if (rank_ < 2) return;
    c.c00 = from[3].get(slot);
    c.c11 = from[4].get(slot);
    c.c12 = from[5].get(slot);
    c.c22 = from[6].get(slot);
  }

  /// The largest among the integrals up to a rank, as three_point() counts it for its `accuracy`. It may be NaN.
  [[nodiscard]] double relative_error(std::size_t slot, int rank) const noexcept {
    return columns_.relative_error[rank][slot];
  }

  using Column = std::array<double, kCapacity>;

  struct IntegralColumns {
    Column real, imaginary, error;

    void set(std::size_t slot, const Integral<double>& x) noexcept {
      real[slot] = x.value.real();
      imaginary[slot] = x.value.imag();
      error[slot] = x.error;
    }
    [[nodiscard]] Integral<double> get(std::size_t slot) const noexcept {
      return {{real[slot], imaginary[slot]}, error[slot]};
    }
  };

  struct SideColumns {
    Column start_slope, end_slope, kind;
    std::array<Column, 4> zeros;
    IntegralColumns b0, b1;
  };

  struct alignas(64) Columns {
    std::array<SideColumns, 3> sides;
    std::array<Column, 3> mass_sq;
    /// In the order of ThreePoint.
    std::array<IntegralColumns, 7> c;
    std::array<Column, 3> relative_error;
  };

  /// What depends on the legs alone; reduction.cpp and directions.hpp explain it.
  struct Geometry {
    /// By side.
    std::array<double, 3> p_sq{};
    double mu_sq = 0;
    /// Whether the Källén function is negative.
    bool closed = false;
    /// D* - m^2 at a corner over the product of its two slopes.
    double curvature = 0;
    double h01 = 0, h02 = 0, h11 = 0, h12 = 0, h22 = 0;
    /// The null direction of C0 and the other one; if closed, the real and imaginary parts of the first.
    std::array<std::array<double, 3>, 2> directions{};
    /// If closed, its imaginary part.
    double root = 0;
  };

 private:
  Columns columns_;
  Geometry geometry_{};
  int rank_;
  bool usable_ = false;
};

}  // namespace decayscan
