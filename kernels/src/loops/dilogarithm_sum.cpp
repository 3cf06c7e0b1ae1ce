// dilogarithm.hpp without branches. Highway compiles this file once for each instruction set, by including it again.
#include "loops/dilogarithm_sum.hpp"

#ifdef DECAYSCAN_HAS_HIGHWAY

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "loops/dilogarithm_sum.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#if HWY_HAVE_FLOAT64 && !HWY_HAVE_SCALABLE && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128

using Tag = hn::CappedTag<double, 4>;
using V = hn::Vec<Tag>;

struct Result {
  V value, roundings;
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

HWY_INLINE Pair log_of(Pair z, V modulus_sq) {
  const V x = hn::Abs(z.real);
  const V y = hn::Abs(z.imaginary);
  const V octant = hn::Atan(Tag(), hn::Min(x, y) / hn::Max(hn::Max(x, y), all(std::numeric_limits<double>::min())));
  const V quadrant = hn::IfThenElse(x < y, all(pi<double>() / 2) - octant, octant);
  return {all(0.5) * log_of(modulus_sq),
          hn::CopySign(hn::IfThenElse(z.real < all(0), all(pi<double>()) - quadrant, quadrant), z.imaginary)};
}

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
                         hn::IfThenElse(reflected, all(3) + hn::Abs(other), all(2)))};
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
            hn::IfThenZeroElse(on_axis, hn::MulAdd(all(3), hn::Abs(correction), roundings + all(2)))};
  } else {
    const V series = y.real + tail.real;
    const V zeta = all(zeta2<double>());
    return {choose(series, zeta - product.real - series, hn::NegMulSub(all(0.5), twice.real, zeta) - series),
            roundings};
  }
}

template <DilogarithmKind kKind>
Estimate<double> sum_of_kind(const DilogarithmArguments<double>& a) {
  const Tag tag;
  const double* c = dilogarithm_coefficients<double>().data();
  const V signs = hn::OddEven(all(-1), all(1));
  Result sum{all(0), all(0)};
  for (std::size_t k = 0; k < a.count; k += hn::Lanes(tag)) {
    const auto load = [&](const DilogarithmArguments<double>::Column& column)
                          HWY_ATTR { return hn::LoadU(tag, &column[k]); };
    Result term;
    if constexpr (kKind == DilogarithmKind::real) {
      term = of_real(load(a.real), load(a.rest_real), c);
    } else {
      term = of_complex<kKind == DilogarithmKind::bloch_wigner>({load(a.real), load(a.imaginary)},
                                                                {load(a.rest_real), load(a.rest_imaginary)}, c);
    }
    // Highway's logarithm does not pass on a NaN or an infinity.
    const V poison = (load(a.real) + load(a.rest_real)) * all(0);
    sum = {hn::MulAdd(signs, term.value + poison, sum.value),
           sum.roundings + hn::IfThenElseZero(hn::FirstN(tag, a.count - k), term.roundings)};
  }
  return {hn::GetLane(hn::SumOfLanes(tag, sum.value)), eps<double> * hn::GetLane(hn::SumOfLanes(tag, sum.roundings))};
}

Estimate<double> vector_sum(DilogarithmKind kind, const DilogarithmArguments<double>& arguments) {
  if (kind == DilogarithmKind::real) return sum_of_kind<DilogarithmKind::real>(arguments);
  if (kind == DilogarithmKind::real_part) return sum_of_kind<DilogarithmKind::real_part>(arguments);
  return sum_of_kind<DilogarithmKind::bloch_wigner>(arguments);
}

#else

Estimate<double> vector_sum(DilogarithmKind kind, const DilogarithmArguments<double>& arguments) {
  return plain_alternating_sum(kind, arguments);
}

#endif

}  // namespace decayscan::loops::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace decayscan::loops {

HWY_EXPORT(vector_sum);

Estimate<double> alternating_sum(DilogarithmKind kind, DilogarithmArguments<double>& arguments) noexcept {
  if (arguments.count == 0) return {};
  for (const std::size_t k : {arguments.count, arguments.count + 1}) {
    arguments.real[k] = arguments.imaginary[k] = arguments.rest_imaginary[k] = 0;
    arguments.rest_real[k] = 1;
  }
  return HWY_DYNAMIC_DISPATCH(vector_sum)(kind, arguments);
}

}  // namespace decayscan::loops
#endif

#endif
