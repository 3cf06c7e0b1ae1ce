// The products of two diagrams' numerators, summed over spins and colours.
//
// Times (E / m)^2 for each vector among the daughters, they are polynomials in two energies. So a few amplitudes fix
// them, and the integration never calls one.
#pragma once

#include "many_body/dalitz.hpp"
#include "many_body/diagrams.hpp"

namespace decayscan::many_body {

/// V -> V V V has the degree 9.
constexpr std::size_t kMostMonomials = 55;

constexpr std::size_t monomial_count(int degree) { return (degree + 1) * (degree + 2) / 2; }

/// Two coordinates of the Dalitz plot, both of order 1, which are linear along a slice.
template <class V>
struct Path {
  V x, dx, y, dy;

  /// At the cosine c. The first monomial is `weight`.
  template <class C, class N>
  void monomials(int degree, const C& c, const N& weight, N* values) const {
    const N at_x = x + c * dx;
    const N at_y = y + c * dy;
    values[0] = weight;
    for (int d = 1; d <= degree; ++d) {
      N* const row = values + monomial_count(d - 1);
      for (int n = 0; n < d; ++n) row[n] = times(row[n - d], at_x);
      row[d] = times(row[-1], at_y);
    }
  }
};

template <Real T>
class Numerators {
 public:
  Numerators(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz);

  [[nodiscard]] int degree() const { return degree_; }

  template <class V>
  [[nodiscard]] Path<V> path(const Slice<V>& slice) const {
    const V x = x_slope_ * slice.centre[heaviest_] - T(1);
    const V dx = x_slope_ * slice.slope[heaviest_];
    const int other = next(heaviest_);
    return {x, dx, y_slope_ * (slice.centre[other] - y_offset_ - y_shear_ * x),
            y_slope_ * (slice.slope[other] - y_shear_ * dx)};
  }

  /// Those of N_j conj(N_k), by monomial.
  [[nodiscard]] std::span<const Complex<T>> coefficients(std::size_t j, std::size_t k) const {
    return {&coefficients_[(j * diagrams_ + k) * count_], count_};
  }
  /// The largest |N_j|^2 that was met.
  [[nodiscard]] double size(std::size_t j) const { return sizes_[j]; }
  /// The rounding error of a polynomial, relative to these sizes.
  [[nodiscard]] double rounding() const { return rounding_; }

 private:
  /// Returns the energies at which the amplitudes are taken, and sets `matrix` to their monomials.
  std::vector<Energies<T>> choose_points(const Dalitz<T>& dalitz, std::vector<T>& matrix);
  void add_point(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz, const Energies<T>& kinetic,
                 std::span<const T> weights);

  int degree_ = 2;
  std::size_t count_ = 0, diagrams_;
  /// x = x_slope_ T_heaviest - 1, and y = y_slope_ (T_next - y_offset_ - y_shear_ x).
  int heaviest_ = 1;
  T x_slope_, y_slope_, y_offset_, y_shear_;
  std::vector<Complex<T>> coefficients_, amplitudes_;
  std::vector<double> sizes_;
  double rounding_ = 0;
};

}  // namespace decayscan::many_body
