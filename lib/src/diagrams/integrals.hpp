// The loop integrals of one point, as the generic diagrams take them.
#pragma once

#include <tbb/concurrent_unordered_map.h>

#include <boost/container_hash/hash.hpp>

#include "decayscan/kernels/triangle_batch.hpp"
#include "diagrams/plan.hpp"

namespace decayscan {

/// Amplitudes are linear in the integrals, so the same code gives their value at Delta = 0, their coefficient of
/// Delta, and their coefficient of the logarithm of the squared regulator mass.
enum class LoopPart : std::uint8_t { finite, uv, ir };

/// No real emission cancels the IR logarithms of an amplitude with a Goldstone boson, which only the U-factors bring
/// in. So if one of `legs` is such a boson, its mass is the regulator for good.
template <Real T>
struct Regulator {
  Regulator(const Theory<T>& theory, std::span<const int> legs) : mass_sq(theory.regulator_sq()) {
    for (const int leg : legs) {
      if (theory.field(leg).is_physical()) continue;
      mass_sq = theory.mass(leg).mass_sq.value;
      is_fixed = true;
    }
  }

  T mass_sq;
  bool is_fixed = false;
};

/// The relative error that three-point integrals aim for, in units of epsilon. It leaves room for cancellations between
/// diagrams.
constexpr double kAccuracy = 5e6;

/// The relative error of an integral that inherits `sensitivity` times its own rounding from that of its arguments.
template <Real T>
double inherited_rounding(double sensitivity) {
  return (2 + sensitivity) * epsilon<T>();
}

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

  Integrals(const Theory<T>& theory, LoopPart part);

  [[nodiscard]] const Theory<T>& theory() const { return theory_; }
  [[nodiscard]] LoopPart part() const { return part_; }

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
  /// Coulomb phase, which no width depends on. A relative error of `enough` may take the place of kAccuracy.
  void triangle(const Legs& legs, const Lines& lines, double enough, IntegralParts<T>& result) const;

  /// Whether the derivative of a bubble at the mass of `leg` is enhanced by a threshold.
  [[nodiscard]] bool is_near_threshold(int leg, const Lines& lines) const;

  struct Bubble {
    TwoPoint<T> value;
    /// The distance of the external mass from the threshold, relative to that mass. At least epsilon.
    double distance = 1;
    /// 1 / sqrt(distance)
    double sensitivity = 1;
    /// In double only.
    TriangleSide side{};
  };

  /// The bubbles of all vertices of one particle.
  struct Table {
    std::size_t masses = 0;
    std::vector<std::uint32_t> position;
    std::vector<Bubble> bubbles;

    [[nodiscard]] const Bubble& at(int first, int second) const { return bubbles[position[first * masses + second]]; }
  };

  [[nodiscard]] const Table& table(int leg) const;

  /// Of a triangle with these sides.
  static double sensitivity(const Bubble& b12, const Bubble& b23, const Bubble& b13) {
    return std::max(std::max(b12.sensitivity, b23.sensitivity), std::max(b13.sensitivity, 1.0));
  }

  /// Whether a line is a massless boson.
  [[nodiscard]] bool has_soft_line(const Lines& lines) const {
    return soft_[lines[0]] || soft_[lines[1]] || soft_[lines[2]];
  }
  /// That which makes a triangle IR-singular, in the order of the integral's arguments, or -1.
  [[nodiscard]] int soft_line(const Legs& legs, const Lines& lines) const;

 private:
  [[nodiscard]] const Bubble& find(int leg, int first, int second) const { return table(leg).at(first, second); }
  [[nodiscard]] Bubble compute(const T& p_sq, int mass, int first, int second) const;
  [[nodiscard]] double distance(const T& p_sq, int mass, int first, int second) const;
  void store_bubble(const Bubble& bubble, IntegralParts<T>& result) const;
  [[nodiscard]] Table tabulate(int leg) const;
  [[nodiscard]] const T& mass_sq(int mass) const { return masses_[mass].mass_sq.value; }
  /// Whether a massless `line` leaves a leg of the mass `from` on its shell, as a line of the mass `to`.
  [[nodiscard]] bool is_soft_emission(int line, int from, int to) const;
  void unscreened_slope(int leg, int other, const Lines& lines, IntegralParts<T>& result) const;
  /// `near` is the lesser distance() of the two momenta.
  void add_slope(const T& p_sq, const T& q_sq, const Lines& lines, double near, IntegralParts<T>& result) const;
  void add_b00_slope(const T& p_sq, const T& q_sq, const Lines& lines, IntegralParts<T>& result) const;
  /// Returns false, and adds nothing, away from a Threshold.
  bool add_smeared_slope(int leg, int other, const Lines& lines, IntegralParts<T>& result) const;

  const Theory<T>& theory_;
  LoopPart part_;
  const std::vector<Mass<T>>& masses_;
  /// By mass: whether it is that of a massless boson, and a particle that has it.
  std::vector<std::uint8_t> soft_;
  std::vector<int> particle_;
  /// The first mass with the same value.
  std::vector<std::uint16_t> twin_;
  std::vector<Estimate<T>> a0_;
  /// By field.
  std::vector<Lazy<Table>> tables_;
  /// By the twins of the legs and the lines.
  using Key = std::array<std::uint16_t, 6>;
  mutable tbb::concurrent_unordered_map<Key, Lazy<ThreePoint<T>>, boost::hash<Key>> shared_;
};

}  // namespace decayscan
