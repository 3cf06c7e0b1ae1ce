// The inner integral of a Dalitz plot: monomials over one slice, alone or times a propagator that changes along it.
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

  /// The relative error of the moments. They are exact unless a vector's energy changes along the slice.
  [[nodiscard]] double accuracy() const;

 private:
  static constexpr int kNodesBesideVectors = std::numeric_limits<T>::digits / 5;
  /// There a piece ends half its length before the pole at E = 0, which is at 2 in its own coordinate.
  static constexpr double kReachBesideVectors = 1.6;

  void cut_into_pieces(int spectator);
  template <class N>
  [[nodiscard]] N weight(const N& c) const;
  template <class N>
  [[nodiscard]] N missed(const N& pole) const;

  const Dalitz<T>& dalitz_;
  const Numerators<T>& numerators_;
  boost::container::static_vector<int, 3> vectors_;

  const Rule<T>& exact_rule_;
  /// Beyond this distance, the series for what that rule misses of a pole is exact within rounding.
  double far_away_;
  const Rule<T>* rule_ = nullptr;
  Slice<T> slice_;
  typename Numerators<T>::Path path_{};
  /// The ends of the pieces; the nodes; and by node, its weight times each monomial.
  std::vector<T> ends_, nodes_, monomials_;
  std::array<T, kMostMonomials> plain_;
};

}  // namespace decayscan::many_body
