#include "loops/elementary.hpp"

namespace decayscan::loops {
namespace {

/// The arctangent is tabulated at multiples of 1 / angle_steps.
constexpr int angle_steps = 64;

template <Real T>
auto make_arctangents() noexcept {
  using std::atan;
  std::array<T, angle_steps + 1> table{};
  for (int k = 0; k <= angle_steps; ++k) table[k] = atan(T(k) / angle_steps);
  return table;
}

#ifdef DECAYSCAN_HAS_FIXED_POINT

constexpr Fixed::Bits fixed_one = Fixed::Bits{1} << Fixed::fraction_bits;

/// ln(1 + y) / y
Fixed logarithm_series(Fixed y, int terms) noexcept {
  static const auto reciprocal = [] {
    std::array<Fixed, 128> table{};
    for (std::size_t k = 1; k < table.size(); ++k) table[k] = Fixed::from_bits(fixed_one / k);
    return table;
  }();
  Fixed sum = reciprocal[terms];
  for (int k = terms - 1; k > 0; --k) sum = reciprocal[k] - y * sum;
  return sum;
}

/// For mantissas near k / 256, from 3/4 to 3/2: a factor / 2048 that brings them close to 1, and minus its logarithm.
struct LogarithmTable {
  static constexpr int first = 192;
  std::array<int, first + 1> factor{};
  std::array<Fixed, first + 1> log{};
  Fixed ln2 = minus_log(1024);

  LogarithmTable() noexcept {
    for (int k = 0; k <= first; ++k) {
      factor[k] = (2 * 256 * 2048 / (first + k) + 1) / 2;
      log[k] = minus_log(factor[k]);
    }
  }

  static Fixed minus_log(int numerator) noexcept {
    const Fixed y = Fixed::from_bits(fixed_one / 2048 * (numerator - 2048));
    return Fixed::from_bits(0) - y * logarithm_series(y, 127);
  }
};

#endif

}  // namespace

template <Real T>
T angle(const T& y, const T& x) noexcept {
  static const auto arctangent = make_arctangents<T>();
  const T rise = std::min(absolute(x), absolute(y));
  const T run = std::max(absolute(x), absolute(y));
  const double steps = angle_steps * magnitude(rise) / magnitude(run);
  if (!(steps <= angle_steps) || std::isnan(magnitude(y))) {
    using std::atan2;
    return atan2(y, x);
  }
  const auto k = static_cast<std::size_t>(2 * steps + 1) / 2;
  const T nearest = static_cast<double>(k) / angle_steps;
  const T rest = (rise - nearest * run) / (run + nearest * rise);
  const T first_octant = arctangent[k] + rest * odd_series<T>(-rest * rest, 1, digits<T> / 14 + 1);
  const std::size_t octant = (absolute(x) < absolute(y) ? 1 : 0) + (x < 0 ? 2 : 0);
  const std::array<double, 4> half_turns{0, 0.5, 1, 0.5};
  const std::array<T, 4> turned{first_octant, -first_octant, -first_octant, first_octant};
  return with_sign_of(T(half_turns[octant]) * pi<T>() + turned[octant], y);
}

#ifdef DECAYSCAN_HAS_FIXED_POINT

Quad ln(const Quad& x) noexcept {
  static const LogarithmTable table;
  const Fixed::Parts parts(x);
  if (!parts.normal()) return log(absolute(x));
  // The mantissa between 3/4 and 3/2, in units of 2^-113.
  const bool halve = (parts.mantissa >> 111) == 3;
  const auto mantissa = static_cast<Fixed::Bits>(halve ? parts.mantissa : 2 * parts.mantissa);
  const int exponent = parts.exponent + (halve ? 1 : 0);
  const int k = (static_cast<int>(mantissa >> 104) + 1) / 2;
  const Fixed y = Fixed::from_bits(mantissa * table.factor[k - LogarithmTable::first] - fixed_one);
  const Fixed series = logarithm_series(y, 14);
  if (exponent == 0 && std::abs(k - 256) <= 8) {
    // Close to 1, fixed point would not give the logarithm its relative accuracy.
    return Quad(table.log[k - LogarithmTable::first]) + Quad(y) * Quad(series);
  }
  const Fixed log = table.log[k - LogarithmTable::first] + y * series;
  const int shift = std::bit_width(static_cast<unsigned>(std::abs(exponent)));
  return Fixed::from_bits((log.bits() >> shift) + exponent * (table.ln2.bits() >> shift)).scaled(shift);
}

#endif

#define DECAYSCAN_INSTANTIATE(T) template T angle(const T&, const T&) noexcept;
DECAYSCAN_FOR_EACH_WORKING_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
