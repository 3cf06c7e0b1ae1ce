#include "decayscan/kernels/triangle_sum.hpp"

#include <algorithm>
#include <bit>

#include "formulas.hpp"

namespace decayscan {
namespace {

/// A real and an imaginary part in one register.
using Pair [[gnu::vector_size(16)]] = double;

Pair pair_of(const Complex<double>& z) { return std::bit_cast<Pair>(z); }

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

Factor factor_of(const Estimate<Complex<double>>& z) {
  return {{pair_of(z.value), z.error}, size_of(pair_of(z.value))};
}

Factor factor_of(const Estimate<Complex<double>>& z, double rounding) {
  Factor factor = factor_of(z);
  factor.error += rounding * factor.size;
  return factor;
}

/// Zero if it cannot be told from zero.
Sum unless_cancelled(const Sum& sum) {
  const double size = size_of(sum.value);
  const auto cancels = Pair{size, size} <= sum.error;
  return {cancels ? Pair{} : sum.value, (cancels ? Pair{} : Pair{sum.error})[0]};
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

/// The products of one coefficient of each vertex, in the order of the structures.
template <class F>
struct Products {
  static constexpr std::array kShape{structures<F>(0), structures<F>(1), structures<F>(2)};
  std::array<Sum, kShape[0] * kShape[1] * kShape[2]> sums;

  explicit Products(std::span<const TriangleCouplings> couplings) {
    add(couplings[0]);
    if (couplings.size() == 1) return;
    for (const TriangleCouplings& diagram : couplings.subspan(1)) add(diagram);
#pragma GCC unroll 8
    for (Sum& sum : sums) sum = unless_cancelled(sum);
  }

  void add(const TriangleCouplings& diagram) {
    const auto& [v0, v1, v2] = diagram.vertices;
#pragma GCC unroll 8
    for (std::size_t n = 0; n < sums.size(); ++n) {
      const Factor first = diagram.factor * factor_of(v0[n / (kShape[1] * kShape[2])]);
      sums[n] = sums[n] + first * factor_of(v1[n / kShape[2] % kShape[1]]) * factor_of(v2[n % kShape[2]]);
    }
  }

  const Sum& operator[](const GenericDiagram::Term& term) const {
    return sums[(term.structure[0] * kShape[1] + term.structure[1]) * kShape[2] + term.structure[2]];
  }
};

/// A form factor so far. The error comes in two parts: from the weights, and from the coefficients.
struct Total {
  Pair dispersive{-0.0, -0.0}, absorptive{-0.0, -0.0}, errors{-0.0, -0.0};

  void add(int sign, const Sum& weight, const Sum& coefficient) {
    const Pair real = weight.value * coefficient.value[0];
    const Pair imaginary = weight.value * coefficient.value[1];
    dispersive = sign > 0 ? dispersive + real : dispersive - real;
    absorptive = sign > 0 ? absorptive + imaginary : absorptive - imaginary;
    errors +=
        Pair{weight.error, size_of(weight.value) + weight.error} * Pair{size_of(coefficient.value), coefficient.error};
  }
};

/// The terms of one weight.
template <class F, std::size_t weight>
constexpr auto terms_of() {
  constexpr auto belongs = [](const GenericDiagram::Term& term) { return term.weight == weight; };
  std::array<GenericDiagram::Term, std::ranges::count_if(F::terms, belongs)> terms{};
  std::ranges::copy_if(F::terms, terms.begin(), belongs);
  return terms;
}

/// The sign of the first term is kept apart, so that the weights that are one product share the work on it.
template <class F, std::size_t weight>
void add_weight(const Products<F>& products, const Sum& coefficient, Total& total) {
  static constexpr auto kTerms = terms_of<F, weight>();
  Sum sum = products[kTerms[0]];
#pragma GCC unroll 8
  for (std::size_t n = 1; n < kTerms.size(); ++n)
    sum = kTerms[n].sign == kTerms[0].sign ? sum + products[kTerms[n]] : sum - products[kTerms[n]];
  total.add(kTerms[0].sign, kTerms.size() > 1 ? unless_cancelled(sum) : sum, coefficient);
}

template <class F>
[[gnu::flatten]] void add(std::span<const TriangleCouplings> couplings, const TriangleKinematics& in,
                          TriangleSums& sums) noexcept {
  const Products<F> products(couplings);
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

  std::array<Total, std::ranges::max(F::weights, {}, &GenericDiagram::Weight::form_factor).form_factor + 1> totals;
  [&]<std::size_t... n>(std::index_sequence<n...>) {
    (add_weight<F, n>(products, coefficients[F::weights[n].coefficient], totals[F::weights[n].form_factor]), ...);
  }
  (std::make_index_sequence<F::weights.size()>());
#pragma GCC unroll 4
  for (std::size_t k = 0; k < totals.size(); ++k) {
    const Pair dispersive = pair_of(sums[k].dispersive) + totals[k].dispersive;
    const Pair absorptive = pair_of(sums[k].absorptive) + totals[k].absorptive;
    sums[k] = {{dispersive[0], dispersive[1]},
               {absorptive[0], absorptive[1]},
               sums[k].error + totals[k].errors[0] + totals[k].errors[1]};
  }
}

}  // namespace

void add_triangles(const GenericDiagram& diagram, std::span<const TriangleCouplings> couplings,
                   const TriangleKinematics& kinematics, TriangleSums& sums) noexcept {
  static constexpr auto functions = for_all_formulas([]<class F>(F) -> decltype(&add<Formula<0>>) {
    if constexpr (is_unrolled(F::topology, F::legs)) {
      return &add<F>;
    } else {
      return nullptr;
    }
  });
  functions[diagram.formula](couplings, kinematics, sums);
}

}  // namespace decayscan
