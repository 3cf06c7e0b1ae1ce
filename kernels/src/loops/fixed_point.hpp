// Where Quad is emulated in software, a sum or a product costs some 25 ns. Series whose terms are of order 1 run ten
// times faster in 128-bit integers.
#pragma once

#include <bit>
#include <cstdint>

#include "decayscan/kernels/real.hpp"

namespace decayscan::loops {

template <Real T>
struct SeriesType {
  using Type = T;
};

/// The type in which to sum a series whose variable, coefficients and partial sums are below 8 in size.
template <Real T>
using Series = typename SeriesType<T>::Type;

#if defined(DECAYSCAN_HAS_FLOAT128) && defined(__SIZEOF_INT128__) && !defined(DECAYSCAN_REFERENCE_REAL)
#define DECAYSCAN_HAS_FIXED_POINT

/// A number between -8 and 8 with an absolute precision of 2^-120.
class Fixed {
 public:
  using Bits = __int128_t;
  static constexpr int fraction_bits = 124;

  Fixed() = default;
  static Fixed from_bits(Bits bits) noexcept { return std::bit_cast<Fixed>(bits); }
  [[nodiscard]] Bits bits() const noexcept { return bits_; }

  explicit Fixed(const Quad& x) noexcept {
    const Parts parts(x);
    const int shift = 3 - parts.exponent;
    const auto size = static_cast<Bits>(shift > 0 && shift < 128 ? (parts.mantissa << 15) >> shift : 0);
    bits_ = parts.negative ? -size : size;
  }

  explicit operator Quad() const noexcept { return scaled(0); }

  /// This number times 2^exponent.
  [[nodiscard]] Quad scaled(int exponent) const noexcept {
    if (bits_ == 0) return 0;
    const auto size = static_cast<Unsigned>(bits_ < 0 ? -bits_ : bits_);
    const auto high = static_cast<std::uint64_t>(size >> 64);
    const int zeros = high != 0 ? std::countl_zero(high) : 64 + std::countl_zero(static_cast<std::uint64_t>(size));
    // The leading bit of the rounded mantissa, and a carry from it, add to the exponent field.
    const Unsigned mantissa = (((size << zeros) >> 14) + 1) >> 1;
    const Unsigned field = static_cast<Unsigned>(bias + exponent + 2 - zeros) << mantissa_bits;
    return std::bit_cast<Storage>((static_cast<Unsigned>(bits_ < 0) << 127) | (field + mantissa));
  }

  Fixed operator+(Fixed other) const noexcept { return from_bits(bits_ + other.bits_); }
  Fixed operator-(Fixed other) const noexcept { return from_bits(bits_ - other.bits_); }
  Fixed operator*(Fixed other) const noexcept {
    const Bits high = static_cast<std::int64_t>(bits_ >> 64);
    const Bits other_high = static_cast<std::int64_t>(other.bits_ >> 64);
    const Bits low = static_cast<std::uint64_t>(bits_);
    const Bits other_low = static_cast<std::uint64_t>(other.bits_);
    return from_bits(16 * (high * other_high) + ((high * other_low) >> 60) + ((low * other_high) >> 60));
  }

 private:
  using Unsigned = __uint128_t;
  using Storage = boost::multiprecision::float128_type;
  static constexpr int mantissa_bits = 112;
  static constexpr int bias = 16383;

 public:
  /// A normal number is plus or minus mantissa 2^(exponent - 112).
  struct Parts {
    Unsigned mantissa;
    int exponent;
    bool negative;

    explicit Parts(const Quad& x) noexcept {
      const auto raw = std::bit_cast<Unsigned>(x.backend().value());
      constexpr Unsigned leading = Unsigned{1} << mantissa_bits;
      mantissa = (raw & (leading - 1)) | leading;
      exponent = static_cast<int>((raw >> mantissa_bits) & (2 * bias + 1)) - bias;
      negative = (raw >> 127) != 0;
    }

    [[nodiscard]] bool normal() const noexcept { return exponent > -bias && exponent <= bias; }
  };

 private:
  Bits bits_;
};

template <>
struct SeriesType<Quad> {
  using Type = Fixed;
};

#endif

}  // namespace decayscan::loops
