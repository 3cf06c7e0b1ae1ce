// scalar_integral.cpp and reduction.cpp with one triangle in each lane. Highway compiles this file once for each
// instruction set, by including it again.
#include "decayscan/kernels/triangle_batch.hpp"

#include "loops/directions.hpp"

#ifdef DECAYSCAN_HAS_HIGHWAY

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "loops/triangle_batch.cpp"
#include <hwy/foreach_target.h>

#include "loops/vector_dilogarithm.hpp"

HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

#ifdef DECAYSCAN_TARGET_HAS_VECTORS

struct Reals {
  V value, error;
};

struct Integrals {
  Pair value;
  V error;
};

/// The slope a along one side, as EdgeSlope.
struct Slopes {
  Reals start, end;
  V growth;
};

/// D*, and the scale of the two-point integrals that it is compared with.
struct Stationary {
  V value, relative_error;
  double mu_sq;
};

/// Up to this relative error, an estimate of first order holds.
constexpr double kFirstOrder = 0.01;

/// The contour integral so far. Its imaginary part is -pi ln|change|.
struct Contour {
  V real, change, error;
};

HWY_INLINE V size_of(Pair z) { return hn::Abs(z.real) + hn::Abs(z.imaginary); }

/// The columns of one side, from a slot on.
struct SideLanes {
  const TriangleBatch::SideColumns& columns;
  std::size_t slot;
  double p_sq;

  [[nodiscard]] HWY_INLINE V load(const TriangleBatch::Column& column) const { return hn::Load(Tag(), &column[slot]); }
  [[nodiscard]] HWY_INLINE Integrals load(const TriangleBatch::IntegralColumns& x) const {
    return {{load(x.real), load(x.imaginary)}, load(x.error)};
  }
  [[nodiscard]] HWY_INLINE V start_slope() const { return load(columns.start_slope); }
  [[nodiscard]] HWY_INLINE V end_slope() const { return load(columns.end_slope); }
  [[nodiscard]] HWY_INLINE V kind() const { return load(columns.kind); }
  [[nodiscard]] HWY_INLINE V zero(std::size_t k) const { return load(columns.zeros[k]); }
  [[nodiscard]] HWY_INLINE Integrals b0() const { return load(columns.b0); }
  [[nodiscard]] HWY_INLINE Integrals b1() const { return load(columns.b1); }
};

/// For factors that are right but for a few roundings.
HWY_INLINE Reals combination(double a, V x, double b, V y, double roundings) {
  const V first = all(a) * x;
  const V second = all(b) * y;
  return {first + second, all(roundings * eps<double>) * (hn::Abs(first) + hn::Abs(second))};
}

/// The real part of the slope at a zero, from the end that gives it best.
HWY_INLINE Reals slope_at(const Slopes& a, V t, V rest, V imaginary_size) {
  const V step_error = all(2 * eps<double>) * hn::Abs(a.growth);
  const V from_start = hn::MulAdd(step_error, hn::Abs(t) + imaginary_size, a.start.error);
  const V from_end = hn::MulAdd(step_error, hn::Abs(rest) + imaginary_size, a.end.error);
  return {hn::IfThenElse(from_start <= from_end, hn::MulAdd(a.growth, t, a.start.value),
                         hn::NegMulAdd(a.growth, rest, a.end.value)),
          hn::Min(from_start, from_end)};
}

/// Of Li2(slope / at_zero): from its own rounding, and from the errors of the two through its derivative.
HWY_INLINE V error_of(const Result& li2, V z_size, const Reals& slope, V at_zero_error, V scale_size) {
  const V derivative = (all(2) + hn::Abs(li2.log_rest)) / hn::Max(z_size, all(1));
  return hn::MulAdd(derivative * scale_size, hn::MulAdd(z_size, at_zero_error, slope.error),
                    all(eps<double>) * li2.roundings);
}

HWY_INLINE V relative_error(const Reals& x) { return x.error / hn::Abs(x.value); }

