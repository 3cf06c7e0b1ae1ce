#include "theory/theory.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

namespace decayscan {

template <Real T>
Theory<T>::Theory(const CompiledModel& model, Spectrum<T> spectrum)
    : spectrum_(std::move(spectrum)),
      couplings_(model.rules.interactions, model.rules.interactions.coefficients.evaluate(spectrum_.point.parameters),
                 spectrum_.fields),
      scale_sq_(spectrum_.point.scale * spectrum_.point.scale),
      regulator_sq_(spectrum_.point.regulator * spectrum_.point.regulator),
      dimensional_reduction_(model.fields.supersymmetric()),
      parities_(couplings_.parities(spectrum_.fields)),
      cubic_(size()),
      cancelled_(size()),
      starts_(size() * (size() + 1)) {
  tbb::parallel_for(0, size(), [&](int x) {
    cubic_[x] = couplings_.vertices({x}, &cancelled_[x]);
    const auto starts = std::span(starts_).subspan(x * (size() + 1), size() + 1);
    for (const Vertex<T>& v : cubic_[x]) ++starts[v.a + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
  });
}

#define INSTANTIATE(T) template class Theory<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
