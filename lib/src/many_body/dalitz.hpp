// Three-body phase space in the parent's rest frame. It is written in kinetic energies, so that it keeps its digits
// however small the gap is beside the masses.
#pragma once

#include "many_body/waves.hpp"

namespace decayscan::many_body {

/// The squared mass s of a pair, by its distances from the two ends of its range.
template <class T>
struct PairMass {
  T above_lowest, below_highest;
};

/// The kinetic energies of legs 1 to 3, at entries 1 to 3.
template <class T>
using Energies = std::array<T, 4>;

/// All that one mass of a pair allows: the energies are centre + slope c, with the cosine c from -1 to 1.
template <class T>
struct Slice {
  Energies<T> centre{}, slope{};
  T half_width{};

  [[nodiscard]] Energies<T> at(const T& c) const {
    return {0, centre[1] + slope[1] * c, centre[2] + slope[2] * c, centre[3] + slope[3] * c};
  }
};

/// The other two daughters are next(k) and next(next(k)).
constexpr int next(int daughter) { return daughter == 3 ? 1 : daughter + 1; }

template <Real T>
struct Dalitz {
  /// The parent first.
  std::array<T, 4> mass;
  T release;

  [[nodiscard]] T threshold(int spectator) const { return mass[next(spectator)] + mass[next(next(spectator))]; }
  [[nodiscard]] T range(int spectator) const { return release * (release + 2 * threshold(spectator)); }

  /// Where the pair has this mass. Outside of the range, one distance is negative.
  [[nodiscard]] PairMass<T> at_mass(int spectator, const T& m) const {
    const T& a = mass[next(spectator)];
    const T& b = mass[next(next(spectator))];
    const T& c = mass[spectator];
    return {(m - std::max(a, b) - std::min(a, b)) * (m + a + b),
            (mass[0] - std::max(c, m) - std::min(c, m)) * (mass[0] - c + m)};
  }

  /// N is T, or holds several of them.
  template <class N = T>
  [[nodiscard]] Slice<N> slice(int spectator, const PairMass<N>& pair) const {
    using std::sqrt;
    const int i = next(spectator);
    const int j = next(i);
    const T lowest = mass[i] + mass[j];
    const N s = pair.above_lowest + T(lowest * lowest);
    const N root = sqrt(s);
    Slice<N> result;
    const N kinetic = result.centre[spectator] = pair.below_highest * T(1 / (2 * mass[0]));
    const N momentum_sq = kinetic * (kinetic + T(2 * mass[spectator]));
    const N boost = momentum_sq / (root * (lowest + (release - kinetic) + root));  // gamma - 1
    const N excess = pair.above_lowest / (root + lowest);
    const N per_mass = excess / (root + root);
    for (const auto& [own, other] : {std::pair(i, j), std::pair(j, i)}) {
      const N at_rest = per_mass * (excess + T(2 * mass[other]));
      result.centre[own] = at_rest + boost * (at_rest + mass[own]);
    }
    result.half_width =
        sqrt(momentum_sq * pair.above_lowest * (pair.above_lowest + T(4 * mass[i] * mass[j]))) / (s + s);
    result.slope[i] = result.half_width;
    result.slope[j] = -result.half_width;
    return result;
  }

  /// The parent's momentum, and the daughters' outgoing ones.
  [[nodiscard]] std::array<Momentum<T>, 4> momenta(const Energies<T>& kinetic) const {
    using std::abs, std::sqrt;
    std::array<T, 4> sq{};
    for (int k = 1; k <= 3; ++k) sq[k] = kinetic[k] * (kinetic[k] + 2 * mass[k]);
    const T first = sqrt(sq[1]);
    const T along = (sq[3] - sq[1] - sq[2]) / (2 * first);
    const T across = sqrt(abs(sq[2] - along * along));
    return {{{mass[0], 0, 0, 0},
             {mass[1] + kinetic[1], 0, 0, first},
             {mass[2] + kinetic[2], across, 0, along},
             {mass[3] + kinetic[3], -across, 0, -first - along}}};
  }
};

}  // namespace decayscan::many_body
