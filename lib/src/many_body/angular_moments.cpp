#include "many_body/angular_moments.hpp"

namespace decayscan::many_body {

template <Real T>
AngularMoments<T>::AngularMoments(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz,
                                  const Numerators<T>& numerators)
    : dalitz_(dalitz),
      numerators_(numerators),
      exact_rule_(gauss_rule<T>(numerators.degree() / 2 + 2)),
      exact_reach_(std::pow(epsilon<T>(), -1.0 / static_cast<double>(2 * exact_rule_.nodes.size() + 1))) {
  for (int k = 1; k <= 3; ++k) {
    if (diagrams.leg(k).spin == Spin::vector) vectors_.push_back(k);
  }
}

template <Real T>
double AngularMoments<T>::accuracy() const {
  if (vectors_.empty()) return std::pow(exact_reach_, -5);
  const double ellipse = kReachBesideVectors + std::sqrt(kReachBesideVectors * kReachBesideVectors - 1);
  return std::pow(ellipse, -2 * kNodesBesideVectors);
}

template <Real T>
template <class N>
N AngularMoments<T>::weight(const N& c) const {
  N energies(1);
  for (const int k : vectors_)
    energies = times(energies, N((slice_.centre[k] + slice_.slope[k] * c) / dalitz_.mass[k] + T(1)));
  return slice_.half_width / times(energies, energies);
}

// Within a piece, a vector's energy changes by a factor of 3 at most.
template <Real T>
void AngularMoments<T>::cut_into_pieces(int spectator) {
  rule_ = &exact_rule_;
  ends_.assign({-1, 1});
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
  const std::size_t count = numerators_.monomial_count();
  nodes_.resize((ends_.size() - 1) * rule_->nodes.size());
  monomials_.resize(nodes_.size() * count);
  std::fill_n(plain_.begin(), count, T(0));
  for (std::size_t piece = 1, n = 0; piece < ends_.size(); ++piece) {
    const T half = (ends_[piece] - ends_[piece - 1]) / 2;
    for (std::size_t k = 0; k < rule_->nodes.size(); ++k, ++n) {
      const T& c = nodes_[n] = ends_[piece] - half + half * rule_->nodes[k];
      T* const values = &monomials_[n * count];
      const T factor = vectors_.empty() ? slice_.half_width : weight(c);
      path_.monomials(numerators_.degree(), c, T(half * rule_->weights[k] * factor), values);
      for (std::size_t m = 0; m < count; ++m) plain_[m] += values[m];
    }
  }
}

template <Real T>
std::span<const Complex<T>> AngularMoments<T>::over(int spectator, const Propagator<T>& line) {
  const std::size_t count = numerators_.monomial_count();
  // The conjugate denominator is (c - pole) / scale.
  const T scale = -1 / (2 * dalitz_.mass[0] * slice_.slope[spectator]);
  const Complex<T> pole(scale * (2 * dalitz_.mass[0] * slice_.centre[spectator] - line.pole.below_highest),
                        scale * line.damping);
  std::fill_n(over_.begin(), count, Complex<T>());
  for (std::size_t n = 0; n < nodes_.size(); ++n) {
    const Complex<T> factor = scale * reciprocal(Complex<T>(nodes_[n] - pole));
    for (std::size_t m = 0; m < count; ++m) over_[m] += times(factor, monomials_[n * count + m]);
  }
  const double reach = rule_ == &exact_rule_ ? exact_reach_ : kReachBesideVectors;
  Complex<T> missed;
  for (std::size_t piece = 1; piece < ends_.size(); ++piece) {
    const T half = (ends_[piece] - ends_[piece - 1]) / 2;
    const Complex<T> z = (pole - (ends_[piece] - half)) / half;
    if (magnitude(T(z.real() * z.real() + z.imag() * z.imag())) < reach * reach) missed += rule_->missed(z);
  }
  if (!is_zero(missed)) {
    const Complex<T> factor = vectors_.empty() ? Complex<T>(slice_.half_width) : weight(pole);
    path_.monomials(numerators_.degree(), pole, Complex<T>(scale * times(missed, factor)), at_pole_.data());
    for (std::size_t m = 0; m < count; ++m) over_[m] += at_pole_[m];
  }
  return {over_.data(), count};
}

#define INSTANTIATE(T) template class AngularMoments<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
