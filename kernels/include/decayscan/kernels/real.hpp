// The real types that the numerics are written for.
#pragma once

#include <bit>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <complex>
#include <cstdint>
#include <limits>

#ifdef DECAYSCAN_HAS_FLOAT128
#include <boost/multiprecision/float128.hpp>
#endif
#if !defined(DECAYSCAN_HAS_FLOAT128) || defined(DECAYSCAN_REFERENCE_REAL)
#include <boost/multiprecision/cpp_bin_float.hpp>
#endif

namespace decayscan {

#ifdef DECAYSCAN_HAS_FLOAT128
using Quad = boost::multiprecision::float128;
#else
using Quad = boost::multiprecision::cpp_bin_float_quad;
#endif

// Source files instantiate their templates through this list. The tests compile the same files once more with
// DECAYSCAN_REFERENCE_REAL, for a 60-digit type that quad is compared with.
#ifdef DECAYSCAN_REFERENCE_REAL
using Reference =
    boost::multiprecision::number<boost::multiprecision::cpp_bin_float<60>, boost::multiprecision::et_off>;
#define DECAYSCAN_FOR_EACH_REAL(X) X(Reference)
#else
#define DECAYSCAN_FOR_EACH_REAL(X) X(double) X(Quad)
#endif

template <class T>
concept Real = std::numeric_limits<T>::is_specialized && !std::numeric_limits<T>::is_integer;

template <Real T>
using Complex = std::complex<T>;

/// The spacing of T's numbers at 1. Errors need few digits, so they are doubles in every precision.
template <Real T>
double epsilon() noexcept {
  return std::ldexp(1.0, 1 - std::numeric_limits<T>::digits);
}

template <Real T>
T pi() noexcept {
  return boost::math::constants::pi<T>();
}

/// A cheap measure of size for error bounds.
template <Real T>
double magnitude(const T& x) noexcept {
  return std::fabs(static_cast<double>(x));
}

template <Real T>
bool is_zero(const T& x) noexcept {
  return x == 0;
}

#if defined(DECAYSCAN_HAS_FLOAT128) && defined(__SIZEOF_INT128__)
// These read the bits, since a conversion or a comparison would be a call into the software arithmetic.

inline bool is_zero(const Quad& x) noexcept { return std::bit_cast<__uint128_t>(x.backend().value()) << 1U == 0; }

/// Rounded towards zero.
inline double magnitude(const Quad& x) noexcept {
  constexpr std::uint64_t kRebias = 16383 - 1023;
  const auto bits = std::bit_cast<__uint128_t>(x.backend().value()) << 1U;
  if (bits == 0) return 0;
  if (static_cast<std::uint64_t>(bits >> 113U) - kRebias - 1 >= 2046) return std::fabs(static_cast<double>(x));
  return std::bit_cast<double>(static_cast<std::uint64_t>(bits >> 61U) - (kRebias << 52U));
}
#endif

template <Real T>
bool is_zero(const Complex<T>& z) noexcept {
  return is_zero(z.real()) && is_zero(z.imag());
}

/// Between the modulus and sqrt(2) times the modulus.
template <Real T>
double magnitude(const Complex<T>& z) noexcept {
  return magnitude(z.real()) + magnitude(z.imag());
}

/// A value with an estimate, from above, of its absolute error.
template <class V>
struct Estimate {
  V value{};
  double error = 0;
};

/// Källén function of three masses, in factored form so that it keeps its digits at threshold.
template <Real T>
T kallen(const T& m0, const T& m1, const T& m2) noexcept {
  const T& heavy = m1 < m2 ? m2 : m1;
  const T& light = m1 < m2 ? m1 : m2;
  return (m0 - heavy - light) * (m0 - heavy + light) * (m0 + heavy - light) * (m0 + heavy + light);
}

}  // namespace decayscan
