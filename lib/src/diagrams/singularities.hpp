// Where integrals at tree-level masses are singular and the physics is not. What cures that is of two-loop order
// elsewhere, and fades out there.
#pragma once

#include "decayscan/kernels/three_point.hpp"
#include "table/cuts.hpp"
#include "theory/theory.hpp"

namespace decayscan {

/// The threshold s0 of two lines, where the derivative of B0 goes as pi sqrt(m1 m2) / (s0 sqrt(s0 - p^2)). Widths move
/// it off the real axis, s0 -> s0 - i gamma. Its shift by the loops counts like a width.
template <Real T>
class Threshold {
 public:
  /// Of the particles `a` and `b`, in the self-energy between two legs. All are tree-level fields.
  Threshold(const Theory<T>& theory, int a, int b, const std::array<int, 2>& legs)
      : first_(theory.mass(a).mass.value), second_(theory.mass(b).mass.value) {
    using std::sqrt;
    if (is_zero(first_) || is_zero(second_)) return;
    const auto pole = [&](int f) { return theory.external(f).mass.mass.value; };
    const T sum = first_ + second_;
    T widths = theory.external(a).width + theory.external(b).width;
    T shift = (pole(a) + pole(b)) * (pole(a) + pole(b)) - sum * sum;
    for (const int leg : legs) {
      widths += theory.external(leg).width / 2;
      shift -= (theory.external(leg).mass.mass_sq.value - theory.mass(leg).mass_sq.value) / 2;
    }
    const T uncertainty = sqrt(sum * widths * sum * widths + shift * shift);
    const T widest = cuts::kWidestThreshold * 4 * first_ * second_;
    gamma_ = uncertainty * widest / (uncertainty + widest);
  }

  /// A quick test that spares the constructor.
  static bool may_reach(double p_sq, double m1, double m2) {
    return std::abs((m1 + m2) * (m1 + m2) - p_sq) < cuts::kThresholdReach.to * cuts::kWidestThreshold * 4 * m1 * m2;
  }

  /// How much of the singularity is replaced in the divided difference between these momenta.
  [[nodiscard]] T share(const T& p_sq, const T& q_sq) const {
    using std::abs;
    if (is_zero(gamma_)) return 0;
    return 1 - cuts::kThresholdReach(T(std::max(T(abs(below(p_sq))), T(abs(below(q_sq)))) / gamma_));
  }

  /// The momentum itself, unless it is so near that taking the singularity out would lose all digits.
  [[nodiscard]] T off_threshold(const T& p_sq) const {
    using std::abs;
    const T nearest = gamma_ / 10000;
    return abs(below(p_sq)) < nearest ? T(position() + nearest) : p_sq;
  }

  /// What the widths add to the real part of B0's divided difference.
  [[nodiscard]] Estimate<T> smearing(const T& p_sq, const T& q_sq) const {
    const T sharp = singular_slope(p_sq, q_sq, 0);
    const double sensitivity = magnitude(position()) / std::min(magnitude(below(p_sq)), magnitude(below(q_sq)));
    return rounded(singular_slope(p_sq, q_sq, gamma_)) -
           rounded(sharp, 4 * sensitivity * epsilon<T>() * magnitude(sharp));
  }

  /// The singular part of B1 is this times that of B0.
  [[nodiscard]] T b1_over_b0() const { return -first_ / (first_ + second_); }

 private:
  [[nodiscard]] T position() const { return (first_ + second_) * (first_ + second_); }
  [[nodiscard]] T below(const T& p_sq) const { return position() - p_sq; }

  /// sqrt(x - i gamma)
  static Complex<T> root(const T& x, const T& gamma) {
    using std::abs, std::sqrt;
    const T larger = sqrt((sqrt(x * x + gamma * gamma) + abs(x)) / 2);
    const T smaller = gamma / (2 * larger);
    return x > 0 ? Complex<T>(larger, -smaller) : Complex<T>(smaller, -larger);
  }

  [[nodiscard]] T singular_slope(const T& p_sq, const T& q_sq, const T& gamma) const {
    using std::sqrt;
    const Complex<T> sum = root(below(p_sq), gamma) + root(below(q_sq), gamma);
    return 2 * pi<T>() * sqrt(first_ * second_) / position() * sum.real() / std::norm(sum);
  }

  T first_, second_;
  T gamma_ = 0;
};

/// A loop of scalars adds to a scalar's wave function the squared coupling over a squared mass. If loops give them most
/// of their masses, those are what cuts this off, and not the tree-level ones. Returns the factor that this makes.
template <Real T>
T light_scalar_screening(const Theory<T>& theory, const std::array<int, 4>& fields) {
  T tree = 0;
  T screened = 0;
  for (const int f : fields) {
    if (theory.field(f).spin != Spin::scalar) return 1;
    const Mass<T>& own = theory.mass(f);
    const Mass<T>& pole = theory.external(f).mass;
    tree += own.mass_sq.value;
    screened += own.mass_sq.value;
    if (pole.mass.value > cuts::kRadiativeMass.from * own.mass.value)
      screened += cuts::kRadiativeMass(T(pole.mass.value / own.mass.value)) * (pole.mass_sq.value - own.mass_sq.value);
  }
  return screened == tree ? T(1) : T(tree / screened);
}

/// Takes the Coulomb singularity out of the tensor integrals of a triangle in which a massless line joins two others
/// near their threshold, or below it. It stands at the tree-level threshold, where the external particles have none;
/// the IR counter-term moves that of C0 to theirs. Above the threshold it is absorptive, so the strict width stays.
///
/// With the Feynman parameters 1 - t of the massless line and t y_j of the others, the singularity is that of the
/// integral over y of the inverse denominator, pi / sqrt(m1 m2 (s0 - p^2)), at y_1 = m1 / (m1 + m2).
template <Real T>
void remove_coulomb_singularity(const ThreePointArguments<T>& arguments, int soft_line, ThreePoint<T>& c) {
  using std::abs, std::sqrt;
  const std::array<T, 3> mass{sqrt(arguments.m1_sq), sqrt(arguments.m2_sq), sqrt(arguments.m3_sq)};
  const T p_sq = std::array{arguments.p2_sq, arguments.p1p2_sq, arguments.p1_sq}[soft_line];
  const int first = (soft_line + 1) % 3;
  const int second = (soft_line + 2) % 3;
  const T sum = mass[first] + mass[second];
  const T product = mass[first] * mass[second];
  const T below = sum * sum - p_sq;
  const T share = 1 - cuts::kCoulombReach(T(abs(below) / (4 * product)));
  if (is_zero(share)) return;
  const T size = share * pi<T>() / sqrt(product * abs(below));
  const double error = 4 * epsilon<T>() * magnitude(T(size * p_sq / below));
  const Integral<T> singular = rounded(below > 0 ? Complex<T>(size) : Complex<T>(0, size), error);
  std::array<T, 3> slope{};
  slope[soft_line] = -1;
  slope[first] = mass[second] / sum;
  slope[second] = mass[first] / sum;
  const auto second_rank = [&](int i, int j) {
    return scaled(singular,
                  T((i == soft_line ? slope[j] : 0) + (j == soft_line ? slope[i] : 0) + slope[i] * slope[j] / 2));
  };
  c.c1 += scaled(singular, T(-slope[1]));
  c.c2 += scaled(singular, T(-slope[2]));
  c.c11 += second_rank(1, 1);
  c.c12 += second_rank(1, 2);
  c.c22 += second_rank(2, 2);
}

}  // namespace decayscan
