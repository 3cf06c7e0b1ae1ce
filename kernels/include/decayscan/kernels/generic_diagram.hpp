// The generic one-loop diagrams in Feynman gauge, as 16 pi^2 times their share of the effective vertex.
//
// A vertex is i times its coefficients times these structures, with all fields and momenta incoming. "First" and
// "second" count the two like legs in the order in which the vertex lists them.
//
//   SSS, SSSS, UUS   1                              FFS    PL, PR            (the first fermion is the barred one)
//   SVV, SSVV        g                              FFV    gamma PL, gamma PR
//   SSV              p_first - p_second             UUV    p_first, p_second
//   VVV              g12 (p1 - p2)_3 + cyclic       VVVV   g12 g34, g13 g24, g14 g23
//
// With external fields x0, x1, x2, lines a, b, c, and a star for the antiparticle, the vertices of each topology are
//
//   triangle      (x0, a, b)  (x1, a*, c)  (x2, b*, c*)     C(M1^2, M0^2, M2^2; mc^2, ma^2, mb^2), B(M0^2; ma^2, mb^2)
//   bubble k      (xk, a, b)  (xi, xj, a*, b*), i < j       B(Mk^2; ma^2, mb^2)
//   self-energy   (x1, a, b)  (x0, a*, b*)                  B(M1^2; ma^2, mb^2)
//   seagull       (x0, x1, a, a*)                           A(ma^2)
//   tadpole       (x0, a, a*)                               A(ma^2)
//
// Summing over all fields on each line counts a triangle once and the others twice. Closed loops have their sign.
// The form factors of three legs are those of process.hpp. With p the momentum of leg 1, those of two legs are
//
//   FF   pslash PL, pslash PR, PL, PR        SS   1        VV   g (transverse part)        VS   p
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "decayscan/kernels/estimate.hpp"

namespace decayscan {

enum class Spin : std::uint8_t { scalar, fermion, vector, ghost };

/// `self_energy_slope` is the divided difference of `self_energy` in p^2, between M1^2 and the p^2 of its B functions.
enum class Topology : std::uint8_t {
  triangle,
  bubble0,
  bubble1,
  bubble2,
  self_energy,
  self_energy_slope,
  seagull,
  tadpole
};

/// A form factor is a sum of weights times kinematic coefficients, and a weight is a sum of products of couplings.
struct GenericDiagram {
  struct Weight {
    std::uint8_t form_factor, coefficient;
  };
  struct Term {
    /// Which coefficient of each vertex.
    std::array<std::uint8_t, 3> structure;
    std::uint8_t weight;
    int sign;
  };
  Topology topology;
  std::string_view legs, lines;
  int formula;
  std::vector<Weight> weights;
  /// Sorted by their structures.
  std::vector<Term> terms;
  /// The highest among its three-point integrals.
  int rank = 0;
};

constexpr int kMaxWeights = 32;

/// Null if the diagram does not exist or vanishes.
const GenericDiagram* find_diagram(Topology topology, std::span<const Spin> legs, std::span<const Spin> lines);

template <Real T>
struct Mass {
  Estimate<T> mass, mass_sq;
};

template <Real T>
struct LoopMasses {
  std::array<Mass<T>, 3> leg, line;
};

/// The coefficients are linear in these. So they may be the integrals' real parts, their imaginary parts, or their
/// coefficients of a divergence. `r` goes with the real parts: 1 in MSbar, 0 in DRbar.
template <Real T>
struct LoopIntegrals {
  Estimate<T> r;
  std::array<Estimate<T>, 2> a0;
  Estimate<T> b0, b1, b00, db0, db1, db00, c0, c1, c2, c00, c11, c12, c22, c001, c002, c112, c122;
};

template <Real T>
using Coefficients = std::array<Estimate<T>, 24>;

template <Real T>
void kinematic_coefficients(const GenericDiagram& diagram, const LoopMasses<T>& masses,
                            const LoopIntegrals<T>& integrals, Coefficients<T>& result);

/// The coefficients of Delta, for two-point functions at p_sq.
template <Real T>
LoopIntegrals<T> uv_poles(const Estimate<T>& p_sq, const Estimate<T>& ma_sq, const Estimate<T>& mb_sq);

}  // namespace decayscan
