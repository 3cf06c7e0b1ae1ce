// The inner integral of a Dalitz plot: monomials over one slice, alone or times a propagator that changes along it.
//
// The integrands are rational in the cosine. So a Gauss rule for their polynomial part and a term for each pole give
// them exactly.
#pragma once

#include "many_body/numerators.hpp"
#include "many_body/propagator.hpp"
#include "many_body/quadrature.hpp"

namespace decayscan::many_body {

/// They hold the slice's width, and (m / E)^2 for each vector among the daughters.
template <Real T>
class AngularMoments {
 public:
  AngularMoments(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz, const Numerators<T>& numerators);

  void move_to(int spectator, const PairMass<T>& pair);
  [[nodiscard]] const T* plain() const { return plain_.data(); }
  /// Over the conjugate denominator of a line that leaves another spectator. N is real if the line has no width.
  template <class N>
  void over(int spectator, const Propagator<T>& line, N* moments) const;

  /// Their relative rounding error.
  [[nodiscard]] double accuracy() const { return epsilon<T>() * far_away_ * far_away_; }

 private:
  using Monomials = std::array<T, kMostMonomials>;
  static constexpr std::size_t kMostNodes = 5;

  /// Where a vector's energy vanishes. What the rule misses there, times a function g, is value g' + slope g.
  struct DoublePole {
    T place;
    Monomials value, slope;
  };

  /// Without the factor of the leg `but`.
  template <class N>
  [[nodiscard]] N weight(const N& c, int but = 0) const;
  template <class N>
  [[nodiscard]] N missed(const N& pole) const;
  void add_double_pole(int leg);
  /// The moments over (c - pole) / scale.
  template <class N>
  void over_pole(const N& pole, const T& scale, N* moments) const;

  const Dalitz<T>& dalitz_;
  const Numerators<T>& numerators_;
  boost::container::static_vector<int, 3> vectors_;
  const Rule<T>& rule_;
  /// Beyond this distance, the series for what the rule misses of a pole is exact within rounding.
  double far_away_;

  Slice<T> slice_;
  typename Numerators<T>::Path path_{};
  /// By node: its weight times each monomial.
  std::array<Monomials, kMostNodes> monomials_;
  Monomials plain_;
  std::array<Complex<T>, kMostMonomials> complex_values_;
  std::array<DoublePole, 2> double_poles_;
  std::size_t double_pole_count_ = 0;
};

}  // namespace decayscan::many_body
