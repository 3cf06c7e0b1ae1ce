#include "emission/soft.hpp"

#include <algorithm>

#include "loops/dilogarithm.hpp"

namespace decayscan::emission {
namespace {

/// The closed forms cancel like velocity^3; from here on they lose about two digits.
constexpr double slow_velocity = 0.4;

/// Above this velocity the recurrence of the logarithm's moments runs upwards. Its error then grows more slowly than
/// the powers of `slow_velocity` fall.
constexpr double upward_velocity = 0.6;

/// Enough for powers of `upward_velocity` to fall below the rounding.
template <Real T>
using Series = std::array<T, 3 * std::numeric_limits<T>::digits / 2>;

/// The length of a series in powers of `ratio`, with a margin for its polynomial factors.
template <Real T>
std::size_t series_length(const T& ratio) {
  return 6 + static_cast<std::size_t>(std::log(epsilon<T>()) / std::log(magnitude(ratio)));
}

/// The integral of c^m over [-1, 1].
template <Real T>
const Series<T>& power_moments() {
  static const Series<T> moments = [] {
    Series<T> result{};
    for (std::size_t m = 0; m < result.size(); m += 2) result[m] = T(2) / (m + 1);
    return result;
  }();
  return moments;
}

/// The integrals of c^m ln(1 - v c) over [-1, 1] for m < count, with v the side's velocity. By parts they follow from
/// D_m, the integral of (c^m - 1) / (1 - v c), which stays finite at v = 1 and obeys a first-order recurrence.
template <Real T>
Series<T> log_moments(const Side<T>& side, std::size_t count) {
  using std::log;
  const T& v = side.velocity;
  const Series<T>& power = power_moments<T>();
  const T end_point = side.low == 0 ? T(0) : 2 * side.low * side.log_ratio / ((side.low + side.high) * v);
  Series<T> result{};
  if (v > upward_velocity) {
    const T inverse = 1 / v;
    T d = 0;
    for (std::size_t m = 0; m < count; ++m) {
      result[m] = d - power[m] + end_point;
      d = result[m] * inverse;
    }
  } else {
    T d = 0;
    for (std::size_t m = std::max(count, series_length(v)); m-- > 0;) {
      result[m] = v * d;
      d = result[m] + power[m] - end_point;
    }
  }
  const T forward = 2 * log(1 + v);
  for (std::size_t m = 0; m < count; ++m) result[m] = (m % 2 == 0 ? result[m] + forward : result[m]) / (m + 1);
  return result;
}

/// The integrals of L / t, Q L / t and Q L / t^2 for a slow daughter.
template <Real T>
struct SlowSide {
  Estimate<T> single_pole, damped_single_pole, damped_double_pole;
};

/// With t = mean (1 - v c), L is a constant plus 3/2 ln(1 - c^2) - ln(1 - v c) - ln(1 + v' c). Only the poles are
/// expanded in v, so the other daughter may have any velocity v'.
template <Real T>
SlowSide<T> slow_side(const Dalitz<T>& dalitz, std::size_t side, const T& lambda) {
  using std::log;
  const Side<T>& own = dalitz.side[side];
  const Side<T>& other = dalitz.side[1 - side];
  const T& v = own.velocity;
  const std::size_t count = series_length(v) + 2;
  static const Series<T> edge = log_moments<T>({0, 1, 1, 0}, Series<T>{}.size());
  const Series<T> own_log = log_moments(own, count);
  const Series<T> other_log = log_moments(other, count);
  const T constant = log(v * other.velocity / (2 * lambda));

  Series<T> moment{};
  for (std::size_t m = 0; m < count; ++m) {
    moment[m] = m % 2 == 0 ? constant * power_moments<T>()[m] + 3 * edge[m] - own_log[m] - other_log[m]
                           : other_log[m] - own_log[m];
  }
  std::array<T, 3> sum{};
  for (std::size_t m = count - 2; m-- > 0;) {
    const T damped = moment[m] - moment[m + 2];
    sum = {sum[0] * v + moment[m], sum[1] * v + damped, sum[2] * v + (m + 1) * damped};
  }
  const double error = rounded<T>(2 * (magnitude(constant) + 4)).error;
  const T half = dalitz.width / 2;
  return {v * Estimate<T>{sum[0], error}, T(half * half * v) * Estimate<T>{sum[1], error},
          T(half * v * v) * Estimate<T>{sum[2], error}};
}

/// ln(x) for an x that is good to a few roundings.
template <Real T>
Estimate<T> rounded_log(const T& x) {
  using std::log;
  const T value = log(x);
  return {value, epsilon<T>() * (16 + 4 * magnitude(value))};
}

/// low ln(high / low), which vanishes with the mass.
template <Real T>
Estimate<T> mass_term(const Side<T>& side) {
  return side.low == 0 ? Estimate<T>{} : rounded<T>(side.low * side.log_ratio);
}

}  // namespace

template <Real T>
Estimate<T> soft_integral(const Dalitz<T>& dalitz, const T& lambda) {
  const auto& [first, second] = dalitz.side;
  const T& width = dalitz.width;
  return width * rounded_log<T>(width * width / (lambda * first.high * second.high)) - rounded(width) -
         mass_term(first) - mass_term(second);
}

template <Real T>
Estimate<T> soft_single_pole(const Dalitz<T>& dalitz, std::size_t side, const T& lambda) {
  const Side<T>& own = dalitz.side[side];
  if (own.velocity < slow_velocity) return slow_side(dalitz, side, lambda).single_pole;
  const Side<T>& other = dalitz.side[1 - side];
  const T& width = dalitz.width;
  const auto dilogarithm = [](const T& x, const T& one_minus_x) {
    const Estimate<T> result = loops::dilogarithm(x, one_minus_x);
    return rounded(result.value) + Estimate<T>{0, 4 * result.error};  // one_minus_x carries a few roundings too
  };
  return own.log_ratio * rounded_log<T>(width * width / (lambda * own.high)) -
         rounded<T>(own.log_ratio * own.log_ratio / 4) - T(3) * dilogarithm(width / own.high, own.low / own.high) +
         dilogarithm(own.high, other.low) - dilogarithm(own.low, other.high);
}

template <Real T>
Estimate<T> soft_double_pole(const Dalitz<T>& dalitz, std::size_t side, const T& lambda) {
  using std::sqrt;
  const Side<T>& own = dalitz.side[side];
  const Side<T>& other = dalitz.side[1 - side];
  const T& width = dalitz.width;
  const T mass_sq = own.low * own.high;
  const T range = width / mass_sq;
  const T ratio = width / own.high;
  return range * rounded_log<T>(sqrt(mass_sq) * ratio * ratio / (lambda * other.high)) - rounded(range) -
         T(1 / own.high) * (rounded<T>((1 + other.low) * own.log_ratio) + mass_term(other));
}

template <Real T>
Estimate<T> soft_dipole(const Dalitz<T>& dalitz, std::size_t neutral, const T& lambda) {
  if (neutral != 0) {
    const std::size_t side = 2 - neutral;
    const Side<T>& own = dalitz.side[side];
    if (own.velocity < slow_velocity) return slow_side(dalitz, side, lambda).damped_double_pole;
    return T(own.low + own.high) * soft_single_pole(dalitz, side, lambda) - soft_integral(dalitz, lambda) -
           T(own.low * own.high) * soft_double_pole(dalitz, side, lambda);
  }
  const auto& [first, second] = dalitz.side;
  const bool slow = std::max(first.velocity, second.velocity) < slow_velocity;
  const T momentum_product = first.low * second.low + first.high * second.high;  // 2 p1.p2
  const auto share = [&](std::size_t side) {
    if (slow) {
      const SlowSide<T> integrals = slow_side(dalitz, side, lambda);
      return integrals.damped_double_pole + T(2) * integrals.damped_single_pole;
    }
    const Side<T>& own = dalitz.side[side];
    return momentum_product * soft_single_pole(dalitz, side, lambda) -
           T(own.low * own.high) * soft_double_pole(dalitz, side, lambda);
  };
  return share(0) + share(1);
}

#define DECAYSCAN_INSTANTIATE(T)                                                  \
  template Estimate<T> soft_integral(const Dalitz<T>&, const T&);                 \
  template Estimate<T> soft_single_pole(const Dalitz<T>&, std::size_t, const T&); \
  template Estimate<T> soft_double_pole(const Dalitz<T>&, std::size_t, const T&); \
  template Estimate<T> soft_dipole(const Dalitz<T>&, std::size_t, const T&);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::emission
