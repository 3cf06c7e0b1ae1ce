// The loop integrals of one point, as the generic diagrams take them.
#pragma once

#include "decay/plan.hpp"
#include "decayscan/kernels/three_point.hpp"

namespace decayscan {

/// Amplitudes are linear in the integrals, so the same code gives their value at Delta = 0, their coefficient of
/// Delta, and their coefficient of the logarithm of the squared regulator mass.
enum class Layer : std::uint8_t { finite, uv, ir };

/// No real emission cancels the IR logarithms of an amplitude with a Goldstone boson, which only the U-factors bring
/// in. So if one of `legs` is such a boson, its mass is the regulator for good.
template <Real T>
struct Regulator {
  Regulator(const Theory<T>& theory, std::span<const int> legs) : mass_sq(theory.regulator_sq()) {
    for (const int leg : legs) {
      if (theory.field(leg).pdg != 0) continue;
      mass_sq = theory.mass(leg).mass_sq.value;
      is_fixed = true;
    }
  }

  T mass_sq;
  bool is_fixed = false;
};

/// The real and imaginary parts of a diagram's integrals.
template <Real T>
struct IntegralParts {
  LoopIntegrals<T> real, imaginary;
  bool absorptive = false;
};

/// Each two-point function is computed once, for self-energies, bubbles and the reduction of triangles alike.
template <Real T>
class Integrals {
 public:
  using Lines = std::array<std::uint16_t, 3>;

  Integrals(const Theory<T>& theory, Layer layer);

  [[nodiscard]] const Theory<T>& theory() const { return theory_; }
  [[nodiscard]] Layer layer() const { return layer_; }

  /// At the mass of the field `leg`.
  void bubble(int leg, const Lines& lines, IntegralParts<T>& result) const;
  void seagull(const Lines& lines, IntegralParts<T>& result) const;
  /// At any p^2, and without a cache.
  void bubble_at(const Estimate<T>& p_sq, const Lines& lines, IntegralParts<T>& result) const;
  /// Adds the derivatives. They are taken at the mass of the field `leg`, or at 0 if that is negative.
  void add_derivatives(int leg, const Lines& lines, IntegralParts<T>& result) const;
  /// The real parts of bubble(), and their divided differences between the masses of `leg` and `other`.
  void slope(int leg, int other, const Lines& lines, IntegralParts<T>& result) const;
  /// The imaginary parts are taken at a regulator mass equal to the largest external mass. Their logarithm is the
  /// Coulomb phase, which no width depends on.
  void triangle(const Legs& legs, const Lines& lines, IntegralParts<T>& result) const;

  /// Whether the derivative of a bubble at the mass of `leg` is enhanced by a threshold.
  [[nodiscard]] bool is_near_threshold(int leg, const Lines& lines) const;

 private:
  struct Bubble {
    TwoPoint<T> value;
    /// The distance of the external mass from the threshold, relative to that mass. At least epsilon.
    double distance = 1;
    /// 1 / sqrt(distance)
    double sensitivity = 1;
  };
  /// The bubbles of all vertices of one particle.
  struct Table {
    std::vector<std::uint32_t> position;
    std::vector<Bubble> bubbles;
  };

  [[nodiscard]] const Bubble& find(int leg, int first, int second) const;
  [[nodiscard]] Bubble compute(const T& p_sq, int mass, int first, int second) const;
  [[nodiscard]] double distance(const T& p_sq, int mass, int first, int second) const;
  void store_bubble(const Bubble& bubble, IntegralParts<T>& result) const;
  [[nodiscard]] Table tabulate(int leg) const;
  [[nodiscard]] const T& mass_sq(int mass) const { return masses_[mass].mass_sq.value; }
  [[nodiscard]] bool has_mass(int field, int mass) const { return theory_.field(field).mass == mass; }
  [[nodiscard]] int soft_line(const Legs& legs, const Lines& lines) const;

  const Theory<T>& theory_;
  Layer layer_;
  const std::vector<Mass<T>>& masses_;
  /// By mass.
  std::vector<bool> soft_;
  std::vector<Estimate<T>> a0_;
  /// By field.
  std::vector<Lazy<Table>> tables_;
};

}  // namespace decayscan
