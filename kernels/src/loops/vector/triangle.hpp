// What the methods for a TriangleBatch share, with one triangle in each lane.
#if defined(DECAYSCAN_VECTOR_TRIANGLE) == defined(HWY_TARGET_TOGGLE)
#ifdef DECAYSCAN_VECTOR_TRIANGLE
#undef DECAYSCAN_VECTOR_TRIANGLE
#else
#define DECAYSCAN_VECTOR_TRIANGLE
#endif

#include "decayscan/kernels/triangle_batch.hpp"
#include "loops/vector/dilogarithm.hpp"

#ifdef DECAYSCAN_TARGET_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

struct Reals {
  V value, error;
};

struct Complexes {
  Pair value;
  V error;
};

/// D*, and the scale of the two-point integrals that it is compared with.
struct Stationary {
  V value, relative_error;
  double mu_sq;
};

/// Up to this relative error, an estimate of first order holds.
constexpr double kFirstOrder = 0.01;

HWY_INLINE V size_of(Pair z) { return hn::Abs(z.real) + hn::Abs(z.imaginary); }

/// The columns of one side, from a slot on.
struct SideLanes {
  const TriangleBatch::SideColumns& columns;
  std::size_t slot;
  double p_sq;

  [[nodiscard]] HWY_INLINE V load(const TriangleBatch::Column& column) const { return hn::Load(Tag(), &column[slot]); }
  [[nodiscard]] HWY_INLINE Complexes load(const TriangleBatch::IntegralColumns& x) const {
    return {{load(x.real), load(x.imaginary)}, load(x.error)};
  }
  [[nodiscard]] HWY_INLINE V start_slope() const { return load(columns.start_slope); }
  [[nodiscard]] HWY_INLINE V end_slope() const { return load(columns.end_slope); }
  [[nodiscard]] HWY_INLINE V kind() const { return load(columns.kind); }
  [[nodiscard]] HWY_INLINE V zero(std::size_t k) const { return load(columns.zeros[k]); }
  [[nodiscard]] HWY_INLINE Complexes b0() const { return load(columns.b0); }
  [[nodiscard]] HWY_INLINE Complexes b1() const { return load(columns.b1); }
};

/// For factors that are right but for a few roundings.
HWY_INLINE Reals combination(double a, V x, double b, V y, double roundings) {
  const V first = all(a) * x;
  const V second = all(b) * y;
  return {first + second, all(roundings * eps<double>) * (hn::Abs(first) + hn::Abs(second))};
}

/// Of Li2(slope / at_zero): from its own rounding, and from the errors of the two through its derivative.
HWY_INLINE V error_of(const Result& li2, V z_size, V slope_error, V at_zero_error, V scale_size) {
  const V derivative = (all(2) + hn::Abs(li2.log_rest)) / hn::Max(z_size, all(1));
  return hn::MulAdd(derivative * scale_size, hn::MulAdd(z_size, at_zero_error, slope_error),
                    all(eps<double>) * li2.roundings);
}

HWY_INLINE V relative_error(const Reals& x) { return x.error / hn::Abs(x.value); }

HWY_INLINE Reals choose(hn::Mask<Tag> first, const Reals& a, const Reals& b) {
  return {hn::IfThenElse(first, a.value, b.value), hn::IfThenElse(first, a.error, b.error)};
}

/// Along a direction, at the corners.
HWY_INLINE std::array<Reals, 3> corner_slopes(const std::array<double, 3>& n, const std::array<SideLanes, 3>& sides) {
  const auto& [s12, s23, s13] = sides;
  return {combination(n[1], s12.start_slope(), n[2], s13.start_slope(), 1.5),
          combination(n[2], s23.start_slope(), n[0], s12.end_slope(), 1.5),
          combination(n[0], s13.end_slope(), n[1], s23.end_slope(), 1.5)};
}

HWY_INLINE Reals times(const Reals& a, const Reals& b) {
  return {a.value * b.value, hn::MulAdd(hn::Abs(a.value), b.error, hn::Abs(b.value) * a.error)};
}

HWY_INLINE Pair conjugate(Pair z) { return {z.real, hn::Neg(z.imaginary)}; }

HWY_INLINE Pair inverse(Pair z) {
  const V norm = all(1) / square(z);
  return {z.real * norm, hn::Neg(z.imaginary) * norm};
}

/// As in DilogarithmArguments, the smaller of z and 1 - z gives both imaginary parts.
template <bool kBlochWigner>
HWY_INLINE Result on_one_side(Pair z, Pair rest, const double* c) {
  const V imaginary = hn::IfThenElse(z.real < all(0.5), z.imaginary, hn::Neg(rest.imaginary));
  return of_complex<kBlochWigner>({z.real, imaginary}, {rest.real, hn::Neg(imaginary)}, c);
}

/// From the corner that gives it best. `products` are those of the two null directions' slopes there.
HWY_INLINE Stationary stationary_value(const TriangleBatch::Geometry& g, const std::array<V, 3>& mass_sq,
                                       const std::array<Reals, 3>& products) {
  const auto from = [&](std::size_t i) HWY_ATTR -> Reals {
    return {hn::MulAdd(all(g.curvature), products[i].value, mass_sq[i]),
            hn::MulAdd(all(2 * std::fabs(g.curvature)), products[i].error, all(eps<double> / 2) * mass_sq[i])};
  };
  Reals best = from(0);
  for (const Reals& other : {from(1), from(2)}) best = choose(other.error < best.error, other, best);
  return {best.value, relative_error(best), g.mu_sq};
}

/// C0, from the contour integral and the error of its terms.
HWY_INLINE Complexes from_contour(const TriangleBatch::Geometry& g, Pair contour, V error) {
  const V scale = all(-1 / g.root);
  return {{scale * contour.real, scale * contour.imaginary},
          hn::Abs(scale) * hn::MulAdd(all(2 * eps<double>), size_of(contour), error)};
}

}  // namespace decayscan::loops::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
