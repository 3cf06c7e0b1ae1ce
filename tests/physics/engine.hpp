// The steps of a calculation, for tests that look inside it.
#pragma once

#include "support/points.hpp"
#include "table/rows.hpp"
#include "vacuum/make_theory.hpp"

namespace decayscan::test {

template <Real T>
Theory<T> theory_of(const Sample& sample) {
  const CompiledModel& compiled = sample.model.compiled();
  return make_theory(compiled,
                     find_spectrum<T>(compiled, PointMap(compiled, sample.input, sample.settings()), sample.values()));
}

template <Real T>
std::vector<Decay> all_decays(const Theory<T>& theory) {
  return open_decays(theory, [](int) { return true; });
}

template <Real T>
Decay decay_of(const Theory<T>& theory, const Codes& codes) {
  for (const Decay& decay : open_decays(theory, [&](int parent) { return parent == codes[0]; })) {
    if (decay.codes == codes || decay.mirror == codes) return decay;
  }
  throw std::runtime_error("the decay is closed");
}

template <Real T>
int field_of(const Theory<T>& theory, int pdg) {
  const auto& fields = theory.spectrum().fields;
  return static_cast<int>(std::ranges::find(fields, pdg, &Field<T>::pdg) - fields.begin());
}

}  // namespace decayscan::test
