#include "two_body/scheme_check.hpp"

#include "renormalisation/scheme_counterterms.hpp"
#include "running/running.hpp"
#include "vacuum/make_theory.hpp"

namespace decayscan {
namespace {

/// The change of the counter-terms when the squared scale of the loops grows by a factor e.
template <Real T>
Counterterms<T> change_with_scale(const CompiledModel& model, const Scheme& scheme, const Integrals<T>& integrals) {
  using std::exp, std::sqrt;
  const Theory<T>& theory = integrals.theory();
  Theory<T> moved = make_theory(model, theory.spectrum());
  moved.set_externals(theory.externals(), theory.cures_singularities());
  moved.set_scales(sqrt(theory.scale_sq() * exp(T(1))), sqrt(theory.regulator_sq()));
  auto shifts = scheme_counterterms(scheme, Integrals<T>(moved, LoopPart::finite));
  for (const auto& [element, before] : scheme_counterterms(scheme, integrals)) shifts[element] += -before;
  return Counterterms<T>::finite(model, theory.spectrum(), shifts);
}

template <Real T>
Counterterms<T> running_of(const CompiledModel& model, const Scheme& scheme, const Spectrum<T>& spectrum) {
  const auto& parameters = spectrum.point.parameters;
  const auto betas = parameter_betas(model, parameters, beta_functions(model.fields, model.lagrangian, parameters));
  typename Counterterms<T>::Shifts shifts;
  for (const int element : scheme.elements())
    shifts[element] = rounded(Complex<T>(betas[element] / T(2)), 100 * epsilon<T>() * magnitude(betas[element]));
  return Counterterms<T>::finite(model, spectrum, shifts);
}

LoopOptions with_schemes_in_mixing(LoopOptions options) {
  options.forces_schemes_into_mixing = true;
  return options;
}

}  // namespace

template <Real T>
SchemeCheck<T>::SchemeCheck(const CompiledModel& model, const Scheme& scheme, const OneLoop<T>& finite)
    : finite_(finite),
      of_scale_(change_with_scale(model, scheme, finite.integrals())),
      of_running_(running_of(model, scheme, finite.theory().spectrum())),
      as_used_(finite.self_energies(), &of_scale_, finite.options()),
      in_full_(finite.self_energies(), &of_running_, with_schemes_in_mixing(finite.options())) {}

template <Real T>
LoopAmplitude<T> SchemeCheck<T>::residual(const Legs& legs, bool loop_induced) const {
  const auto corrections = [&](const Counterterms<T>& terms, const WaveFunctionConstants<T>& constants) {
    const bool whole = loop_induced && finite_.options().has_paper_mixing();
    return leg_corrections(finite_.theory(), &terms, legs, [&](int field, int target, double) {
      return whole ? constants.mixing(field, target) : constants.constant(field, target);
    });
  };
  LoopAmplitude<T> rest = corrections(of_scale_, as_used_);
  add(rest, corrections(of_running_, in_full_), T(-1));
  return {rest.dispersive, {}};
}

#define INSTANTIATE(T) template class SchemeCheck<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
