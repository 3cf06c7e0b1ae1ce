// The inner integral of a Dalitz plot: monomials over slices, alone or times a propagator that changes along them.
//
// The integrands are rational in the cosine. So a Gauss rule for their polynomial part and a term for each pole give
// them exactly.
#pragma once

#include "many_body/lanes.hpp"
#include "many_body/numerators.hpp"
#include "many_body/propagator.hpp"

namespace decayscan::many_body {

/// They hold the slice's width, and (m / E)^2 for each vector among the daughters. Each lane has one slice.
template <Real T>
class AngularMoments {
 public:
  AngularMoments(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz, const Numerators<T>& numerators);

  void move_to(int spectator, const PairMass<Lanes<T>>& pair);
  [[nodiscard]] const Lanes<T>* plain() const { return plain_.data(); }
  /// Over the conjugate denominator of a line that leaves another spectator. N is real if the line has no width.
  template <class N>
  void over(int spectator, const Propagator<T>& line, N* moments) const;

  /// Their relative rounding error.
  [[nodiscard]] double accuracy() const { return epsilon<T>() * far_away_ * far_away_; }

 private:
  /// Where a vector's energy vanishes. What the rule misses there, times a function g, is value g' + slope g, and these
  /// are the real and imaginary parts of `terms`.
  struct DoublePole {
    Lanes<T> place;
    std::vector<ComplexLanes<T>> terms;
  };

  /// Without the factor of the leg `but`.
  template <class N>
  [[nodiscard]] N weight(const N& c, int but = 0) const;
  /// `sum` is that of the rule for 1 / (c - pole).
  template <class N>
  [[nodiscard]] N missed(const N& pole, const N& sum) const;
  void add_double_pole(int leg);
  /// The moments over (c - pole) / scale.
  template <class N>
  void over_pole(const N& pole, const Lanes<T>& scale, N* moments) const;

  const Dalitz<T>& dalitz_;
  const Numerators<T>& numerators_;
  std::size_t count_;
  boost::container::static_vector<int, 3> vectors_;
  const Rule<T>& rule_;
  /// Beyond this distance, the series for what the rule misses of a pole is exact within rounding.
  double far_away_;

  Slice<Lanes<T>> slice_;
  Path<Lanes<T>> path_{};
  /// By node: its weight times each monomial.
  std::vector<Lanes<T>> monomials_, plain_;
  std::array<DoublePole, 2> double_poles_{};
  std::size_t double_pole_count_ = 0;
};

}  // namespace decayscan::many_body
