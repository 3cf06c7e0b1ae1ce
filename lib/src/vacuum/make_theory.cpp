#include "vacuum/make_theory.hpp"

#include "theory/wider.hpp"
#include "vacuum/tadpole_equations.hpp"

namespace decayscan {
namespace {

/// See Theory::mass_shifts().
template <Real T>
std::vector<Vertex<T>> mass_shifts(const CompiledModel& model, const Spectrum<T>& spectrum, const Values<T>& tadpoles) {
  std::map<int, Estimate<Complex<T>>> by_multiplet;
  for (std::size_t f = 0; f < spectrum.fields.size(); ++f) {
    if (is_absent(tadpoles[f])) continue;
    for (const auto& share : spectrum.fields[f].shares)
      by_multiplet[share.multiplet] += tadpoles[f] * rounded(std::conj(share.value), share.error);
  }
  std::vector<Complex<Wider<T>>> parameters;
  for (const auto& z : spectrum.point.parameters) parameters.push_back(widen(z));
  const TadpoleEquations<Wider<T>> equations(model, parameters);
  Values<T> shifts(parameters.size());
  for (std::size_t k = 0; k < equations.size(); ++k) {
    const auto [value, error] = by_multiplet[equations.multiplet(k)];
    if (error == 0) continue;
    Vector<Wider<T>> unit(equations.size());
    unit[k] = 1;
    const Estimate<T> source{k % 2 == 0 ? value.real() : value.imag(), error};
    for (const auto& [element, response] : equations.cancel(unit))
      shifts[element] += rounded(narrow<T>(response)) * source;
  }
  const VertexTable& masses = model.rules.masses;
  return Couplings<T>(masses, masses.coefficients.variation(spectrum.point.parameters, shifts), spectrum.fields)
      .vertices({});
}

}  // namespace

template <Real T>
Theory<T> make_theory(const CompiledModel& model, Spectrum<T> spectrum) {
  typename Theory<T>::Rules rules{
      &model.rules.interactions, model.fields.supersymmetric(), model.has_complex_couplings(spectrum.point.parameters),
      [&model](const Spectrum<T>& states, const Values<T>& tadpoles) { return mass_shifts(model, states, tadpoles); }};
  return {std::move(rules), std::move(spectrum)};
}

#define INSTANTIATE(T) template Theory<T> make_theory(const CompiledModel&, Spectrum<T>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
