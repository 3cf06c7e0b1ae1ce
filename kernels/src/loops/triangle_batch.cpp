// reduction.cpp with one triangle in each lane. Highway compiles this file once for each
// instruction set, by including it again.
#include "decayscan/kernels/triangle_batch.hpp"

#include "loops/directions.hpp"

#ifdef DECAYSCAN_HAS_HIGHWAY

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "loops/triangle_batch.cpp"
#include <hwy/foreach_target.h>

#include "loops/vector/closed_triangle.hpp"
#include "loops/vector/open_triangle.hpp"

HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

#ifdef DECAYSCAN_TARGET_HAS_VECTORS

/// A factor's error includes the rounding of the term that it enters.
HWY_INLINE Complexes times(const Reals& factor, const Complexes& x) {
  return {{factor.value * x.value.real, factor.value * x.value.imaginary},
          hn::MulAdd(hn::Abs(factor.value), x.error, factor.error * size_of(x.value))};
}

HWY_INLINE Reals factor_of(V value) { return {value, all(2 * eps<double>) * hn::Abs(value)}; }

HWY_INLINE Complexes times(double factor, const Complexes& x) { return times(factor_of(all(factor)), x); }

HWY_INLINE Complexes plus(const Complexes& a, const Complexes& b) {
  return {{a.value.real + b.value.real, a.value.imaginary + b.value.imaginary}, a.error + b.error};
}

HWY_INLINE Complexes plus(const Complexes& a, const Complexes& b, const Complexes& c, const Complexes& d) {
  return plus(plus(a, b), plus(c, d));
}

void evaluate_lanes(const TriangleBatch::Geometry& g, int rank, std::size_t slot, TriangleBatch::Columns& columns) {
  const std::array<SideLanes, 3> sides{
      {{columns.sides[0], slot, g.p_sq[0]}, {columns.sides[1], slot, g.p_sq[1]}, {columns.sides[2], slot, g.p_sq[2]}}};
  const auto& [s12, s23, s13] = sides;
  const std::array mass_sq{s12.load(columns.mass_sq[0]), s12.load(columns.mass_sq[1]), s12.load(columns.mass_sq[2])};
  V worst = all(0);
  V poison = all(0);
  const auto store = [&](std::size_t k, const Complexes& x, double floor = 0) HWY_ATTR {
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
  const Complexes c0 = g.closed ? closed_scalar_integrals(g, mass_sq, sides) : open_scalar_integrals(g, mass_sq, sides);
  const Complexes c1 = plus(times(x1, c0), times(g.h01, s23.b0()), times(g.h11, s13.b0()), times(g.h12, s12.b0()));
  const Complexes c2 = plus(times(x2, c0), times(g.h02, s23.b0()), times(g.h12, s13.b0()), times(g.h22, s12.b0()));
  // Only the two-point integrals show that C0 has a collinear divergence.
  poison = c1.error * all(0);
  store(0, c0);
  close_rank(0);
  store(1, c1);
  store(2, c2);
  close_rank(1);
  if (rank < 2) return;

  const Complexes one{{all(1), all(0)}, all(eps<double>)};
  const Complexes c00 = times(0.25, plus(plus(s23.b0(), one), times(factor_of(mass_sq[0] + mass_sq[0]), c0),
                                         times(factor_of(hn::Neg(f1)), c1), times(factor_of(hn::Neg(f2)), c2)));
  const Complexes b1_32 = times(-1, plus(s23.b0(), s23.b1()));
  const Complexes by_first =
      plus(times(x1, c2), times(g.h01, s23.b1()), times(g.h11, s13.b1()), times(-2 * g.h12, c00));
  const Complexes by_second = plus(times(x2, c1), times(g.h02, b1_32), times(g.h22, s12.b1()), times(-2 * g.h12, c00));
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
  if (!(std::fabs(legs.rays.kallen) > 0) || std::min({p1_sq, p2_sq, p1p2_sq}) < 0) return;
  const double scale = 1 / legs.rays.kallen;
  geometry_ = {.p_sq = {p1_sq, p2_sq, p1p2_sq},
               .mu_sq = mu_sq,
               .closed = legs.rays.kallen < 0,
               .curvature = scale * legs.rays.p_sq,
               .h01 = scale * legs.twice_dot(2),
               .h02 = scale * legs.twice_dot(1),
               .h11 = -2 * scale * p1p2_sq,
               .h12 = scale * legs.twice_dot(0),
               .h22 = -2 * scale * p1_sq};
  if (geometry_.closed) {
    const auto direction = loops::null_directions<Complex<double>>(triangle, legs)[0];
    for (std::size_t i = 0; i < 3; ++i) {
      geometry_.directions[0][i] = direction.n[i].real();
      geometry_.directions[1][i] = direction.n[i].imag();
    }
    geometry_.root = direction.root.imag();
  } else {
    const auto directions = loops::null_directions<double>(triangle, legs);
    const std::size_t chosen = loops::straighter(directions);
    geometry_.directions = {directions[chosen].n, directions[1 - chosen].n};
    geometry_.root = directions[chosen].root;
  }
  usable_ = loops::dispatch(geometry_, rank_, std::size_t{0}, columns_);
}

void TriangleBatch::evaluate(std::size_t count) noexcept {
  if (usable_) loops::dispatch(geometry_, rank_, count, columns_);
}

}  // namespace decayscan
#endif
