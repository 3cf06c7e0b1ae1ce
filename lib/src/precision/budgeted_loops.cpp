#include "precision/budgeted_loops.hpp"

#include "precision/batched_triangles.hpp"
#include "precision/mixed_precision.hpp"

namespace decayscan {
namespace {

/// What stands for the triangles that are left out.
template <Real T>
Amplitude<T> unknown_amplitude(const std::array<double, kFormFactors>& units, double size) {
  Amplitude<T> result{};
  for (auto& form_factors : result) {
    for (std::size_t k = 0; k < kFormFactors; ++k) form_factors[k].error = loop_factor<double>() * size * units[k];
  }
  return result;
}

template <Real T>
void add_unknown(LoopAmplitude<T>& sum, const std::array<double, kFormFactors>& units, double size) {
  add(sum.dispersive, unknown_amplitude<T>(units, size));
  add(sum.absorptive, unknown_amplitude<T>(units, size));
}

/// To save time the integrals may add an error of about `allowed`, in the units of VertexDiagrams.
template <Real T>
LoopAmplitude<T> sum_within(const Integrals<T>& integrals, const Legs& legs, const Plan<T>& plan, double allowed) {
  constexpr double kCoarsest = 1e-6;
  const double enough = plan.size > 0 ? std::min(allowed / plan.size, kCoarsest) : 0;
  if constexpr (std::is_same_v<T, double>) {
    if (integrals.part() == LoopPart::finite && !plan.diagrams.empty()) {
      std::vector<Diagram<T>> rest;
      LoopAmplitude<T> sum;
      add(sum, batched_triangles(integrals, legs, plan.diagrams, {allowed, enough}, rest), loop_factor<T>());
      add(sum, vertex_correction<T>(integrals, legs, rest, enough));
      return sum;
    }
  }
  return vertex_correction<T>(integrals, legs, plan.diagrams, enough);
}

/// Without triangles whose sizes add up to `allowed`. Small ones are left to `in_double`, unless that is null.
template <Real T>
LoopAmplitude<T> vertex_within(const Integrals<T>& integrals, const Integrals<double>* in_double, const Legs& legs,
                               double allowed) {
  VertexDiagrams<T> diagrams(integrals.theory(), legs);
  LoopAmplitude<T> result;
  if (in_double == nullptr) {
    result = sum_within(integrals, legs, diagrams.take(allowed, std::is_same_v<T, double> && allowed > 0), allowed);
  } else {
    // In double a triangle is wrong by less than this share of its size, unless its own estimate says otherwise.
    constexpr double kRounding = 1e-13;
    result = sum_within(integrals, legs, diagrams.take(allowed / kRounding), allowed);
    add(result, widened<T>(sum_within(*in_double, legs, narrowed<T>(diagrams.take(allowed).diagrams), allowed)));
  }
  if (const double left = diagrams.left(); left > 0)
    add_unknown(result, form_factor_units(integrals.theory(), legs), left);
  return result;
}

/// One of the orders of a vertex's legs, or of their antiparticles, that have the same diagrams.
struct Variant {
  Legs legs;
  bool conjugated = false;
};

/// The least variant of a vertex without vectors. Its form factors do not depend on the order of like legs.
template <Real T>
Variant canonical(const Theory<T>& theory, const Legs& legs) {
  const auto count = [&](auto property) {
    return std::ranges::count_if(legs, [&](int f) { return property(theory.field(f)); });
  };
  // Only an epsilon tensor or three octets make the colour tensor depend on the order.
  const auto coloured = [&](Colour colour) { return count([&](const auto& f) { return f.colour == colour; }); };
  const bool symmetric_colour =
      coloured(Colour::singlet) > 0 || (coloured(Colour::triplet) == 1 && coloured(Colour::antitriplet) == 1);
  if (theory.field(legs[2]).spin == Spin::vector || !symmetric_colour) return {legs};
  std::array both{legs, Legs{theory.conjugate(legs[0]), theory.conjugate(legs[1]), theory.conjugate(legs[2])}};
  for (Legs& variant : both)
    std::sort(variant.begin(), variant.end() - (theory.field(legs[0]).spin == Spin::fermion ? 1 : 0));
  return both[1] < both[0] ? Variant{both[1], true} : Variant{both[0]};
}

template <Real T>
Correction<T> of_antiparticles(Correction<T> correction, bool fermions) {
  for (LoopAmplitude<T>* origin : {&correction.vertex, &correction.wave}) {
    for (Amplitude<T>* amplitude : {&origin->dispersive, &origin->absorptive}) {
      for (auto& form_factors : *amplitude) {
        if (fermions) std::swap(form_factors[kLeft], form_factors[kRight]);
        for (auto& entry : form_factors) entry = conjugated(entry);
      }
    }
  }
  return correction;
}

}  // namespace

template <Real T>
BudgetedLoops<T>::BudgetedLoops(const Integrals<T>& integrals, const Counterterms<T>* counterterms,
                                const LoopOptions& options, const Budget& budget)
    : OneLoop<T>(integrals, counterterms, options), budget_(budget) {
  // An asymmetry may come from the very smallest diagrams, so none is left out where CP may be violated.
  if (integrals.theory().may_violate_cp()) budget_.negligible = 0;
  if (budget.in_double == nullptr) return;
  self_energies_in_double_ = std::make_unique<SelfEnergiesInDouble<T>>(integrals, *budget.in_double);
  constants_in_double_ = std::make_unique<WaveFunctionConstants<T>>(*self_energies_in_double_, counterterms, options);
}

template <Real T>
double BudgetedLoops<T>::allowed_error(const Legs& legs) const {
  double tree = 0;
  for (const Vertex<T>& v : this->theory().cubic(legs[0], legs[1], legs[2])) tree += v.size;
  return budget_.negligible * tree;
}

template <Real T>
LoopAmplitude<T> BudgetedLoops<T>::vertex_correction(const Legs& legs) const {
  const double unit = form_factor_units(this->theory(), legs)[0];
  return vertex_within(this->integrals(), budget_.in_double, legs, allowed_error(legs) / unit / loop_factor<double>());
}

// The first guess of the amplitude's size leaves room for cancellations; later ones come from its value.
template <Real T>
LoopAmplitude<T> BudgetedLoops<T>::plus_vertex_correction(LoopAmplitude<T> sum, const Legs& legs,
                                                          const Kinematics<T>& kinematics) const {
  constexpr double kCancellation = 1e-4;
  const Integrals<T>& integrals = this->integrals();
  const auto size = [&](const LoopAmplitude<T>& a) {
    return length(kinematics.helicities(a.dispersive)) + length(kinematics.helicities(a.absorptive));
  };
  const auto units = form_factor_units(this->theory(), legs);
  const double unit = length(kinematics.helicities(unknown_amplitude<T>(units, 1))).error;
  const auto allowed_beside = [&](const LoopAmplitude<T>& a) {
    const auto [value, error] = size(a);
    return budget_.negligible * (value - error) / unit;
  };
  if (budget_.in_double != nullptr && budget_.negligible > 0) {
    const LoopAmplitude<T> guess =
        widened<T>(vertex_within(*budget_.in_double, nullptr, legs, allowed_beside(sum) / 100));
    LoopAmplitude<T> with_guess = sum;
    add(with_guess, guess);
    const double allowed = allowed_beside(with_guess);
    if (size(guess).error <= 10 * allowed * unit) return with_guess;
    add(sum, vertex_within(integrals, budget_.in_double, legs, allowed));
    return sum;
  }
  VertexDiagrams<T> diagrams(this->theory(), legs);
  // What is left out can be added later, but the error of an integral stays.
  const double guess = budget_.negligible * kCancellation * diagrams.left();
  add(sum, sum_within(integrals, legs, diagrams.take(guess), kCancellation * guess));
  while (diagrams.left() > 0) {
    const double allowed = allowed_beside(sum);
    if (diagrams.left() <= allowed) {
      add_unknown(sum, units, diagrams.left());
      break;
    }
    add(sum, sum_within(integrals, legs, diagrams.take(allowed), allowed / 10));
  }
  return sum;
}

// Whether degenerate states mix in full is not for double to decide.
template <Real T>
const Admixture<T>& BudgetedLoops<T>::constant_within(int field, int target, double error) const {
  const WaveFunctionConstants<T>& constants = this->wave_function_constants();
  if (constants_in_double_ && error > 0 && !constants.divides_by_gap(field, target)) {
    const Admixture<T>& z = constants_in_double_->constant(field, target);
    if (z.dispersive[0].error + z.dispersive[1].error + z.absorptive[0].error + z.absorptive[1].error <= error)
      return z;
  }
  return constants.constant(field, target);
}

template <Real T>
const Admixture<T>& BudgetedLoops<T>::coarse_constant(int field, int target) const {
  constexpr double kCoarse = 1e-6;
  return constant_within(field, target, kCoarse);
}

template <Real T>
LoopAmplitude<T> BudgetedLoops<T>::wave_function_correction(const Legs& legs) const {
  // Few constants come near their share.
  constexpr double kShare = 0.1;
  const double allowed = allowed_error(legs);
  return leg_corrections(this->theory(), this->counterterms(), legs, [&](int field, int target, double size) {
    return constant_within(field, target, kShare * allowed / size);
  });
}

template <Real T>
Correction<T> BudgetedLoops<T>::ir_subtracted_correction(const Legs& legs) const {
  const Variant variant = canonical(this->theory(), legs);
  const Correction<T>& known =
      subtracted_[variant.legs].get([&] { return OneLoop<T>::ir_subtracted_correction(variant.legs); });
  return variant.conjugated ? of_antiparticles(known, this->theory().field(legs[0]).spin == Spin::fermion) : known;
}

#define INSTANTIATE(T) template class BudgetedLoops<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
