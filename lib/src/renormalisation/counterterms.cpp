#include "renormalisation/counterterms.hpp"

#include "running/running.hpp"
#include "vacuum/tadpole_equations.hpp"

namespace decayscan {

// The Lagrangian gets one new parameter for each beta function. It is zero at the point, and its shift is the
// counter-term, beta / 2. The counter-terms of the vertices are then their first-order changes.
template <Real T>
Counterterms<T> Counterterms<T>::divergent(const CompiledModel& model, const Spectrum<T>& spectrum,
                                           const Shifts& replaced) {
  const std::vector<Complex<T>>& parameters = spectrum.point.parameters;
  Values<T> shifts(parameters.size());
  const BetaFunctions<T> beta = beta_functions(model.fields, model.lagrangian, parameters);
  const auto shift = [&](const Complex<T>& running) {
    shifts.push_back({running / T(2)});
    return parameter_symbol(static_cast<int>(shifts.size()) - 1);
  };
  const auto shift_terms = [&](const FieldPolynomial<T>& running) {
    PolynomialSum sum;
    for (const auto& [key, coefficient] : running.terms()) {
      Monomial symbols = FieldPolynomial<T>::symbols(key);
      symbols.push_back(shift(coefficient));
      sum.add({std::move(symbols), 1});
    }
    return sum.take();
  };

  Lagrangian bare = model.lagrangian;
  bare.potential = bare.potential + shift_terms(beta.potential);
  bare.yukawa = bare.yukawa + shift_terms(beta.yukawa);
  for (const auto& [field, running] : beta.vevs) bare.vevs[field] = bare.vevs[field] + Polynomial::of(shift(running));
  const auto& factors = model.fields.factors();
  for (std::size_t a = 0; a < factors.size(); ++a) {
    for (std::size_t b = 0; b < factors.size(); ++b) {
      if (a != b && (factors[a].n > 1 || factors[b].n > 1)) continue;
      bare.coupling[a][b] = bare.coupling[a][b] + Polynomial::of(shift(beta.coupling[a][b]));
    }
  }
  if (!replaced.empty()) {
    const std::vector<Complex<T>> running = parameter_betas(model, parameters, beta);
    for (const auto& [element, pole] : replaced) shifts[element] = pole - rounded(running[element] / T(2));
  }
  return {derive_feynman_rules(model.fields, bare), spectrum, shifts};
}

template <Real T>
Counterterms<T> Counterterms<T>::finite(const CompiledModel& model, const Spectrum<T>& spectrum, const Shifts& shifts) {
  Values<T> all(spectrum.point.parameters.size());
  for (const auto& [element, shift] : shifts) all[element] = shift;
  return {model.rules, spectrum, all};
}

template <Real T>
Counterterms<T>::Counterterms(const FeynmanRules& rules, const Spectrum<T>& spectrum, const Values<T>& shifts) {
  std::vector<Complex<T>> parameters = spectrum.point.parameters;
  parameters.resize(shifts.size());
  const auto rotated = [&](const VertexTable& table) {
    return Couplings<T>(table, table.coefficients.variation(parameters, shifts), spectrum.fields);
  };
  auto by_multiplet = tadpoles(rules.masses, rules.masses.coefficients.variation(parameters, shifts));
  for (const Field<T>& field : spectrum.fields) {
    auto& sum = linear_.emplace_back();
    for (const auto& share : field.shares) sum += by_multiplet[share.multiplet] * rounded(share.value, share.error);
  }
  bilinear_ = rotated(rules.masses).vertices({});
  const Couplings<T> interactions = rotated(rules.interactions);
  for (int x = 0; x < static_cast<int>(spectrum.fields.size()); ++x) cubic_.push_back(interactions.vertices({x}));
}

#define INSTANTIATE(T) template class Counterterms<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