HWY_INLINE Reals choose(hn::Mask<Tag> first, const Reals& a, const Reals& b) {
  return {hn::IfThenElse(first, a.value, b.value), hn::IfThenElse(first, a.error, b.error)};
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
    const V inherited = error_of(start, hn::Abs(z_start), a.start, error, hn::Abs(scale)) +
                        error_of(end, hn::Abs(z_end), a.end, error, hn::Abs(scale));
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
  const Integrals b0 = side.b0();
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
  const V norm = all(1) / square(at_zero);
  const Pair scale{at_zero.real * norm, hn::Neg(at_zero.imaginary) * norm};
  const Pair step{a.growth * scale.real, a.growth * scale.imaginary};
  Reals sum{all(0), all(0)};
  for (const bool at_start : {true, false}) {
    const Reals& slope = at_start ? a.start : a.end;
    const Pair rest = times(at_start ? t : minus_rest, step);
    const V real = slope.value * scale.real;
    // As in DilogarithmArguments, the smaller of z and 1 - z gives both imaginary parts.
    const Pair z{real, hn::IfThenElse(real < all(0.5), slope.value * scale.imaginary, hn::Neg(rest.imaginary))};
    const Result li2 = of_complex<false>(z, {rest.real, hn::Neg(z.imaginary)}, c);
    sum.value = hn::MulAdd(all(at_start ? 2 : -2), li2.value, sum.value);
    sum.error = hn::MulAdd(all(2), error_of(li2, size_of(z), slope, real_part.error, size_of(scale)), sum.error);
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

/// Along a direction, at the corners.
HWY_INLINE std::array<Reals, 3> corner_slopes(const std::array<double, 3>& n, const std::array<SideLanes, 3>& sides) {
  const auto& [s12, s23, s13] = sides;
  return {combination(n[1], s12.start_slope(), n[2], s13.start_slope(), 1.5),
          combination(n[2], s23.start_slope(), n[0], s12.end_slope(), 1.5),
          combination(n[0], s13.end_slope(), n[1], s23.end_slope(), 1.5)};
}

/// From the corner that gives it best.
HWY_INLINE Stationary stationary_value(const TriangleBatch::Geometry& g, const std::array<V, 3>& mass_sq,
                                       const std::array<Reals, 3>& a, const std::array<Reals, 3>& b) {
  const auto from = [&](std::size_t i) HWY_ATTR -> Reals {
    const V product_error = hn::MulAdd(hn::Abs(a[i].value), b[i].error, hn::Abs(b[i].value) * a[i].error);
    return {hn::MulAdd(all(g.curvature) * a[i].value, b[i].value, mass_sq[i]),
            hn::MulAdd(all(2 * std::fabs(g.curvature)), product_error, all(eps<double> / 2) * mass_sq[i])};
  };
  Reals best = from(0);
  for (const Reals& other : {from(1), from(2)}) best = choose(other.error < best.error, other, best);
  return {best.value, relative_error(best), g.mu_sq};
}

HWY_INLINE Integrals scalar_integrals(const TriangleBatch::Geometry& g, const std::array<V, 3>& mass_sq,
                                      const std::array<SideLanes, 3>& sides) {
  const auto& [s12, s23, s13] = sides;
  const auto& n = g.directions[0];
  const std::array<Reals, 3> slopes = corner_slopes(n, sides);
  const auto& [a0, a1, a2] = slopes;
  const Stationary point = stationary_value(g, mass_sq, slopes, corner_slopes(g.directions[1], sides));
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
  const V error =
      first.error + second.error + backwards.error + hn::MulAdd(all(2 * eps<double>), size_of(contour), poison);
  const V scale = all(-1 / g.root);
  return {{scale * contour.real, scale * contour.imaginary}, hn::Abs(scale) * error};
}

/// A factor's error includes the rounding of the term that it enters.
HWY_INLINE Integrals times(const Reals& factor, const Integrals& x) {
  return {{factor.value * x.value.real, factor.value * x.value.imaginary},
          hn::MulAdd(hn::Abs(factor.value), x.error, factor.error * size_of(x.value))};
}

HWY_INLINE Reals factor_of(V value) { return {value, all(2 * eps<double>) * hn::Abs(value)}; }

HWY_INLINE Integrals times(double factor, const Integrals& x) { return times(factor_of(all(factor)), x); }

HWY_INLINE Integrals plus(const Integrals& a, const Integrals& b) {
  return {{a.value.real + b.value.real, a.value.imaginary + b.value.imaginary}, a.error + b.error};
}

HWY_INLINE Integrals plus(const Integrals& a, const Integrals& b, const Integrals& c, const Integrals& d) {
  return plus(plus(a, b), plus(c, d));
}

void evaluate_lanes(const TriangleBatch::Geometry& g, int rank, std::size_t slot, TriangleBatch::Columns& columns) {
  const std::array<SideLanes, 3> sides{
      {{columns.sides[0], slot, g.p_sq[0]}, {columns.sides[1], slot, g.p_sq[1]}, {columns.sides[2], slot, g.p_sq[2]}}};
  const auto& [s12, s23, s13] = sides;
  const std::array mass_sq{s12.load(columns.mass_sq[0]), s12.load(columns.mass_sq[1]), s12.load(columns.mass_sq[2])};
  V worst = all(0);
  V poison = all(0);
  const auto store = [&](std::size_t k, const Integrals& x, double floor = 0) HWY_ATTR {
    hn::Store(x.value.real, Tag(), &columns.c[k].real[slot]);
    hn::Store(x.value.imaginary, Tag(), &columns.c[k].imaginary[slot]);
    hn::Store(x.error, Tag(), &columns.c[k].error[slot]);
    const V relative = x.error / (size_of(x.value) + all(floor));
    worst = hn::Max(worst, relative);
    poison = hn::MulAdd(relative, all(0), poison);
  };
  const auto close_rank = [&](std::size_t k)
                              HWY_ATTR { hn::Store(worst + poison, Tag(), &columns.relative_error[k][slot]); };

  // Minus the stationary point. The slopes at corner 0 are the gradient there.
  const V f1 = s12.start_slope();
  const V f2 = s13.start_slope();
  const Reals x1 = combination(g.h11, f1, g.h12, f2, 4);
  const Reals x2 = combination(g.h12, f1, g.h22, f2, 4);
  const Integrals c0 = scalar_integrals(g, mass_sq, sides);
  const Integrals c1 = plus(times(x1, c0), times(g.h01, s23.b0()), times(g.h11, s13.b0()), times(g.h12, s12.b0()));
  const Integrals c2 = plus(times(x2, c0), times(g.h02, s23.b0()), times(g.h12, s13.b0()), times(g.h22, s12.b0()));
  // Only the two-point integrals show that C0 has a collinear divergence.
  poison = c1.error * all(0);
  store(0, c0);
  close_rank(0);
  store(1, c1);
  store(2, c2);
  close_rank(1);
  if (rank < 2) return;

  const Integrals one{{all(1), all(0)}, all(eps<double>)};
  const Integrals c00 = times(0.25, plus(plus(s23.b0(), one), times(factor_of(mass_sq[0] + mass_sq[0]), c0),
                                         times(factor_of(hn::Neg(f1)), c1), times(factor_of(hn::Neg(f2)), c2)));
  const Integrals b1_32 = times(-1, plus(s23.b0(), s23.b1()));
  const Integrals by_first =
      plus(times(x1, c2), times(g.h01, s23.b1()), times(g.h11, s13.b1()), times(-2 * g.h12, c00));
  const Integrals by_second = plus(times(x2, c1), times(g.h02, b1_32), times(g.h22, s12.b1()), times(-2 * g.h12, c00));
  const auto first_is_better = by_first.error < by_second.error;
  store(3, c00, 0.125);
  store(4, plus(times(x1, c1), times(g.h01, b1_32), times(g.h12, s12.b1()), times(-2 * g.h11, c00)));
  store(5, {{hn::IfThenElse(first_is_better, by_first.value.real, by_second.value.real),
             hn::IfThenElse(first_is_better, by_first.value.imaginary, by_second.value.imaginary)},
            hn::IfThenElse(first_is_better, by_first.error, by_second.error)});
  store(6, plus(times(x2, c2), times(g.h02, s23.b1()), times(g.h12, s13.b1()), times(-2 * g.h22, c00)));
  close_rank(2);
}

bool evaluate_batch(const TriangleBatch::Geometry& geometry, int rank, std::size_t count,
                    TriangleBatch::Columns& columns) {
  for (std::size_t slot = 0; slot < count; slot += hn::Lanes(Tag())) evaluate_lanes(geometry, rank, slot, columns);
  return true;
}

#else

bool evaluate_batch(const TriangleBatch::Geometry&, int, std::size_t, TriangleBatch::Columns&) { return false; }

#endif

}  // namespace decayscan::loops::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

#if !defined(DECAYSCAN_HAS_HIGHWAY) || HWY_ONCE
namespace decayscan::loops {
namespace {

#ifdef DECAYSCAN_HAS_HIGHWAY
HWY_EXPORT(evaluate_batch);
#endif

/// False if there are no vectors.
bool dispatch([[maybe_unused]] auto&&... arguments) {
#ifdef DECAYSCAN_HAS_HIGHWAY
  return HWY_DYNAMIC_DISPATCH(evaluate_batch)(arguments...);
#else
  return false;
#endif
}

}  // namespace
}  // namespace decayscan::loops

namespace decayscan {

TriangleSide triangle_side(double p_sq, double m1_sq, double m2_sq) noexcept {
  const auto edge = loops::make_edge(p_sq, m1_sq, m2_sq);
  TriangleSide side{edge.start_slope, edge.end_slope, {}, edge.above_threshold() ? 1.0 : 0.0};
  if (edge.kallen < 0) {
    const auto [t, rest] = loops::complex_zero(edge);
    side.zeros = {t.real(), rest.real(), t.imag()};
    side.kind = -1;
  } else if (p_sq != 0 || edge.kallen != 0) {
    const auto [first, second] = loops::real_zeros(edge, std::sqrt(edge.kallen));
    const auto& finite = edge.start_slope > 0 ? second : first;
    side.zeros = p_sq == 0 ? std::array{finite.t, finite.rest, 0.0, 0.0}
                           : std::array{first.t, first.rest, second.t, second.rest};
  }
  return side;
}

TriangleBatch::TriangleBatch(double p1_sq, double p2_sq, double p1p2_sq, double mu_sq, int rank) noexcept
    : columns_(), rank_(rank) {
  const loops::Triangle<double> triangle({p1_sq, p2_sq, p1p2_sq, 0, 0, 0});
  const loops::Legs<double> legs(triangle);
  if (!(legs.rays.kallen > 0) || std::min({p1_sq, p2_sq, p1p2_sq}) < 0) return;
  const auto directions = loops::null_directions<double>(triangle, legs);
  const std::size_t chosen = loops::straighter(directions);
  const double scale = 1 / legs.rays.kallen;
  geometry_ = {{p1_sq, p2_sq, p1p2_sq},   {directions[chosen].n, directions[1 - chosen].n},
               scale * legs.rays.p_sq,    mu_sq,
               directions[chosen].root,   scale * legs.twice_dot(2),
               scale * legs.twice_dot(1), -2 * scale * p1p2_sq,
               scale * legs.twice_dot(0), -2 * scale * p1_sq};
  usable_ = loops::dispatch(geometry_, rank_, std::size_t{0}, columns_);
}

void TriangleBatch::evaluate(std::size_t count) noexcept {
  if (usable_) loops::dispatch(geometry_, rank_, count, columns_);
}

}  // namespace decayscan
#endif
