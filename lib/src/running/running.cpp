#include "running/running.hpp"

#include "theory/matrix.hpp"
#include "theory/wider.hpp"

namespace decayscan {
namespace {

/// Real linear equations for the real and imaginary parts of the parameters' beta functions, numbered 2e and 2e + 1.
template <Real T>
class BetaEquations {
 public:
  BetaEquations(const Parameters& table, const std::vector<Complex<T>>& parameters)
      : table_(table), parameters_(parameters) {}

  /// One complex equation for each monomial in the fields.
  template <class BetaOf>
  void add(const Polynomial& p, const BetaOf& beta_of) {
    std::map<Monomial, std::map<int, Complex<T>>> slopes;
    for (const auto& t : p.terms()) {
      const auto first = t.symbols.begin() + t.degree();
      auto& slope = slopes[Monomial(t.symbols.begin(), first)];
      for (auto varied = first; varied != t.symbols.end(); ++varied) {
        Complex<T> product = to_complex<T>(t.coefficient);
        for (auto s = first; s != t.symbols.end(); ++s) {
          if (s != varied)
            product *= is_conjugated(*s) ? std::conj(parameters_[element_of(*s)]) : parameters_[element_of(*s)];
        }
        const int e = element_of(*varied);
        slope[2 * e] += product;
        if (table_.elements()[e].complex) slope[2 * e + 1] += product * Complex<T>(0, is_conjugated(*varied) ? -1 : 1);
      }
    }
    for (const auto& [monomial, slope] : slopes) {
      const Complex<T> beta = beta_of(monomial);
      for (const bool imaginary : {false, true}) {
        Equation equation{{}, imaginary ? beta.imag() : beta.real()};
        for (const auto& [unknown, factor] : slope) {
          const T part = imaginary ? factor.imag() : factor.real();
          if (part != 0) equation.terms.emplace_back(unknown, part);
        }
        if (!equation.terms.empty()) equations_.push_back(std::move(equation));
      }
    }
  }

  /// Nearly every parameter stands alone in some term, once others are known. A dense solver takes the rest.
  std::vector<Complex<T>> solution() {
    std::ranges::stable_sort(equations_, {}, [](const Equation& e) { return e.terms.size(); });
    for (std::size_t before = 0; before != known_.size() + 1;) {
      before = known_.size() + 1;
      for (Equation& equation : equations_) {
        substitute(equation);
        if (equation.terms.size() == 1) known_[equation.terms[0].first] = equation.rest / equation.terms[0].second;
      }
    }
    std::erase_if(equations_, [](const Equation& e) { return e.terms.empty(); });
    solve_together();
    std::vector<Complex<T>> result(parameters_.size());
    for (const auto& [unknown, value] : known_)
      result[unknown / 2] += unknown % 2 == 0 ? Complex<T>(value) : Complex<T>(0, value);
    return result;
  }

 private:
  struct Equation {
    std::vector<std::pair<int, T>> terms;
    T rest;
  };

  void substitute(Equation& equation) const {
    std::erase_if(equation.terms, [&](const auto& term) {
      const auto found = known_.find(term.first);
      if (found != known_.end()) equation.rest -= term.second * found->second;
      return found != known_.end();
    });
  }

  void solve_together() {
    std::map<int, std::size_t> columns;
    for (const Equation& equation : equations_) {
      for (const auto& term : equation.terms) columns.try_emplace(term.first, columns.size());
    }
    Matrix<Wider<T>> matrix;
    Vector<Wider<T>> right;
    for (const Equation& equation : equations_) {
      matrix.emplace_back(columns.size());
      for (const auto& [unknown, factor] : equation.terms) matrix.back()[columns[unknown]] = widen(factor);
      right.emplace_back(widen(equation.rest));
    }
    const Vector<Wider<T>> values = solve(matrix, right);
    for (const auto& [unknown, column] : columns) known_[unknown] = narrow<T>(values[column].real());
  }

