// The formulas are those of Machacek and Vaughn, written for field-dependent mass matrices; the potential's follows
// from the scale invariance of the Coleman-Weinberg potential, and the vevs' is that of Sperling, Stöckinger and Voigt.
#include "running/beta_functions.hpp"

namespace decayscan {
namespace {

/// A sparse matrix of polynomials in the scalars.
template <Real T>
using FieldMatrix = std::map<Symbol, std::map<Symbol, FieldPolynomial<T>>>;

/// Adds factor * a b to `sum`.
template <Real T>
void add_product(FieldMatrix<T>& sum, const FieldMatrix<T>& a, const FieldMatrix<T>& b,
                 const Complex<T>& factor = Complex<T>(1)) {
  for (const auto& [i, row] : a) {
    for (const auto& [k, left] : row) {
      const auto next = b.find(k);
      if (next == b.end()) continue;
      for (const auto& [j, right] : next->second) sum[i][j].add_product(left, right, factor);
    }
  }
}

template <Real T>
FieldMatrix<T> product(const FieldMatrix<T>& a, const FieldMatrix<T>& b) {
  FieldMatrix<T> result;
  add_product(result, a, b);
  return result;
}

template <Real T>
class Running {
 public:
  using P = FieldPolynomial<T>;

  Running(const Fields& fields, const Lagrangian& lagrangian, const std::vector<Complex<T>>& parameters)
      : fields_(fields), lagrangian_(lagrangian), parameters_(parameters), potential_(evaluate(lagrangian.potential)) {
    for (const CoupledGenerator& g : coupled_generators(fields, lagrangian)) {
      generators_[g.vector][g.row][g.column].add(evaluate(g.value), Complex<T>(1));
    }
    for (const auto& [vector, generator] : generators_)
      add_product(casimir_, generators_.at(fields.conjugate(vector)), generator);
    for (const auto& [i, first] : evaluate(lagrangian.yukawa).gradient()) {
      if (fields.species(i) != Species::left) continue;
      for (const auto& [j, second] : first.gradient()) {
        if (fields.species(j) != Species::left) continue;
        fermion_mass_[i][j] = second;
        for (const auto& [scalar, coupling] : second.gradient()) yukawas_[scalar][i][j] = coupling;
      }
    }
    find_anomalous_dimensions();
  }

  [[nodiscard]] BetaFunctions<T> result() const { return {gauge(), potential(), yukawa(), vevs()}; }

 private:
  [[nodiscard]] P evaluate(const Polynomial& p) const { return P::of(p, parameters_); }

  static Complex<T> constant(const P& p) { return p.coefficient({}); }
  static Complex<T> fraction(int top, int bottom) { return T(top) / bottom; }

  static P single(Monomial symbols) {
    P result;
    result.add(std::move(symbols), Complex<T>(1));
    return result;
  }

  /// The adjoint of a symmetric matrix.
  [[nodiscard]] FieldMatrix<T> conjugate(FieldMatrix<T> matrix) const {
    for (auto& [i, row] : matrix) {
      for (auto& [j, entry] : row) entry = entry.conjugate(fields_);
    }
    return matrix;
  }

  /// Adds factor * tr(m m^+).
  void add_norm(P& sum, const FieldMatrix<T>& m, const Complex<T>& factor) const {
    for (const auto& [i, row] : m) {
      for (const auto& [j, entry] : row) sum.add_product(entry, entry.conjugate(fields_), factor);
    }
  }

  /// The Yukawa and gauge parts of gamma Phi, for each scalar Phi.
  void find_anomalous_dimensions() {
    FieldMatrix<T> linear = fermion_mass_;
    for (auto& [i, row] : linear) {
      for (auto& [j, entry] : row) entry = entry.of_degree(1);
    }
    P trace;
    add_norm(trace, linear, fraction(1, 2));
    for (auto& [s, derivative] : trace.gradient()) gamma_yukawa_[fields_.conjugate(s)] = std::move(derivative);
    for (const auto& [i, row] : casimir_) {
      if (fields_.species(i) != Species::scalar) continue;
      for (const auto& [j, entry] : row) gamma_gauge_[i].add_product(entry, single({j}));
    }
  }

  /// Adds the change of `p` when each scalar Phi changes by gamma Phi, with gamma = Y^2 - gauge * C2.
  void add_rescaled(P& sum, const P& p, int gauge) const {
    for (const auto& [s, derivative] : p.gradient()) {
      if (gamma_yukawa_.contains(s)) sum.add_product(derivative, gamma_yukawa_.at(s));
      if (gauge != 0 && gamma_gauge_.contains(s)) sum.add_product(derivative, gamma_gauge_.at(s), fraction(-gauge, 1));
    }
  }

