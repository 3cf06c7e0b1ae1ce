#include "decayscan/kernels/triangle_sum.hpp"

#include <algorithm>
#include <bit>

#include "formulas.hpp"

namespace decayscan {
namespace {

/// A real and an imaginary part in one register.
using Pair [[gnu::vector_size(16)]] = double;

Pair pair_of(const Complex<double>& z) { return Pair{z.real(), z.imag()}; }

double size_of(Pair z) {
  using Bits [[gnu::vector_size(16)]] = std::int64_t;
  const Pair parts = std::bit_cast<Pair>(std::bit_cast<Bits>(z) & std::numeric_limits<std::int64_t>::max());
  return parts[0] + parts[1];
}

/// A complex Estimate. Negative zeros vanish from a sum at compile time.
struct Sum {
  Pair value{-0.0, -0.0};
  double error = -0.0;
};

Sum operator+(const Sum& a, const Sum& b) { return {a.value + b.value, a.error + b.error}; }
Sum operator-(const Sum& a, const Sum& b) { return {a.value - b.value, a.error + b.error}; }
Sum operator/(const Sum& a, int divisor) { return {a.value / static_cast<double>(divisor), a.error / divisor}; }

/// The same with a bound on its size, for what is multiplied many times.
struct Factor : Sum {
  double size;
};

Factor factor_of(const Estimate<Complex<double>>& z, double rounding = -0.0) {
  const double size = size_of(pair_of(z.value));
  return {{pair_of(z.value), rounding == 0 ? z.error : z.error + rounding * size}, size};
}

Factor operator*(const Factor& a, const Factor& b) {
  return {{a.value * b.value[0] + Pair{-a.value[1], a.value[0]} * b.value[1],
           a.error * b.size + (a.size + a.error) * b.error},
          a.size * b.size};
}

Sum operator*(const Estimate<double>& a, const Factor& b) {
  return {a.value * b.value, magnitude(a.value) * b.error + a.error * (b.size + b.error)};
}

Factor operator*(double exact, const Factor& a) {
  return {{exact * a.value, magnitude(exact) * a.error}, magnitude(exact) * a.size};
}

struct Integrals {
  Factor r, b0, b1, c0, c1, c2, c00, c11, c12, c22;
};

/// How many Lorentz structures a vertex has.
template <class F>
constexpr std::size_t structures(std::size_t vertex) {
  std::uint8_t highest = 0;
  for (const auto& term : F::terms) highest = std::max(highest, term.structure[vertex]);
  return highest + 1;
}

template <class F>
[[gnu::flatten]] void add(std::span<const TriangleCouplings> couplings, const TriangleKinematics& in,
                          TriangleSums& sums) noexcept {
  constexpr std::array kShape{structures<F>(0), structures<F>(1), structures<F>(2)};
  constexpr std::size_t kProducts = kShape[0] * kShape[1] * kShape[2];
  std::array<Sum, kProducts> products;
  const auto add_products = [&](const TriangleCouplings& diagram) {
    const auto& [v0, v1, v2] = diagram.vertices;
#pragma GCC unroll 8
    for (std::size_t n = 0; n < kProducts; ++n) {
      const Factor first = diagram.factor * factor_of(v0[n / (kShape[1] * kShape[2])]);
      products[n] = products[n] + first * factor_of(v1[n / kShape[2] % kShape[1]]) * factor_of(v2[n % kShape[2]]);
    }
  };
  add_products(couplings[0]);
  for (const TriangleCouplings& diagram : couplings.subspan(1)) add_products(diagram);

  std::array<Sum, F::weights.size()> weights;
#pragma GCC unroll 64
  for (std::size_t n = 0; n < F::terms.size(); ++n) {
    const auto [structure, weight, sign] = F::terms[n];
    const Sum& product = products[(structure[0] * kShape[1] + structure[1]) * kShape[2] + structure[2]];
    weights[weight] = sign > 0 ? weights[weight] + product : weights[weight] - product;
  }

  const LoopMasses<double> masses{{*in.leg[0], *in.leg[1], *in.leg[2]}, {*in.line[0], *in.line[1], *in.line[2]}};
  const auto b = [&](const Integral<double>& x) { return factor_of(x, in.b_rounding); };
  const auto c = [&](const Integral<double>& x) { return factor_of(x, in.c_rounding); };
  const Integrals integrals{factor_of(rounded(Complex<double>(in.r))),
                            b(in.b->b0),
                            b(in.b->b1),
                            c(in.c.c0),
                            c(in.c.c1),
                            c(in.c.c2),
                            c(in.c.c00),
                            c(in.c.c11),
                            c(in.c.c12),
                            c(in.c.c22)};
  std::array<Sum, F::weights.size()> coefficients;
  F::coefficients(masses, integrals, coefficients);

#pragma GCC unroll 32
  for (std::size_t n = 0; n < F::weights.size(); ++n) {
    const Sum& weight = weights[n];
    const Sum& coefficient = coefficients[F::weights[n].coefficient];
    const double size = size_of(weight.value);
    const auto cancels = Pair{size, size} <= weight.error;
    const Pair value = cancels ? Pair{} : weight.value;
    const Pair bounds = cancels ? Pair{} : Pair{weight.error, size + weight.error};
    TriangleSum& sum = sums[F::weights[n].form_factor];
    const Pair dispersive = pair_of(sum.dispersive) + value * coefficient.value[0];
    const Pair absorptive = pair_of(sum.absorptive) + value * coefficient.value[1];
    sum = {{dispersive[0], dispersive[1]},
           {absorptive[0], absorptive[1]},
           sum.error + (bounds[0] * size_of(coefficient.value) + bounds[1] * coefficient.error)};
  }
}

}  // namespace

void add_triangles(const GenericDiagram& diagram, std::span<const TriangleCouplings> couplings,
                   const TriangleKinematics& kinematics, TriangleSums& sums) noexcept {
  static constexpr auto functions = for_all_formulas([]<class F>(F) -> decltype(&add<Formula<0>>) {
    if constexpr (F::topology == Topology::triangle && F::legs[0] != 'V') {
      return &add<F>;
    } else {
      return nullptr;
    }
  });
  functions[diagram.formula](couplings, kinematics, sums);
}

}  // namespace decayscan
