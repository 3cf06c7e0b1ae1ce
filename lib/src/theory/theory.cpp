#include "theory/theory.hpp"

#include <numeric>

namespace decayscan {

template <Real T>
Theory<T>::Theory(Rules rules, Spectrum<T> spectrum)
    : rules_(std::move(rules)),
      spectrum_(std::move(spectrum)),
      clusters_(spectrum_),
      couplings_(*rules_.interactions, rules_.interactions->coefficients.evaluate(spectrum_.point.parameters),
                 spectrum_.fields),
      scale_sq_(spectrum_.point.scale * spectrum_.point.scale),
      regulator_sq_(scale_sq_),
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

#define INSTANTIATE(T) template class Theory<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
