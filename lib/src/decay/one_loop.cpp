#include "decay/one_loop.hpp"

#include "decay/radiation.hpp"

namespace decayscan {
namespace {

/// The product of the three U-factors, for each form factor.
template <Real T>
using Rotation = std::array<Estimate<Complex<T>>, kFormFactors>;

template <Real T>
bool is_good_part(const Rotation<T>& rotation) {
  return std::max(magnitude(rotation[0].value), magnitude(rotation[1].value)) > 0.1;
}

/// Calls `visit` with each triple of tree-level fields that the external particles hold.
template <Real T, class Visit>
void for_each_component(const Theory<T>& theory, const Legs& legs, const Visit& visit) {
  const bool is_current = theory.field(legs[2]).spin == Spin::vector;
  for (const Component<T>& x : theory.external(legs[0]).components) {
    for (const Component<T>& y : theory.external(legs[1]).components) {
      for (const Component<T>& z : theory.external(legs[2]).components) {
        Rotation<T> rotation;
        for (std::size_t k = 0; k < kFormFactors; ++k)
          rotation[k] = x.weight[is_current && k < 2 ? 1 - k : k % 2] * y.weight[k % 2] * z.weight[0];
        visit(Legs{x.field, y.field, z.field}, rotation);
      }
    }
  }
}

template <Real T>
void add_rotated(Amplitude<T>& sum, const Amplitude<T>& term, const Rotation<T>& rotation) {
  for (std::size_t b = 0; b < sum.size(); ++b) {
    for (std::size_t k = 0; k < rotation.size(); ++k) {
      if (term[b][k].error != 0) sum[b][k] += term[b][k] * rotation[k];
    }
  }
}

template <Real T>
Amplitude<T> coupling(const Theory<T>& theory, const Legs& legs) {
  return amplitude_of(theory.cubic(legs[0], legs[1], legs[2]));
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
Amplitude<T> of_antiparticles(Amplitude<T> amplitude, bool fermions) {
  for (auto& form_factors : amplitude) {
    if (fermions) std::swap(form_factors[0], form_factors[1]);
    for (auto& entry : form_factors) entry.value = std::conj(entry.value);
  }
  return amplitude;
}

}  // namespace

template <Real T>
Amplitude<T> tree_amplitude(const Theory<T>& theory, const Legs& legs) {
  Amplitude<T> sum{};
  for_each_component(theory, legs, [&](const Legs& fields, const Rotation<T>& rotation) {
    add_rotated(sum, coupling(theory, fields), rotation);
  });
  return sum;
}

template <Real T>
bool borrows_coupling(const Theory<T>& theory, const Decay& decay) {
  bool found = false;
  for_each_component(theory, decay.legs, [&](const Legs& fields, const Rotation<T>& rotation) {
    const bool physical = std::ranges::all_of(fields, [&](int f) { return theory.field(f).pdg != 0; });
    const bool counts = fields != decay.legs && is_good_part(rotation);
    found = found || (physical && counts && !theory.cubic(fields[0], fields[1], fields[2]).empty());
  });
  const auto is_nonzero = [](const auto& form_factors) {
    return !is_negligible(form_factors[0]) || !is_negligible(form_factors[1]);
  };
  return found && std::ranges::any_of(tree_amplitude(theory, decay.legs), is_nonzero);
}

template <Real T>
void OneLoop<T>::add_ir_counterterm(const Legs& legs, const Masses<T>& masses, const Amplitude<T>& tree, int sign,
                                    Correction<T>& sum) const {
  const auto [exchange, wave] =
      Radiation<T>(theory(), legs).soft_logarithms(masses, integrals_.layer(), options_.ir_counterterm);
  for (std::size_t b = 0; b < tree.size(); ++b) {
    for (std::size_t k = 0; k < 2; ++k) {
      if (tree[b][k].error == 0) continue;
      sum.vertex.dispersive[b][k] += tree[b][k] * (sign * exchange);
      sum.wave.dispersive[b][k] += tree[b][k] * (sign * wave);
    }
  }
}

template <Real T>
Correction<T> OneLoop<T>::correction(const Legs& legs) const {
  const Theory<T>& t = theory();
  if (!t.has_corrected_externals()) return unrotated(legs);
  Correction<T> sum;
  for_each_component(t, legs, [&](const Legs& component, const Rotation<T>& rotation) {
    const Variant variant = canonical(t, component);
    const Legs& fields = variant.legs;
    const Correction<T>& part = subtracted_[fields].get([&] {
      Correction<T> result = unrotated(fields);
      add_ir_counterterm(fields,
                         {t.mass(fields[0]).mass.value, t.mass(fields[1]).mass.value, t.mass(fields[2]).mass.value},
                         coupling(t, fields), -1, result);
      return result;
    });
    for (const auto origin : {&Correction<T>::vertex, &Correction<T>::wave}) {
      for (const auto kind : {&LoopAmplitude<T>::dispersive, &LoopAmplitude<T>::absorptive}) {
        const Amplitude<T>& term = part.*origin.*kind;
        add_rotated(sum.*origin.*kind,
                    variant.conjugated ? of_antiparticles(term, t.field(legs[0]).spin == Spin::fermion) : term,
                    rotation);
      }
    }
    if (t.field(legs[2]).spin == Spin::vector && !is_good_part(rotation)) {
      Rotation<T> without_tree = rotation;
      std::fill_n(without_tree.begin(), t.field(legs[0]).spin == Spin::fermion ? 2 : 1, Estimate<Complex<T>>{});
      add_rotated(sum.foreign.dispersive, part.vertex.dispersive, without_tree);
      add_rotated(sum.foreign.absorptive, part.vertex.absorptive, without_tree);
    }
  });
  const auto external_mass = [&](int k) { return t.external(legs[k]).mass.mass.value; };
  add_ir_counterterm(legs, {external_mass(0), external_mass(1), external_mass(2)}, tree_amplitude(t, legs), 1, sum);
  return sum;
}

#define INSTANTIATE(T)                                                 \
  template class OneLoop<T>;                                           \
  template Amplitude<T> tree_amplitude(const Theory<T>&, const Legs&); \
  template bool borrows_coupling(const Theory<T>&, const Decay&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
