// C0 as in scalar_integral.cpp, for a negative Källén function of the legs.
#if defined(DECAYSCAN_VECTOR_CLOSED_TRIANGLE) == defined(HWY_TARGET_TOGGLE)
#ifdef DECAYSCAN_VECTOR_CLOSED_TRIANGLE
#undef DECAYSCAN_VECTOR_CLOSED_TRIANGLE
#else
#define DECAYSCAN_VECTOR_CLOSED_TRIANGLE
#endif

#include "loops/vector/triangle.hpp"

#ifdef DECAYSCAN_TARGET_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

/// The slope a along one side, as EdgeSlope.
struct ComplexSlopes {
  Complexes start, end;
  Pair growth;
};

/// The real part of the contour integral, and the turn of a that gives its imaginary part.
struct ClosedContour {
  V real, turn, error;
};

HWY_INLINE V relative_error(const Complexes& z) { return z.error / size_of(z.value); }

HWY_INLINE Complexes choose(hn::Mask<Tag> first, const Complexes& a, const Complexes& b) {
  return {
      {hn::IfThenElse(first, a.value.real, b.value.real), hn::IfThenElse(first, a.value.imaginary, b.value.imaginary)},
      hn::IfThenElse(first, a.error, b.error)};
}

/// From the end that gives it best.
HWY_INLINE Complexes slope_at(const ComplexSlopes& a, Pair t, Pair minus_rest) {
  const V step_error = all(2 * eps<double>) * size_of(a.growth);
  const auto from = [&](const Complexes& end, Pair distance) HWY_ATTR -> Complexes {
    const Pair step = times(a.growth, distance);
    return {{end.value.real + step.real, end.value.imaginary + step.imaginary},
            hn::MulAdd(step_error, size_of(distance), end.error)};
  };
  const Complexes from_start = from(a.start, t);
  const Complexes from_end = from(a.end, minus_rest);
  return choose(from_start.error <= from_end.error, from_start, from_end);
}

HWY_INLINE void add_turn(hn::Mask<Tag> lanes, const Complexes& from, const Complexes& to, ClosedContour& sum) {
  if (hn::AllFalse(Tag(), lanes)) return;
  const V turn = angle_of(times(to.value, conjugate(from.value)));
  const V error = relative_error(from) + relative_error(to) + all(2 * eps<double>) * hn::Abs(turn);
  sum.turn = sum.turn + hn::IfThenElseZero(lanes, turn);
  sum.error = sum.error + hn::IfThenElseZero(lanes, all(4) * error);
}

/// From the side's first line to its second. No leg of a closed decay is massless, so there are two zeros.
HWY_NOINLINE void across(const ComplexSlopes& a, const SideLanes& side, const Stationary& point, ClosedContour& sum) {
  const double* c = dilogarithm_coefficients<double>().data();
  const auto complex = side.kind() < all(0);
  const V height = hn::IfThenElseZero(complex, side.zero(2));
  std::array<Complexes, 2> at_zeros;
  sum = {all(0), all(0), all(0)};
  for (std::size_t k = 0; k < 2; ++k) {
    const Pair t{hn::IfThenElse(complex, side.zero(0), side.zero(2 * k)), k == 0 ? height : hn::Neg(height)};
    const Pair minus_rest{hn::Neg(hn::IfThenElse(complex, side.zero(1), side.zero(2 * k + 1))), t.imaginary};
    at_zeros[k] = slope_at(a, t, minus_rest);
    const Pair scale = inverse(at_zeros[k].value);
    const Pair step = times(a.growth, scale);
    for (const bool at_start : {true, false}) {
      const Complexes& slope = at_start ? a.start : a.end;
      const Pair z = times(slope.value, scale);
      const Result li2 = on_one_side<true>(z, times(at_start ? t : minus_rest, step), c);
      sum.real = hn::MulAdd(all(at_start ? 1 : -1), li2.value, sum.real);
      sum.error = sum.error + error_of(li2, size_of(z), slope.error, at_zeros[k].error, size_of(scale));
    }
  }
  const auto& [first, second] = at_zeros;
  if (!hn::AllFalse(Tag(), complex)) {
    const V opening = angle_of({hn::MulSub(height, height, side.zero(0) * side.zero(1)), height});
    const V log = all(0.5) * log_of(square(second.value) / square(first.value));
    const V error =
        opening * hn::MulAdd(all(4 * eps<double>), hn::Abs(log), relative_error(first) + relative_error(second));
    sum.real = sum.real + hn::IfThenElseZero(complex, opening * log);
    sum.error = sum.error + hn::IfThenElseZero(complex, error);
  }
  const auto above = side.kind() > all(0);
  const auto inverted = point.value < all(0);
  add_turn(hn::Or(above, inverted), choose(above, first, a.end), choose(inverted, a.start, second), sum);
  add_turn(hn::And(above, inverted), a.end, second, sum);
}

HWY_INLINE Complexes closed_scalar_integrals(const TriangleBatch::Geometry& g, const std::array<V, 3>& mass_sq,
                                             const std::array<SideLanes, 3>& sides) {
  const auto& [n_real, n_imaginary] = g.directions;
  const std::array<Reals, 3> real = corner_slopes(n_real, sides);
  const std::array<Reals, 3> imaginary = corner_slopes(n_imaginary, sides);
  std::array<Complexes, 3> a;
  std::array<Reals, 3> squares;
  std::array<Pair, 3> growth;
  for (std::size_t i = 0; i < 3; ++i) {
    a[i] = {{real[i].value, imaginary[i].value}, real[i].error + imaginary[i].error};
    squares[i] = {square(a[i].value), times(real[i], real[i]).error + times(imaginary[i], imaginary[i]).error};
    const double root = i == 1 ? -g.root : g.root;
    growth[i] = {all(root * n_imaginary[i]), all(-root * n_real[i])};
  }
  const Stationary point = stationary_value(g, mass_sq, squares);
  ClosedContour first;
  ClosedContour second;
  ClosedContour backwards;
  across({a[0], a[1], growth[2]}, sides[0], point, first);
  across({a[1], a[2], growth[0]}, sides[1], point, second);
  across({a[0], a[2], growth[1]}, sides[2], point, backwards);
  const Pair contour{first.real + second.real - backwards.real,
                     all(-pi<double>()) * (first.turn + second.turn - backwards.turn)};
  // The turn depends on the sign of D*.
  return from_contour(g, contour,
                      hn::IfThenElse(point.relative_error < all(kFirstOrder),
                                     first.error + second.error + backwards.error, all(unbounded)));
}

}  // namespace decayscan::loops::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
