// Wave functions, and the currents that vertices make of them, in Feynman gauge. All momenta are incoming.
//
// Every fermion is a column: u if it comes in, v if it goes out. The barred one of a line is that column's transpose
// times C (Denner, Eck, Hahn and Kueblbeck, Nucl. Phys. B 387 (1992) 467). So Dirac and Majorana fermions are alike,
// and a diagram's sign is that of the order in which its fermions are joined.
#pragma once

#include "many_body/junction.hpp"

namespace decayscan::many_body {

template <Real T>
using Momentum = std::array<T, 4>;

/// One component of a scalar; the left and then the right two of a fermion; the five of a vector.
template <Real T>
struct Wave {
  std::array<Complex<T>, 5> part{};
  /// What its spin states add to the place of an amplitude in a list.
  int place = 0;
};

/// All spin states of a leg, or of several that are joined.
template <Real T>
struct Waves {
  Spin spin = Spin::scalar;
  Momentum<T> momentum{};
  boost::container::small_vector<Wave<T>, 9> states{};
};

/// The states of the parent, which is at rest, or of a daughter with the outgoing `momentum`. Their places are
/// multiples of `stride`. A vector has no time component, so that none of its components grows with its energy.
template <Real T>
Waves<T> external_waves(Spin spin, const T& mass, const Momentum<T>& momentum, bool is_parent, int stride);

/// The derivative of the vertex (a, b, third) by its third leg. The rank of a is not above that of b.
template <Real T>
Waves<T> join(const Junction<T>& vertex, const Waves<T>& a, const Waves<T>& b);

/// Turns a current into the wave that the next vertex sees, but for the denominator P^2 - m^2.
template <Real T>
void propagate(Waves<T>& current, const T& mass);

/// Adds `factor` times the product of each wave and current to its place.
template <Real T>
void add_products(const Waves<T>& waves, const Waves<T>& current, const Complex<T>& factor,
                  std::span<Complex<T>> amplitudes);

/// The same for a vertex of four bosons.
template <Real T>
void add_contact(const Contact<T>& vertex, const std::array<const Waves<T>*, 4>& legs, const Complex<T>& factor,
                 std::span<Complex<T>> amplitudes);

/// The vector's first four components, contracted with the Dirac matrices, times the fermion.
template <Real T>
Wave<T> slashed(const Wave<T>& vector, const Wave<T>& fermion);

/// The sign of the permutation that sorts the fermions among these legs.
template <class Order, class IsFermion>
int fermion_sign(const Order& order, const IsFermion& is_fermion) {
  int sign = 1;
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      sign *= order[j] > order[i] && is_fermion(order[i]) && is_fermion(order[j]) ? -1 : 1;
  }
  return sign;
}

}  // namespace decayscan::many_body
