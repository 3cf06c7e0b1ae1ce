// The dilogarithms of one C0, gathered so that vector instructions can take several at once.
#pragma once

#include "loops/dilogarithm.hpp"

namespace decayscan::loops {

/// Up to 12 arguments z with their 1 - z. The sums below give them alternating signs, starting with plus.
template <Real T>
struct DilogarithmArguments {
  /// With room for a whole vector at the end.
  using Column = std::array<T, 16>;

  void add(const T& z, const T& one_minus_z) noexcept {
    real[count] = z;
    rest_real[count++] = one_minus_z;
  }

  /// The smaller of the two gives both imaginary parts, so that rounding cannot put them on different sides of a cut.
  void add(const Complex<T>& z, const Complex<T>& one_minus_z) noexcept {
    const T part = z.real() < 0.5 ? z.imag() : T(-one_minus_z.imag());
    imaginary[count] = part;
    rest_imaginary[count] = -part;
    add(z.real(), one_minus_z.real());
  }

  std::size_t count = 0;
  Column real, imaginary, rest_real, rest_imaginary;
};

enum class DilogarithmKind : std::uint8_t {
  /// Re Li2(z) for a real z.
  real,
  /// The same for a complex z.
  real_part,
  /// Im Li2(z) + arg(1 - z) ln|z|, which has no cut.
  bloch_wigner
};

template <Real T>
Estimate<T> dilogarithm_of_kind(DilogarithmKind kind, const DilogarithmArguments<T>& a, std::size_t k) noexcept {
  if (kind == DilogarithmKind::real) return dilogarithm(a.real[k], a.rest_real[k]);
  const Complex<T> z{a.real[k], a.imaginary[k]};
  const Complex<T> rest{a.rest_real[k], a.rest_imaginary[k]};
  if (kind == DilogarithmKind::bloch_wigner && z.imag() == 0) return {};
  const Integral<T> li2 = dilogarithm(z, rest);
  if (kind == DilogarithmKind::real_part) return {li2.value.real(), 0.75 * li2.error};
  const T correction = angle(rest.imag(), rest.real()) * ln(modulus_sq(z)) / 2;
  return {li2.value.imag() + correction, li2.error + eps<T> * (2 + 2 * magnitude(correction))};
}

template <Real T>
Estimate<T> plain_alternating_sum(DilogarithmKind kind, const DilogarithmArguments<T>& arguments) noexcept {
  Estimate<T> sum;
  for (std::size_t k = 0; k < arguments.count; k += 2) {
    const Estimate<T> first = dilogarithm_of_kind(kind, arguments, k);
    const Estimate<T> second = dilogarithm_of_kind(kind, arguments, k + 1);
    sum = {sum.value + (first.value - second.value), sum.error + first.error + second.error};
  }
  return sum;
}

template <Real T>
Estimate<T> alternating_sum(DilogarithmKind kind, DilogarithmArguments<T>& arguments) noexcept {
  return plain_alternating_sum(kind, arguments);
}

#ifdef DECAYSCAN_HAS_HIGHWAY
/// With the widest vectors that the processor has. It pads the arguments.
Estimate<double> alternating_sum(DilogarithmKind kind, DilogarithmArguments<double>& arguments) noexcept;
#endif

}  // namespace decayscan::loops
