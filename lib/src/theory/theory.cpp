#include "theory/theory.hpp"

#include <numeric>

#include "theory/guard.hpp"
#include "theory/tadpoles.hpp"

namespace decayscan {

template <Real T>
Theory<T>::Theory(const CompiledModel& model, Spectrum<T> spectrum)
    : model_(&model),
      spectrum_(std::move(spectrum)),
      clusters_(spectrum_),
      couplings_(model.rules.interactions, model.rules.interactions.coefficients.evaluate(spectrum_.point.parameters),
                 spectrum_.fields),
      scale_sq_(spectrum_.point.scale * spectrum_.point.scale),
      regulator_sq_(scale_sq_),
      dimensional_reduction_(model.fields.supersymmetric()),
      may_violate_cp_(model.has_complex_couplings(spectrum_.point.parameters)),
      parities_(couplings_.parities(spectrum_.fields)),
      tables_(size()) {
  const Estimate<Complex<T>> one{Complex<T>(1)};
  for (int f = 0; f < size(); ++f) externals_.push_back({field(f).pdg, mass(f), {{f, {one, one}}}});
}

template <Real T>
typename Theory<T>::Table Theory<T>::tabulate(int x) const {
  Table result;
  result.vertices = couplings_.vertices({x}, &result.cancelled);
  result.starts.resize(size() + 1);
  for (const Vertex<T>& v : result.vertices) ++result.starts[v.a + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  return result;
}

template <Real T>
std::vector<Vertex<T>> Theory<T>::mass_shifts(const Values<T>& tadpoles) const {
  std::map<int, Estimate<Complex<T>>> by_multiplet;
  for (int f = 0; f < size(); ++f) {
    if (tadpoles[f].error == 0) continue;
    for (const auto& share : field(f).shares)
      by_multiplet[share.multiplet] += tadpoles[f] * rounded(std::conj(share.value), share.error);
  }
  std::vector<Complex<Guard<T>>> parameters;
  for (const auto& z : spectrum_.point.parameters) parameters.push_back(widen(z));
  const TadpoleEquations<Guard<T>> equations(*model_, parameters);
  Values<T> shifts(parameters.size());
  for (std::size_t k = 0; k < equations.size(); ++k) {
    const auto [value, error] = by_multiplet[equations.multiplet(k)];
    if (error == 0) continue;
    Vector<Guard<T>> unit(equations.size());
    unit[k] = 1;
    const Estimate<T> source{k % 2 == 0 ? value.real() : value.imag(), error};
    for (const auto& [element, response] : equations.cancel(unit))
      shifts[element] += rounded(narrow<T>(response)) * source;
  }
  const VertexTable& masses = model_->rules.masses;
  return Couplings<T>(masses, masses.coefficients.variation(spectrum_.point.parameters, shifts), spectrum_.fields)
      .vertices({});
}

#define INSTANTIATE(T) template class Theory<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
