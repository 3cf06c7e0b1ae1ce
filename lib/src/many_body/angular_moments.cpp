#include "many_body/angular_moments.hpp"

namespace decayscan::many_body {

template <Real T>
AngularMoments<T>::AngularMoments(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz,
                                  const Numerators<T>& numerators)
    : dalitz_(dalitz),
      numerators_(numerators),
      rule_(gauss_rule<T>(numerators.degree() / 2 + 1)),
      far_away_(std::pow(epsilon<T>(), -1.0 / 15)) {
  for (int k = 1; k <= 3; ++k) {
    if (diagrams.leg(k).spin == Spin::vector) vectors_.push_back(k);
  }
}

template <Real T>
template <class N>
inline N AngularMoments<T>::weight(const N& c, int but) const {
  if (vectors_.empty()) return slice_.half_width;
  N energies(1);
  for (const int k : vectors_) {
    if (k != but) energies = times(energies, N((slice_.centre[k] + slice_.slope[k] * c) / dalitz_.mass[k] + T(1)));
  }
  return slice_.half_width * reciprocal(times(energies, energies));
}

template <Real T>
template <class N>
inline N AngularMoments<T>::missed(const N& pole) const {
  return squared_size(pole) < far_away_ * far_away_ ? rule_.missed(pole) : rule_.missed_far_away(pole);
}

template <Real T>
void AngularMoments<T>::move_to(int spectator, const PairMass<T>& pair) {
  slice_ = dalitz_.slice(spectator, pair);
  path_ = numerators_.path(slice_);
  with_degree(numerators_.degree(), [&](auto degree) {
    const std::size_t count = monomial_count(degree);
    std::fill_n(plain_.begin(), count, T(0));
    for (int n = 0; n <= degree / 2; ++n) {
      const T c = rule_.nodes[n];
      path_.monomials(degree, c, T(rule_.weights[n] * weight(c)), monomials_[n].data());
#pragma GCC unroll 6
      for (std::size_t m = 0; m < count; ++m) plain_[m] += monomials_[n][m];
    }
  });
  double_pole_count_ = 0;
  for (const int leg : vectors_) {
    if (leg != spectator) add_double_pole(leg);
  }
}

// A tiny imaginary step gives the derivative without a difference.
template <Real T>
void AngularMoments<T>::add_double_pole(int leg) {
  DoublePole& pole = double_poles_[double_pole_count_++];
  const T ratio = dalitz_.mass[leg] / slice_.slope[leg];
  pole.place = -ratio - slice_.centre[leg] / slice_.slope[leg];
  const T step = epsilon<T>() * ratio;
  const Complex<T> c(pole.place, step);
  auto& values = complex_values_;
  path_.monomials(numerators_.degree(), c, Complex<T>(times(missed(c), weight(c, leg)) * T(ratio * ratio)),
                  values.data());
  const T per_step = 1 / step;
  for (std::size_t m = 0; m < monomial_count(numerators_.degree()); ++m) {
    pole.value[m] = values[m].real();
    plain_[m] += pole.slope[m] = values[m].imag() * per_step;
  }
}

template <Real T>
template <class N>
void AngularMoments<T>::over_pole(const N& pole, const T& scale, N* moments) const {
  with_degree(numerators_.degree(), [&](auto degree) {
    const std::size_t count = monomial_count(degree);
    path_.monomials(degree, pole, N(scale * times(missed(pole), weight(pole))), moments);
    for (int n = 0; n <= degree / 2; ++n) {
      const N factor = scale * reciprocal(N(rule_.nodes[n] - pole));
#pragma GCC unroll 6
      for (std::size_t m = 0; m < count; ++m) moments[m] += times(factor, monomials_[n][m]);
    }
    for (const auto& [place, value, slope] : std::span(double_poles_).first(double_pole_count_)) {
      const N inverse = reciprocal(N(place - pole));
      const N factor = scale * inverse;
      const N derivative = -times(factor, inverse);
      for (std::size_t m = 0; m < count; ++m) moments[m] += times(factor, slope[m]) + times(derivative, value[m]);
    }
  });
}

// Where the line's pole meets a vector's, their terms cancel. The mean of two places beside it then has the limit.
template <Real T>
template <class N>
void AngularMoments<T>::over(int spectator, const Propagator<T>& line, N* moments) const {
  const T scale = -1 / (2 * dalitz_.mass[0] * slice_.slope[spectator]);
  N pole = scale * (2 * dalitz_.mass[0] * slice_.centre[spectator] - line.pole.below_highest);
  if constexpr (!std::is_same_v<N, T>) pole.imag(scale * line.damping);
  for (const DoublePole& other : std::span(double_poles_).first(double_pole_count_)) {
    const double step = std::sqrt(std::sqrt(epsilon<T>())) * (magnitude(other.place) - 1);
    if (squared_size(N(pole - other.place)) > step * step / 4) continue;
    std::array<N, kMostMonomials> beside{};
    over_pole(N(pole + T(step)), T(scale / 2), moments);
    over_pole(N(pole - T(step)), T(scale / 2), beside.data());
    for (std::size_t m = 0; m < monomial_count(numerators_.degree()); ++m) moments[m] += beside[m];
    return;
  }
  over_pole(pole, scale, moments);
}

#define INSTANTIATE(T)                                                        \
  template class AngularMoments<T>;                                           \
  template void AngularMoments<T>::over(int, const Propagator<T>&, T*) const; \
  template void AngularMoments<T>::over(int, const Propagator<T>&, Complex<T>*) const;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
