#include "many_body/angular_moments.hpp"

namespace decayscan::many_body {

template <Real T>
AngularMoments<T>::AngularMoments(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz,
                                  const Numerators<T>& numerators)
    : dalitz_(dalitz),
      numerators_(numerators),
      exact_rule_(gauss_rule<T>(numerators.degree() / 2 + 2)),
      far_away_(std::pow(epsilon<T>(), -1.0 / 17)) {
  for (int k = 1; k <= 3; ++k) {
    if (diagrams.leg(k).spin == Spin::vector) vectors_.push_back(k);
  }
}

template <Real T>
double AngularMoments<T>::accuracy() const {
  if (vectors_.empty()) return epsilon<T>() * far_away_ * far_away_;
  const double ellipse = kReachBesideVectors + std::sqrt(kReachBesideVectors * kReachBesideVectors - 1);
  return std::pow(ellipse, -2 * kNodesBesideVectors);
}

template <Real T>
template <class N>
inline N AngularMoments<T>::weight(const N& c) const {
  if (vectors_.empty()) return slice_.half_width;
  N energies(1);
  for (const int k : vectors_)
    energies = times(energies, N((slice_.centre[k] + slice_.slope[k] * c) / dalitz_.mass[k] + T(1)));
  return slice_.half_width * reciprocal(times(energies, energies));
}

// Within a piece, a vector's energy changes by a factor of 3 at most.
template <Real T>
void AngularMoments<T>::cut_into_pieces(int spectator) {
  rule_ = &exact_rule_;
  ends_.resize(2);
  std::tie(ends_[0], ends_[1]) = std::pair(-1, 1);
  for (const int k : vectors_) {
    if (k == spectator) continue;
    rule_ = &gauss_rule<T>(kNodesBesideVectors);
    const T centre = dalitz_.mass[k] + slice_.centre[k];
    const T lowest = std::max<T>(centre - slice_.half_width, dalitz_.mass[k]);
    for (T energy = 3 * lowest; energy < centre + slice_.half_width; energy *= 3)
      ends_.push_back((energy - centre) / slice_.slope[k]);
  }
  if (ends_.size() > 2) std::ranges::sort(ends_);
}

template <Real T>
void AngularMoments<T>::move_to(int spectator, const PairMass<T>& pair) {
  slice_ = dalitz_.slice(spectator, pair);
  path_ = numerators_.path(slice_);
  cut_into_pieces(spectator);
  nodes_.resize((ends_.size() - 1) * rule_->nodes.size());
  with_degree(numerators_.degree(), [&](auto degree) {
    const std::size_t count = monomial_count(degree);
    monomials_.resize(nodes_.size() * count);
    std::fill_n(plain_.begin(), count, T(0));
    for (std::size_t piece = 1, n = 0; piece < ends_.size(); ++piece) {
      const T half = (ends_[piece] - ends_[piece - 1]) / 2;
      for (std::size_t k = 0; k < rule_->nodes.size(); ++k, ++n) {
        const T c = nodes_[n] = ends_[piece] - half + half * rule_->nodes[k];
        T* const values = &monomials_[n * count];
        path_.monomials(degree, c, T(half * rule_->weights[k] * weight(c)), values);
#pragma GCC unroll 6
        for (std::size_t m = 0; m < count; ++m) plain_[m] += values[m];
      }
    }
  });
}

template <Real T>
template <class N>
N AngularMoments<T>::missed(const N& pole) const {
  if (rule_ == &exact_rule_)
    return squared_size(pole) < far_away_ * far_away_ ? rule_->missed(pole) : rule_->missed_far_away(pole);
  N sum{};
  for (std::size_t piece = 1; piece < ends_.size(); ++piece) {
    const T half = (ends_[piece] - ends_[piece - 1]) / 2;
    const N z = (pole - (ends_[piece] - half)) / half;
    if (squared_size(z) < kReachBesideVectors * kReachBesideVectors) sum += rule_->missed(z);
  }
  return sum;
}

// The conjugate denominator is (c - pole) / scale.
template <Real T>
template <class N>
void AngularMoments<T>::over(int spectator, const Propagator<T>& line, N* moments) const {
  const T scale = -1 / (2 * dalitz_.mass[0] * slice_.slope[spectator]);
  N pole = scale * (2 * dalitz_.mass[0] * slice_.centre[spectator] - line.pole.below_highest);
  if constexpr (!std::is_same_v<N, T>) pole.imag(scale * line.damping);
  const N missing = missed(pole);
  with_degree(numerators_.degree(), [&](auto degree) {
    const std::size_t count = monomial_count(degree);
    path_.monomials(degree, pole, is_zero(missing) ? missing : N(scale * times(missing, weight(pole))), moments);
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      const N factor = scale * reciprocal(N(nodes_[n] - pole));
#pragma GCC unroll 6
      for (std::size_t m = 0; m < count; ++m) moments[m] += times(factor, monomials_[n * count + m]);
    }
  });
}

#define INSTANTIATE(T)                                                        \
  template class AngularMoments<T>;                                           \
  template void AngularMoments<T>::over(int, const Propagator<T>&, T*) const; \
  template void AngularMoments<T>::over(int, const Propagator<T>&, Complex<T>*) const;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
