#include "many_body/angular_moments.hpp"

namespace decayscan::many_body {
namespace {

/// V -> V V V has the most.
constexpr std::size_t kMostNodes = 5;

}  // namespace

template <Real T>
AngularMoments<T>::AngularMoments(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz,
                                  const Numerators<T>& numerators)
    : dalitz_(dalitz),
      numerators_(numerators),
      count_(monomial_count(numerators.degree())),
      rule_(gauss_rule<T>(numerators.degree() / 2 + 1)),
      far_away_(std::pow(epsilon<T>(), -1.0 / 15)),
      monomials_(rule_.nodes.size() * count_),
      plain_(count_) {
  for (int k = 1; k <= 3; ++k) {
    if (diagrams.leg(k).spin == Spin::vector) vectors_.push_back(k);
  }
}

template <Real T>
template <class N>
N AngularMoments<T>::weight(const N& c, int but) const {
  N energies = N::all(T(1));
  for (const int k : vectors_) {
    if (k != but)
      energies = times(energies, (dalitz_.mass[k] + slice_.centre[k] + c * slice_.slope[k]) * T(1 / dalitz_.mass[k]));
  }
  return (vectors_.empty() ? energies : reciprocal(times(energies, energies))) * slice_.half_width;
}

template <Real T>
template <class N>
N AngularMoments<T>::missed(const N& pole, const N& sum) const {
  N result;
  for (std::size_t k = 0; k + 1 < kLanes; ++k) {
    const typename N::Value z = pole.at(k);
    result.set(k, squared_size(z) < far_away_ * far_away_ ? pole_integral(z) - sum.at(k) : rule_.missed_far_away(z));
  }
  result.set(kLanes - 1, result.at(kLanes - 2));
  return result;
}

template <Real T>
void AngularMoments<T>::move_to(int spectator, const PairMass<Lanes<T>>& pair) {
  slice_ = dalitz_.slice(spectator, pair);
  path_ = numerators_.path(slice_);
  for (std::size_t n = 0; n < rule_.nodes.size(); ++n) {
    Lanes<T>* const values = &monomials_[n * count_];
    path_.monomials(numerators_.degree(), rule_.nodes[n], weight(Lanes<T>::all(rule_.nodes[n])) * rule_.weights[n],
                    values);
    for (std::size_t m = 0; m < count_; ++m) plain_[m] = n == 0 ? values[m] : plain_[m] + values[m];
  }
  double_pole_count_ = 0;
  for (const int leg : vectors_) {
    if (leg != spectator) add_double_pole(leg);
  }
}

// A tiny imaginary step gives the derivative without a difference.
template <Real T>
void AngularMoments<T>::add_double_pole(int leg) {
  auto& [place, terms] = double_poles_[double_pole_count_++];
  const Lanes<T> ratio = dalitz_.mass[leg] / slice_.slope[leg];
  place = -ratio - slice_.centre[leg] / slice_.slope[leg];
  const ComplexLanes<T> c{place, ratio * T(epsilon<T>())};
  ComplexLanes<T> sum{};
  for (std::size_t n = 0; n < rule_.nodes.size(); ++n) sum = sum + reciprocal(rule_.nodes[n] + -c) * rule_.weights[n];
  terms.resize(count_);
  path_.monomials(numerators_.degree(), c, times(missed(c, sum), weight(c, leg)) * (ratio * ratio), terms.data());
  const Lanes<T> per_step = reciprocal(c.imag);
  for (std::size_t m = 0; m < count_; ++m) {
    terms[m].imag = terms[m].imag * per_step;
    plain_[m] = plain_[m] + terms[m].imag;
  }
}

template <Real T>
template <class N>
void AngularMoments<T>::over_pole(const N& pole, const Lanes<T>& scale, N* moments) const {
  std::array<N, kMostNodes> inverses;
  N sum{};
  for (std::size_t n = 0; n < rule_.nodes.size(); ++n) {
    inverses[n] = reciprocal(rule_.nodes[n] + -pole);
    sum = sum + inverses[n] * rule_.weights[n];
  }
  path_.monomials(numerators_.degree(), pole, times(missed(pole, sum), weight(pole)) * scale, moments);
  for (std::size_t n = 0; n < rule_.nodes.size(); ++n) {
    const N factor = inverses[n] * scale;
    for (std::size_t m = 0; m < count_; ++m) moments[m] = moments[m] + factor * monomials_[n * count_ + m];
  }
  for (const auto& [place, terms] : std::span(double_poles_).first(double_pole_count_)) {
    const N inverse = reciprocal(place + -pole);
    const N factor = inverse * scale;
    const N derivative = -times(factor, inverse);
    for (std::size_t m = 0; m < count_; ++m)
      moments[m] = moments[m] + factor * terms[m].imag + derivative * terms[m].real;
  }
}

// Where the line's pole meets a vector's, their terms cancel. The mean of two places beside it then has the limit.
template <Real T>
template <class N>
void AngularMoments<T>::over(int spectator, const Propagator<T>& line, N* moments) const {
  const T twice_mass = 2 * dalitz_.mass[0];
  const Lanes<T> scale = T(-1 / twice_mass) / slice_.slope[spectator];
  const Lanes<T> real = scale * (twice_mass * slice_.centre[spectator] - line.pole.below_highest);
  N pole;
  if constexpr (std::is_same_v<N, Lanes<T>>) {
    pole = real;
  } else {
    pole = {real, scale * line.damping};
  }
  std::optional<Lanes<T>> steps;
  for (const DoublePole& other : std::span(double_poles_).first(double_pole_count_)) {
    for (std::size_t k = 0; k < kLanes; ++k) {
      const double step = std::sqrt(std::sqrt(epsilon<T>())) * (magnitude(other.place.at(k)) - 1);
      if (squared_size(typename N::Value(pole.at(k) - other.place.at(k))) < step * step / 4)
        (steps ? *steps : steps.emplace()).set(k, step);
    }
  }
  if (!steps) return over_pole(pole, scale, moments);
  std::vector<N> beside(count_);
  over_pole(*steps + pole, scale * T(0.5), moments);
  over_pole(-*steps + pole, scale * T(0.5), beside.data());
  for (std::size_t m = 0; m < count_; ++m) moments[m] = moments[m] + beside[m];
}

#define INSTANTIATE(T)                                                               \
  template class AngularMoments<T>;                                                  \
  template void AngularMoments<T>::over(int, const Propagator<T>&, Lanes<T>*) const; \
  template void AngularMoments<T>::over(int, const Propagator<T>&, ComplexLanes<T>*) const;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