  const Parameters& table_;
  const std::vector<Complex<T>>& parameters_;
  std::vector<Equation> equations_;
  std::map<int, T> known_;
};

}  // namespace

template <Real T>
std::vector<Complex<T>> parameter_betas(const CompiledModel& model, const std::vector<Complex<T>>& parameters,
                                        const BetaFunctions<T>& beta) {
  const Lagrangian& lagrangian = model.lagrangian;
  BetaEquations<T> equations(model.parameters, parameters);
  for (std::size_t a = 0; a < beta.coupling.size(); ++a) {
    for (std::size_t b = 0; b < beta.coupling.size(); ++b) {
      equations.add(lagrangian.coupling[a][b], [&](const Monomial&) { return beta.coupling[a][b]; });
    }
  }
  for (const auto& vev : lagrangian.vevs) {
    equations.add(vev.second, [&](const Monomial&) {
      return beta.vevs.contains(vev.first) ? beta.vevs.at(vev.first) : Complex<T>();
    });
  }
  equations.add(lagrangian.yukawa, [&](const Monomial& m) { return beta.yukawa.coefficient(m); });
  equations.add(lagrangian.potential, [&](const Monomial& m) { return beta.potential.coefficient(m); });
  return equations.solution();
}

#ifndef DECAYSCAN_REFERENCE_REAL
namespace {

/// The vectors of several U(1) factors can be turned into each other, so a model needs only one of the two couplings
/// that mix a pair. Turns them as they run, so that the other stays zero. Gauginos would have to turn with them.
void keep_triangular(const CompiledModel& model, const std::vector<Complex<double>>& parameters,
                     BetaFunctions<double>& beta) {
  const auto& coupling = model.lagrangian.coupling;
  std::vector<std::pair<std::size_t, std::size_t>> absent;
  for (std::size_t a = 0; a < coupling.size(); ++a) {
    for (std::size_t b = 0; b < coupling.size(); ++b) {
      if (coupling[a][b].is_zero() && !coupling[b][a].is_zero()) absent.emplace_back(a, b);
    }
  }
  if (absent.empty() || model.fields.supersymmetric()) return;
  // The change of an entry when the vectors of `plane` turn by a unit angle.
  const auto turned = [&](std::size_t a, std::size_t b, const std::pair<std::size_t, std::size_t>& plane) {
    const auto value = [&](std::size_t vector) {
      return FieldPolynomial<double>::of(coupling[a][vector], parameters).coefficient({});
    };
    return b == plane.second ? value(plane.first) : (b == plane.first ? -value(plane.second) : 0.0);
  };
  Matrix<Quad> slopes;
  Vector<Quad> generated;
  for (const auto& [a, b] : absent) {
    slopes.emplace_back();
    for (const auto& plane : absent) slopes.back().push_back(widen(turned(a, b, plane)));
    generated.push_back(widen(beta.coupling[a][b]));
  }
  const Vector<Quad> angles = solve(slopes, generated);
  for (std::size_t a = 0; a < coupling.size(); ++a) {
    for (std::size_t b = 0; b < coupling.size(); ++b) {
      for (std::size_t k = 0; k < absent.size(); ++k)
        beta.coupling[a][b] -= narrow<double>(angles[k]) * turned(a, b, absent[k]);
    }
  }
}

}  // namespace

/// One step of the classical Runge-Kutta method, whose error is far below the two-loop terms.
Point<double> run_to_scale(const CompiledModel& model, Point<double> point, double factor) {
  const double step = std::log(factor) / (16 * pi<double>() * pi<double>());
  const std::vector<Complex<double>> start = point.parameters;
  std::vector<Complex<double>> trial = start;
  for (const auto& [weight, next] : {std::pair(1.0 / 6, 0.5), {1.0 / 3, 0.5}, {1.0 / 3, 1.0}, {1.0 / 6, 0.0}}) {
    BetaFunctions<double> beta = beta_functions(model.fields, model.lagrangian, trial);
    keep_triangular(model, trial, beta);
    const auto slope = parameter_betas(model, trial, beta);
    for (std::size_t e = 0; e < slope.size(); ++e) {
      point.parameters[e] += weight * step * slope[e];
      trial[e] = start[e] + next * step * slope[e];
    }
  }
  point.scale *= factor;
  return point;
}
#endif

#define INSTANTIATE(T)                                                                                   \
  template std::vector<Complex<T>> parameter_betas(const CompiledModel&, const std::vector<Complex<T>>&, \
                                                   const BetaFunctions<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
