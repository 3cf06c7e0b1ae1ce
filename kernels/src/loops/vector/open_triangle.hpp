// C0 as in scalar_integral.cpp, for a positive Källén function of the legs.
#if defined(DECAYSCAN_VECTOR_OPEN_TRIANGLE) == defined(HWY_TARGET_TOGGLE)
#ifdef DECAYSCAN_VECTOR_OPEN_TRIANGLE
#undef DECAYSCAN_VECTOR_OPEN_TRIANGLE
#else
#define DECAYSCAN_VECTOR_OPEN_TRIANGLE
#endif

#include "loops/vector/triangle.hpp"

#ifdef DECAYSCAN_TARGET_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

/// The slope a along one side, as EdgeSlope.
struct Slopes {
  Reals start, end;
  V growth;
};

/// The contour integral so far. Its imaginary part is -pi ln|change|.
struct Contour {
  V real, change, error;
};

/// The real part of the slope at a zero, from the end that gives it best.
HWY_INLINE Reals slope_at(const Slopes& a, V t, V rest, V imaginary_size) {
  const V step_error = all(2 * eps<double>) * hn::Abs(a.growth);
  const V from_start = hn::MulAdd(step_error, hn::Abs(t) + imaginary_size, a.start.error);
  const V from_end = hn::MulAdd(step_error, hn::Abs(rest) + imaginary_size, a.end.error);
  return {hn::IfThenElse(from_start <= from_end, hn::MulAdd(a.growth, t, a.start.value),
                         hn::NegMulAdd(a.growth, rest, a.end.value)),
          hn::Min(from_start, from_end)};
}

/// The slopes at the real zeros. One that cancels comes from their product, as in RealZeros.
HWY_INLINE std::array<Reals, 2> slopes_at_zeros(const Slopes& a, const SideLanes& side, const Stationary& point) {
  std::array<Reals, 2> slopes{slope_at(a, side.zero(0), side.zero(1), all(0)), Reals{all(1), all(0)}};
  V product = hn::Neg(a.growth) * point.value / side.start_slope();
  if (side.p_sq != 0) {
    slopes[1] = slope_at(a, side.zero(2), side.zero(3), all(0));
    product = a.growth * a.growth * point.value * all(1 / side.p_sq);
  }
  const V first = relative_error(slopes[0]);
  const V second = relative_error(slopes[1]);
  const auto first_is_worse = first > second;
  const V error = point.relative_error + all(4 * eps<double>) + hn::IfThenElse(first_is_worse, second, first);
  const V value = product / hn::IfThenElse(first_is_worse, slopes[1].value, slopes[0].value);
  const Reals mended{value, error * hn::Abs(value)};
  const auto helps = hn::And(error < all(kFirstOrder), error < hn::Max(first, second));
  return {choose(hn::And(helps, first_is_worse), mended, slopes[0]),
          choose(hn::AndNot(first_is_worse, helps), mended, slopes[1])};
}

HWY_INLINE Contour across_real_zeros(const Slopes& a, const SideLanes& side, const Stationary& point, const double* c) {
  Contour sum{all(0), all(1), all(0)};
  const auto above_threshold = side.kind() > all(0);
  const std::array<Reals, 2> slopes = slopes_at_zeros(a, side, point);
  for (std::size_t k = 0; k < (side.p_sq == 0 ? 1 : 2); ++k) {
    const V t = side.zero(2 * k);
    const V rest = side.zero(2 * k + 1);
    const auto& [at_zero, error] = slopes[k];
    const V scale = all(1) / at_zero;
    const V step = a.growth * scale;
    const V z_start = a.start.value * scale;
    const V z_end = a.end.value * scale;
    const Result start = of_real(z_start, t * step, c);
    const Result end = of_real(z_end, hn::Neg(rest) * step, c);
    const V inherited = error_of(start, hn::Abs(z_start), a.start.error, error, hn::Abs(scale)) +
                        error_of(end, hn::Abs(z_end), a.end.error, error, hn::Abs(scale));
    const auto missing = hn::And(t == all(0), rest == all(0));
    sum.real = sum.real + hn::IfThenZeroElse(missing, start.value - end.value);
    sum.error = sum.error + hn::IfThenZeroElse(missing, inherited) +
                hn::IfThenElseZero(above_threshold, all(3) * error * hn::Abs(scale));
    sum.change = sum.change * hn::IfThenElse(above_threshold, k == 0 ? scale : at_zero, all(1));
  }
  return sum;
}

