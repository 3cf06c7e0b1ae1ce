// The two-body width of one vertex in closed form, also for daughters with complex masses.
#pragma once

#include "many_body/tree_level.hpp"
#include "theory/wider.hpp"

namespace decayscan::many_body {

/// The squared amplitude summed over spins. `mass` has the parent first; N is real or complex.
template <class N>
N spin_sum(const std::array<Spin, 3>& spins, const std::array<Complex<double>, 2>& c, const std::array<N, 3>& mass,
           const N& kallen) {
  const double size_sq = std::norm(c[0]) + std::norm(c[1]);
  const std::array<N, 3> sq{mass[0] * mass[0], mass[1] * mass[1], mass[2] * mass[2]};
  // Twice the product of the two momenta other than that of leg k.
  const auto product = [&](auto k) { return k == 0 ? N(sq[0] - sq[1] - sq[2]) : N(sq[0] + sq[3 - k] - sq[k]); };
  const auto leg_with = [&](Spin spin) { return std::ranges::find(spins, spin) - spins.begin(); };
  const auto vectors = std::ranges::count(spins, Spin::vector);
  if (leg_with(Spin::fermion) < 3) {
    const auto k = leg_with(vectors > 0 ? Spin::vector : Spin::scalar);
    const auto i = (k + 1) % 3;
    const auto j = (k + 2) % 3;
    const N flip = (k == 0 ? -4.0 : 4.0) * (c[0] * std::conj(c[1])).real() * mass[i] * mass[j];
    if (vectors == 0) return size_sq * product(k) + flip;
    return size_sq * (product(k) + product(i) * product(j) / sq[k]) - 3.0 * flip;
  }
  if (vectors == 0) return size_sq;
  if (vectors == 1) return size_sq * kallen / sq[leg_with(Spin::vector)];
  const auto k = vectors == 2 ? leg_with(Spin::scalar) : 0;
  const N pair = sq[(k + 1) % 3] * sq[(k + 2) % 3];
  if (vectors == 2) return size_sq * (3.0 + kallen / (4.0 * pair));
  return size_sq * kallen * (kallen + 12.0 * (pair + sq[0] * (sq[1] + sq[2]))) / (4.0 * sq[0] * pair);
}

/// The width of `parent` into the antiparticles of the vertex's other legs, which have the masses `m1` and `m2`.
template <Real T, class N>
N partial_width(const TreeLevel<T>& tree, int parent, const Coupling<T>& c, const N& m1, const N& m2) {
  const Body<T>& x = tree.body(parent);
  const Body<T>& y = tree.body(c.second);
  const Body<T>& z = tree.body(c.third);
  const double m0 = tree.mass(parent);
  const N kallen = (m0 - m1 - m2) * (m0 - m1 + m2) * (m0 + m1 - m2) * (m0 + m1 + m2);
  const N sum = spin_sum<N>({x.spin, y.spin, z.spin}, {narrow<double>(c.value[0]), narrow<double>(c.value[1])},
                            {m0, m1, m2}, kallen);
  const int states = x.spin_states() * x.colour_states() * (c.second == c.third ? 2 : 1);
  return colour_norm(c.colour, {x.colour, y.colour, z.colour}) / (16 * pi<double>() * m0 * m0 * m0 * states) *
         std::sqrt(kallen) * sum;
}

/// The same at the particles' own masses; 0 if the decay is closed.
template <Real T>
double partial_width(const TreeLevel<T>& tree, int parent, const Coupling<T>& c) {
  if (!(tree.mass(parent) - tree.mass(c.second) - tree.mass(c.third) > 0)) return 0;
  const double width = partial_width(tree, parent, c, tree.mass(c.second), tree.mass(c.third));
  return width > 0 ? width : 0;
}

/// The width of `parent` into the particles y and z.
template <Real T>
double partial_width(const TreeLevel<T>& tree, int parent, int y, int z) {
  double sum = 0;
  for (const Coupling<T>& c : tree.couplings(parent, tree.conjugate(y))) {
    if (c.third == tree.conjugate(z)) sum += partial_width(tree, parent, c);
  }
  return sum;
}

}  // namespace decayscan::many_body
