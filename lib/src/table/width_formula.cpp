#include "table/width_formula.hpp"

#include "external/charges.hpp"
#include "table/cuts.hpp"
#include "two_body/sudakov.hpp"

namespace decayscan {
namespace {

/// The dispersive amplitude with the multiple of the tree-level one that stands for real emission.
template <Real T>
Helicities<T> ir_finite_loop(const WidthTerms<T>& terms) {
  const Estimate<T> multiple = (terms.emission.photon + terms.emission.gluon) / (2 * terms.lo);
  Helicities<T> loop = terms.dispersive;
  for (std::size_t k = 0; k < loop.size(); ++k) loop[k] += terms.tree[k] * multiple;
  return loop;
}

// Far above the masses of the weak bosons, their double logarithms exceed the tree level. The emission of these bosons
// cancels them in the sum over all channels, which is then best described by `lo`.
template <Real T>
T sudakov_damping(const Transition<T>& transition, const T& loop_over_tree) {
  const T logarithms = sudakov_logarithms(transition.theory, transition.decay);
  const T strength = cuts::kSudakovLogarithms(logarithms);
  return is_zero(strength) ? T(1) : T(1 - strength * (1 - cuts::kBeyondSudakov(T(loop_over_tree / logarithms))));
}

template <Real T>
BestWidth<T> with_squared_loop(const Transition<T>& transition, const WidthTerms<T>& terms) {
  using std::sqrt;
  const Estimate<T> square = squared_loop(terms);
  const T loop_over_tree = sqrt(square.value / terms.lo.value);
  const T damping = sudakov_damping(transition, loop_over_tree);
  const T g = cuts::kSquaredLoop(T(damping * loop_over_tree));
  const T norm = norm_of_states(transition);
  const Estimate<T> linear = terms.lo + scaled(terms.correction, damping);
  const Estimate<T> odd = cp_odd_part(transition, terms.tree, terms.absorptive);
  if (is_zero(g)) return {linear, odd, damping < 1};

  const Estimate<T> squared = scaled(linear + scaled(square, T(damping * damping)), T(1 / norm));
  const Estimate<T> odd_in_square = cp_odd_part(transition, ir_finite_loop(terms), terms.absorptive);
  const auto blend = [&](const Estimate<T>& strict, const Estimate<T>& whole) {
    return scaled(strict, T(1 - g)) + scaled(whole, g);
  };
  return {blend(linear, squared), blend(odd, scaled(odd + scaled(odd_in_square, T(damping * damping)), T(1 / norm))),
          damping < 1};
}

}  // namespace

template <Real T>
Estimate<T> squared_loop(const WidthTerms<T>& terms) {
  const Helicities<T> loop = ir_finite_loop(terms);
  return real_product(loop, loop) + real_product(terms.absorptive, terms.absorptive);
}

// The Coulomb term of slow daughters is no amplitude to be squared, but the first term of the Sommerfeld factor.
template <Real T>
BestWidth<T> best_width(const Transition<T>& transition, const WidthTerms<T>& terms) {
  using std::abs, std::exp;
  const T whole =
      Charges<T>(transition.theory, transition.decay.fields).coulomb_enhancement(transition.kinematics.masses());
  const T coulomb = whole * cuts::kSommerfeld(T(abs(whole)));
  if (is_zero(coulomb)) return with_squared_loop(transition, terms);
  WidthTerms<T> rest = terms;
  rest.correction += scaled(terms.lo, T(-coulomb));
  rest.emission.photon += scaled(terms.lo, T(-coulomb));
  const BestWidth<T> width = with_squared_loop(transition, rest);
  // Where the ramp sets in, the quotient would lose its digits.
  const T factor =
      magnitude(coulomb) < 1e-4 ? T(1 + coulomb + coulomb * coulomb / 3) : T(2 * coulomb / (1 - exp(-2 * coulomb)));
  return {scaled(width.mean, factor), scaled(width.cp_odd, factor), width.is_damped};
}

#define INSTANTIATE(T)                                     \
  template Estimate<T> squared_loop(const WidthTerms<T>&); \
  template BestWidth<T> best_width(const Transition<T>&, const WidthTerms<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