/// For a side on which the slope hardly changes, as along_null_edge() but to second order.
HWY_INLINE Reals along_null_side(const Slopes& a, const SideLanes& side, const Stationary& point) {
  const V ratio = a.growth / a.start.value;
  const V log = log_of(hn::Abs(point.value) * all(1 / point.mu_sq));
  const Complexes b0 = side.b0();
  const V mean = hn::Neg(b0.value.real + log + ratio * hn::NegMulAdd(all(0.5), log, side.b1().value.real));
  const V relative = hn::MulAdd(ratio, ratio, relative_error(a.start) + all(2 * eps<double>));
  return {ratio * mean, hn::Abs(ratio) * hn::MulAdd(relative, all(4) + size_of(b0.value) + hn::Abs(log),
                                                    b0.error + point.relative_error)};
}

/// Twice the real part of what the upper zero gives.
HWY_INLINE Reals across_complex_zeros(const Slopes& a, const SideLanes& side, const double* c) {
  const Pair t{side.zero(0), side.zero(2)};
  const Pair minus_rest{hn::Neg(side.zero(1)), t.imaginary};
  const Reals real_part = slope_at(a, t.real, side.zero(1), t.imaginary);
  const Pair at_zero{real_part.value, a.growth * t.imaginary};
  const Pair scale = inverse(at_zero);
  const Pair step{a.growth * scale.real, a.growth * scale.imaginary};
  Reals sum{all(0), all(0)};
  for (const bool at_start : {true, false}) {
    const Reals& slope = at_start ? a.start : a.end;
    const Pair z{slope.value * scale.real, slope.value * scale.imaginary};
    const Result li2 = on_one_side<false>(z, times(at_start ? t : minus_rest, step), c);
    sum.value = hn::MulAdd(all(at_start ? 2 : -2), li2.value, sum.value);
    sum.error = hn::MulAdd(all(2), error_of(li2, size_of(z), slope.error, real_part.error, size_of(scale)), sum.error);
  }
  return sum;
}

/// From the side's first line to its second. Only the cases that some lane has are computed.
HWY_NOINLINE void across(const Slopes& a, const SideLanes& side, const Stationary& point, Contour& sum) {
  constexpr double kHardly = power_of_two(-digits<double> / 3);
  const double* c = dilogarithm_coefficients<double>().data();
  const auto null = hn::And(hn::And(hn::Abs(a.growth) < all(kHardly) * hn::Abs(a.start.value), side.kind() <= all(0)),
                            point.relative_error < all(kFirstOrder));
  const auto complex = hn::AndNot(null, side.kind() < all(0));
  const auto replace = [&](hn::Mask<Tag> lanes, V real, V error) HWY_ATTR {
    sum.real = hn::IfThenElse(lanes, real, sum.real);
    sum.error = hn::IfThenElse(lanes, error, sum.error);
  };
  if (!hn::AllTrue(Tag(), hn::Or(null, complex))) sum = across_real_zeros(a, side, point, c);
  if (!hn::AllFalse(Tag(), complex)) {
    const auto [real, error] = across_complex_zeros(a, side, c);
    replace(complex, real, error);
  }
  if (!hn::AllFalse(Tag(), null)) {
    const auto [real, error] = along_null_side(a, side, point);
    replace(null, real, error);
  }
}

HWY_INLINE Complexes open_scalar_integrals(const TriangleBatch::Geometry& g, const std::array<V, 3>& mass_sq,
                                           const std::array<SideLanes, 3>& sides) {
  const auto& [s12, s23, s13] = sides;
  const auto& n = g.directions[0];
  const std::array<Reals, 3> slopes = corner_slopes(n, sides);
  const auto& [a0, a1, a2] = slopes;
  const std::array<Reals, 3> others = corner_slopes(g.directions[1], sides);
  const Stationary point =
      stationary_value(g, mass_sq, {times(a0, others[0]), times(a1, others[1]), times(a2, others[2])});
  const Contour none{all(0), all(1), all(0)};
  Contour first = none;
  Contour second = none;
  Contour backwards = none;
  if (n[2] != 0) across({a0, a1, all(-n[2] * g.root)}, s12, point, first);
  if (n[0] != 0) across({a1, a2, all(-n[0] * g.root)}, s23, point, second);
  if (n[1] != 0) across({a0, a2, all(n[1] * g.root)}, s13, point, backwards);
  const V change = hn::Abs(first.change * second.change / backwards.change);
  const Pair contour{first.real + second.real - backwards.real, all(-pi<double>()) * log_of(change)};
  // Highway's logarithm does not pass on a NaN or an infinity.
  const V poison = (change + all(1) / change) * all(0);
  return from_contour(g, contour, first.error + second.error + backwards.error + poison);
}

}  // namespace decayscan::loops::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
