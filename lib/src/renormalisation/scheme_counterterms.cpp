#include "renormalisation/scheme_counterterms.hpp"

#include <algorithm>

#include "point/point_failure.hpp"
#include "theory/wider.hpp"

namespace decayscan {
namespace {

constexpr double kLightMass = 50;

template <Real T>
int field_with_code(const Theory<T>& theory, int code) {
  const auto& all = theory.externals();
  return static_cast<int>(std::ranges::find(all, code, &External<T>::pdg) - all.begin());
}

template <Real T>
Estimate<Complex<T>> self_energy(const Integrals<T>& integrals, const SelfEnergyRequest& request) {
  const Theory<T>& theory = integrals.theory();
  const int row = field_with_code(theory, request.row);
  const Topology topology = request.derivative ? Topology::self_energy_slope : Topology::self_energy;
  Plan<T> plan = plan_transition(theory, field_with_code(theory, request.column), row, topology);
  std::erase_if(plan.diagrams, [&](const Diagram<T>& d) {
    const auto lines = std::span(d.masses).first(d.generic->lines.size());
    const bool light =
        std::ranges::all_of(lines, [&](int m) { return theory.spectrum().masses[m].mass.value < kLightMass; });
    return request.loops == (light ? SelfEnergyRequest::Loops::heavy : SelfEnergyRequest::Loops::light);
  });
  const int leg = request.momentum == 0 ? -1 : field_with_code(theory, request.momentum);
  const Mass<T> momentum = leg < 0 ? Mass<T>{} : theory.mass(leg);
  Estimate<Complex<T>> value;
  if (request.derivative) {
    const auto slope = sum_diagrams<T>(theory, {momentum, momentum}, plan.diagrams,
                                       [&](const Diagram<T>& d, IntegralParts<T>& result) {
                                         integrals.bubble_at(momentum.mass_sq, d.masses, result);
                                         integrals.add_derivatives(leg, d.masses, result);
                                       });
    value = scaled(slope.dispersive[0][request.form_factor], loop_factor<T>());
  } else {
    value = self_energy_at<T>(integrals, momentum.mass_sq, plan.diagrams).form_factors[request.form_factor];
  }
  return theory.field(row).spin == Spin::vector ? -value : value;
}

}  // namespace

// The counter-terms are linear in the self-energies, so one evaluation for each of them gives its share and its error.
// What remains without any self-energy belongs to the finite part alone.
template <Real T>
typename Counterterms<T>::Shifts scheme_counterterms(const Scheme& scheme, const Integrals<T>& integrals) {
  using Kind = Scheme::Variable::Kind;
  using G = Wider<T>;
  const Theory<T>& theory = integrals.theory();
  std::vector<Complex<G>> variables;
  for (const auto& [kind, number, request] : scheme.variables()) {
    variables.emplace_back();
    if (kind == Kind::parameter) variables.back() = widen(theory.spectrum().point.parameters[number]);
    if (kind == Kind::mass) variables.back() = widen(theory.mass(field_with_code(theory, number)).mass.value);
  }
  const std::vector<Complex<G>> constant = scheme.evaluate<G>(variables);
  Values<T> sums(constant.size());
  for (std::size_t e = 0; e < sums.size() && integrals.part() == LoopPart::finite; ++e)
    sums[e] = rounded(narrow<T>(constant[e]));
  std::vector<Complex<G>> all_variables = variables;
  std::vector<Complex<G>> linear = constant;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (scheme.variables()[k].kind != Kind::self_energy) continue;
    const Estimate<Complex<T>> value = self_energy(integrals, scheme.variables()[k].request);
    variables[k] = 1;
    const std::vector<Complex<G>> with_unit = scheme.evaluate<G>(variables);
    variables[k] = 0;
    all_variables[k] = 2;
    for (std::size_t e = 0; e < sums.size(); ++e) {
      // The factor inherits the rounding of the masses, whose differences it may hold.
      const Complex<T> factor = narrow<T>(Complex<G>(with_unit[e] - constant[e]));
      if (magnitude(factor) != 0) sums[e] += rounded(factor, 20 * epsilon<T>() * magnitude(factor)) * value;
      linear[e] += G(2) * (with_unit[e] - constant[e]);
    }
  }
  const std::vector<Complex<G>> together = scheme.evaluate<G>(all_variables);
  typename Counterterms<T>::Shifts shifts;
  for (std::size_t e = 0; e < sums.size(); ++e) {
    const bool is_linear = magnitude(Complex<G>(together[e] - linear[e])) <= 1e-18 * magnitude(linear[e]);
    if (!is_linear || !std::isfinite(magnitude(sums[e].value))) {
      throw PointFailure(PointStatus::bad_parameter, "a counter-term of scheme '" + scheme.name() +
                                                         "' is infinite, or not linear in the self-energies");
    }
    shifts[scheme.elements()[e]] = scaled(sums[e], T(1 / loop_factor<T>()));
  }
  return shifts;
}

#define INSTANTIATE(T) \
  template typename Counterterms<T>::Shifts scheme_counterterms(const Scheme&, const Integrals<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
