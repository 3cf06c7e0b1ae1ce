// ../dilogarithm.hpp without branches.
//
// The headers of this folder are included once for each instruction set, so their guards follow Highway's toggle.
#include "loops/dilogarithm.hpp"

#if defined(DECAYSCAN_VECTOR_DILOGARITHM) == defined(HWY_TARGET_TOGGLE)
#ifdef DECAYSCAN_VECTOR_DILOGARITHM
#undef DECAYSCAN_VECTOR_DILOGARITHM
#else
#define DECAYSCAN_VECTOR_DILOGARITHM
#endif

// clang-format off
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

#undef DECAYSCAN_TARGET_HAS_VECTORS
#if HWY_HAVE_FLOAT64 && !HWY_HAVE_SCALABLE && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
#define DECAYSCAN_TARGET_HAS_VECTORS

HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 4>;
using V = hn::Vec<Tag>;

struct Result {
  V value, roundings;
  /// ln|1 - z|
  V log_rest;
};

struct Pair {
  V real, imaginary;
};

HWY_INLINE V all(double x) { return hn::Set(Tag(), x); }

/// The logarithm of 0 is only ever multiplied by that of 1, so it is taken as 0.
HWY_INLINE V log_of(V x) {
  return hn::Log(Tag(), hn::IfThenElse(x < all(std::numeric_limits<double>::min()), all(1), x));
}

HWY_INLINE V square(Pair z) { return hn::MulAdd(z.real, z.real, z.imaginary * z.imaginary); }

HWY_INLINE Pair times(Pair a, Pair b) {
  return {hn::MulSub(a.real, b.real, a.imaginary * b.imaginary), hn::MulAdd(a.real, b.imaginary, a.imaginary * b.real)};
}

HWY_INLINE V angle_of(Pair z) {
  const V x = hn::Abs(z.real);
  const V y = hn::Abs(z.imaginary);
  const V octant = hn::Atan(Tag(), hn::Min(x, y) / hn::Max(hn::Max(x, y), all(std::numeric_limits<double>::min())));
  const V quadrant = hn::IfThenElse(x < y, all(pi<double>() / 2) - octant, octant);
  return hn::CopySign(hn::IfThenElse(z.real < all(0), all(pi<double>()) - quadrant, quadrant), z.imaginary);
}

HWY_INLINE Pair log_of(Pair z, V modulus_sq) { return {all(0.5) * log_of(modulus_sq), angle_of(z)}; }

HWY_INLINE Result of_real(V z, V rest, const double* c) {
  const V log = log_of(hn::Abs(z));
  const V other = log_of(hn::Abs(rest));
  const auto negative = z < all(-1);
  const auto inverted = hn::Or(negative, z > all(2));
  const auto reflected = z > all(0.5);
  const V y = hn::IfThenElse(inverted, log - other, hn::Neg(hn::IfThenElse(reflected, log, other)));
  const V y_sq = y * y;
  const V fourth = y_sq * y_sq;
  V sum = hn::MulAdd(y_sq, all(c[7]), all(c[6]));
  for (int k = 4; k >= 0; k -= 2) sum = hn::MulAdd(sum, fourth, hn::MulAdd(y_sq, all(c[k + 1]), all(c[k])));
  const V series = hn::MulAdd(y_sq, hn::MulSub(y, sum, all(0.25)), y);
  const V zeta = all(zeta2<double>());
  const V half_square = all(0.5) * log * log;
  const V far = hn::IfThenElse(negative, hn::Neg(zeta), zeta + zeta) - half_square;
  return {hn::IfThenElse(inverted, far - series,
                         hn::IfThenElse(reflected, hn::NegMulAdd(log, other, zeta) - series, series)),
          hn::IfThenElse(inverted, hn::MulAdd(all(2), half_square, all(4)),
                         hn::IfThenElse(reflected, all(3) + hn::Abs(other), all(2))),
          other};
}

template <bool kBlochWigner>
HWY_INLINE Result of_complex(Pair z, Pair rest, const double* c) {
  const V z_sq = square(z);
  const V rest_sq = square(rest);
  const Pair log = log_of(z, z_sq);
  const Pair other = log_of(rest, rest_sq);
  const Pair of_minus{log.real, log.imaginary - hn::CopySign(all(pi<double>()), z.imaginary)};
  const auto direct = hn::And(z.real <= all(0.5), z_sq <= all(1));
  const auto reflected = rest_sq <= all(1);
  const auto choose = [&](V a, V b, V d)
                          HWY_ATTR { return hn::IfThenElse(direct, a, hn::IfThenElse(reflected, b, d)); };
  const Pair y{choose(hn::Neg(other.real), hn::Neg(log.real), of_minus.real - other.real),
               choose(hn::Neg(other.imaginary), hn::Neg(log.imaginary), of_minus.imaginary - other.imaginary)};
  const Pair y_sq = times(y, y);
  const V trace = y_sq.real + y_sq.real;
  const V norm = square(y_sq);
  V linear = all(c[9]);
  V constant = all(c[8]);
  for (int k = 7; k >= 0; --k) {
    const V next = hn::MulAdd(trace, linear, constant);
    constant = hn::NegMulAdd(norm, linear, all(c[k]));
    linear = next;
  }
  const Pair inner = times(y, {hn::MulAdd(linear, y_sq.real, constant), linear * y_sq.imaginary});
  const Pair tail = times(y_sq, {inner.real - all(0.25), inner.imaginary});
  const Pair product = times(log, other);
  const Pair twice = times(of_minus, of_minus);
  const V size = hn::Abs(of_minus.real) + hn::Abs(of_minus.imaginary);
  const V roundings = choose(all(4), all(6) + hn::Abs(other.real), hn::MulAdd(size, size, all(8)));
  if constexpr (kBlochWigner) {
    const V series = y.imaginary + tail.imaginary;
    const V correction = other.imaginary * log.real;
    const V li2 = choose(series, hn::Neg(product.imaginary + series), hn::NegMulSub(all(0.5), twice.imaginary, series));
    const auto on_axis = z.imaginary == all(0);
    return {hn::IfThenZeroElse(on_axis, li2 + correction),
            hn::IfThenZeroElse(on_axis, hn::MulAdd(all(3), hn::Abs(correction), roundings + all(2))), other.real};
  } else {
    const V series = y.real + tail.real;
    const V zeta = all(zeta2<double>());
    return {choose(series, zeta - product.real - series, hn::NegMulSub(all(0.5), twice.real, zeta) - series), roundings,
            other.real};
  }
}

}  // namespace decayscan::loops::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
#endif
