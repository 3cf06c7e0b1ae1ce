#include "table/paper_width.hpp"

#include "two_body/loop_induced.hpp"
#include "two_body/u_factor_artefacts.hpp"

namespace decayscan {
namespace {

/// The square of the part of `loop` that is not a real multiple of `tree`. The IR logarithms are such a multiple.
template <Real T>
T orthogonal_square(const Helicities<T>& tree, Helicities<T> loop) {
  const T multiple = real_product(tree, loop).value / real_product(tree, tree).value;
  for (std::size_t k = 0; k < loop.size(); ++k) loop[k].value -= multiple * tree[k].value;
  return real_product(loop, loop).value;
}

template <Real T>
Helicities<T> without(Helicities<T> whole, const Helicities<T>& part) {
  for (std::size_t k = 0; k < whole.size(); ++k) whole[k].value -= part[k].value;
  return whole;
}

/// The width with the square of the one-loop amplitude, whose IR logarithms real emission has cancelled.
template <Real T>
T with_squared_loop(const WidthTerms<T>& terms) {
  const T& linear = terms.correction.value;
  const T square = linear * linear / (4 * terms.lo.value) + orthogonal_square(terms.tree, terms.dispersive) +
                   real_product(terms.absorptive, terms.absorptive).value;
  return terms.lo.value + linear + square;
}

}  // namespace

template <Real T>
PaperSquare<T> paper_square(const Transition<T>& transition, const WidthTerms<T>& terms) {
  const Kinematics<T>& kinematics = transition.kinematics;
  const double width = std::max(magnitude(terms.lo.value), magnitude(terms.nlo().value));
  const LoopAmplitude<T> artefacts = mixing_artefacts(transition);
  const Helicities<T> excess = kinematics.helicities(artefacts.dispersive);
  const T in_nlo = 2 * real_product(terms.tree, excess).value;
  if (!(magnitude(in_nlo) > cuts::kLargeShare * width)) return {with_squared_loop(terms)};
  WidthTerms<T> sound = terms;
  sound.correction.value -= in_nlo;
  sound.dispersive = without(terms.dispersive, excess);
  sound.absorptive = without(terms.absorptive, kinematics.helicities(artefacts.absorptive));
  return {with_squared_loop(sound), true};
}

template <Real T>
bool is_paper_remnant(const Transition<T>& transition, const WidthTerms<T>& terms) {
  const Legs& legs = transition.decay.legs;
  const double size = length(terms.tree).value + length(terms.dispersive).value + length(terms.absorptive).value;
  const double own = length(transition.kinematics.helicities(own_coupling(transition.theory, legs))).value;
  return std::isfinite(size) && own < cuts::kNoCoupling * size && !borrows_coupling(transition.theory, legs);
}

#define INSTANTIATE(T)                                                              \
  template PaperSquare<T> paper_square(const Transition<T>&, const WidthTerms<T>&); \
  template bool is_paper_remnant(const Transition<T>&, const WidthTerms<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