  [[nodiscard]] std::vector<std::vector<Complex<T>>> gauge() const {
    const int factors = static_cast<int>(fields_.factors().size());
    std::vector result(factors, std::vector<Complex<T>>(factors));
    const std::map<Species, Complex<T>> weights{
        {Species::scalar, fraction(1, 6)}, {Species::left, fraction(2, 3)}, {Species::vector, fraction(-11, 3)}};
    for (int c = 0; c < factors; ++c) {
      for (int b = 0; b < factors; ++b) {
        const auto left = generators_.find(fields_.conjugate(fields_.gauge_boson(c)));
        const auto right = generators_.find(fields_.gauge_boson(b));
        if (left == generators_.end() || right == generators_.end()) continue;
        Complex<T> trace;
        for (const auto& [i, row] : product(left->second, right->second)) {
          if (row.contains(i) && weights.contains(fields_.species(i)))
            trace += weights.at(fields_.species(i)) * constant(row.at(i));
        }
        for (int a = 0; a < factors; ++a) result[a][b] += constant(evaluate(lagrangian_.coupling[a][c])) * trace;
      }
    }
    return result;
  }

  [[nodiscard]] FieldMatrix<T> vector_mass() const {
    FieldMatrix<T> turned;  // (G_a Phi)_i
    FieldMatrix<T> adjoint;
    for (const auto& [vector, generator] : generators_) {
      for (const auto& [i, row] : generator) {
        if (fields_.species(i) != Species::scalar) continue;
        for (const auto& [j, entry] : row) turned[i][vector].add_product(entry, single({j}));
        adjoint[vector][i] = turned[i][vector].conjugate(fields_);
      }
    }
    return product(adjoint, turned);
  }

  /// (1/2) STr M^4 + gamma Phi dV/dPhi, in Landau gauge.
  [[nodiscard]] P potential() const {
    FieldMatrix<T> scalar_mass;
    for (const auto& [i, first] : potential_.gradient()) scalar_mass[i] = first.gradient();
    P sum;
    add_norm(sum, scalar_mass, fraction(1, 2));
    add_norm(sum, product(conjugate(fermion_mass_), fermion_mass_), fraction(-1, 1));
    add_norm(sum, vector_mass(), fraction(3, 2));
    add_rescaled(sum, potential_, 3);
    return sum;
  }

  /// beta_M = [M (Y^+ Y / 2 - 3 C2) + transpose] + 2 Y M^+ Y + M(gamma Phi).
  [[nodiscard]] P yukawa() const {
    FieldMatrix<T> half;  // equal to beta_M / 2 once it stands between two fermions
    const FieldMatrix<T> adjoint_mass = conjugate(fermion_mass_);
    FieldMatrix<T> wave_function;
    for (const auto& [scalar, y] : yukawas_) {
      add_product(wave_function, conjugate(y), y);
      const auto mirror = yukawas_.find(fields_.conjugate(scalar));
      if (mirror != yukawas_.end()) add_product(half, product(y, adjoint_mass), mirror->second);
    }
    add_product(half, fermion_mass_, wave_function, fraction(1, 2));
    add_product(half, fermion_mass_, casimir_, fraction(-3, 1));
    P holomorphic;
    for (const auto& [i, row] : half) {
      for (const auto& [j, entry] : row) holomorphic.add_product(entry, single({i, j}));
    }
    P sum = holomorphic.conjugate(fields_);
    sum.add(holomorphic, Complex<T>(1));
    add_rescaled(sum, evaluate(lagrangian_.yukawa), 0);
    return sum;
  }

  /// beta_v = ((3 + xi) C2 - Y^2) v.
  [[nodiscard]] std::map<Symbol, Complex<T>> vevs() const {
    std::map<Symbol, Complex<T>> result;
    for (const auto& [gamma, factor] : {std::pair(&gamma_gauge_, 4), std::pair(&gamma_yukawa_, -1)}) {
      for (const auto& [s, linear] : *gamma) {
        for (const auto& [key, coefficient] : linear.terms()) {
          const auto vev = lagrangian_.vevs.find(P::symbols(key)[0]);
          if (vev != lagrangian_.vevs.end())
            result[s] += fraction(factor, 1) * coefficient * constant(evaluate(vev->second));
        }
      }
    }
    return result;
  }

  const Fields& fields_;
  const Lagrangian& lagrangian_;
  const std::vector<Complex<T>>& parameters_;
  P potential_;
  /// By vector and by scalar.
  std::map<Symbol, FieldMatrix<T>> generators_, yukawas_;
  FieldMatrix<T> casimir_, fermion_mass_;
  std::map<Symbol, P> gamma_yukawa_, gamma_gauge_;
};

}  // namespace

template <Real T>
BetaFunctions<T> beta_functions(const Fields& fields, const Lagrangian& lagrangian,
                                const std::vector<Complex<T>>& parameters) {
  return Running<T>(fields, lagrangian, parameters).result();
}

#define INSTANTIATE(T) \
  template BetaFunctions<T> beta_functions(const Fields&, const Lagrangian&, const std::vector<Complex<T>>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
