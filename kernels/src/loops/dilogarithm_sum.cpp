// Highway compiles this file once for each instruction set, by including it again.
#include "loops/dilogarithm_sum.hpp"

#ifdef DECAYSCAN_HAS_HIGHWAY

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "loops/dilogarithm_sum.cpp"
#include <hwy/foreach_target.h>

#include "loops/vector/dilogarithm.hpp"

HWY_BEFORE_NAMESPACE();
namespace decayscan::loops::HWY_NAMESPACE {

#ifdef DECAYSCAN_TARGET_HAS_VECTORS

template <DilogarithmKind kKind>
Estimate<double> sum_of_kind(const DilogarithmArguments<double>& a) {
  const Tag tag;
  const double* c = dilogarithm_coefficients<double>().data();
  const V signs = hn::OddEven(all(-1), all(1));
  V sum = all(0);
  V roundings = all(0);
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
    sum = hn::MulAdd(signs, term.value + poison, sum);
    roundings = roundings + hn::IfThenElseZero(hn::FirstN(tag, a.count - k), term.roundings);
  }
  return {hn::GetLane(hn::SumOfLanes(tag, sum)), eps<double> * hn::GetLane(hn::SumOfLanes(tag, roundings))};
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
