#include "emission/dalitz.hpp"

#include "decayscan/kernels/spin_sum.hpp"

namespace decayscan::emission {
namespace {

/// The closed forms cancel like velocity^4; from here on they lose fewer than three digits.
constexpr double series_velocity = 0.7;

/// The integrals of Q / t^p and Q^2 / t^p, for p from 1.
template <Real T>
struct PoleMoments {
  std::array<Estimate<T>, 2> linear;
  std::array<Estimate<T>, 4> quadratic;
};

template <Real T>
PoleMoments<T> closed_moments(const Side<T>& side, const T& width) {
  const T sum = side.low + side.high;
  const T product = side.low * side.high;
  const T& log_ratio = side.log_ratio;
  const T product_log = product == 0 ? product : product * log_ratio;
  const Estimate<T> second = rounded<T>(width * (sum * sum + 8 * product) / 3) - rounded<T>(2 * sum * product_log);
  return {{rounded<T>(width * sum / 2) - rounded(product_log), rounded<T>(sum * log_ratio) - rounded<T>(2 * width)},
          {rounded<T>(width * sum * sum * sum / 12 + product * product_log) - rounded<T>(5 * width * sum * product / 6),
           second, rounded<T>((sum * sum + 2 * product) * log_ratio) - rounded<T>(3 * sum * width),
           T(1 / product) * second}};
}

/// Series in the velocity, with positive terms only.
template <Real T>
PoleMoments<T> series_moments(const Side<T>& side, const T& width) {
  const T& v = side.velocity;
  const T v_sq = v * v;
  const T negligible = epsilon<T>() / 64;
  std::array<T, 2> linear{};
  std::array<T, 3> quadratic{};
  T power = 1;
  for (int k = 0; power > negligible; ++k, power *= v_sq) {
    const int odd = 2 * k + 1;
    const T term = power / (odd * (odd + 2) * (odd + 4));
    linear[0] += (odd + 4) * term;
    linear[1] += odd * (odd + 4) * term;
    quadratic[0] += term;
    quadratic[1] += odd * term;
    quadratic[2] += odd * (k + 1) * term;
  }
  const T width_sq = width * width;
  const Estimate<T> second = rounded<T>(2 * width_sq * width * v_sq * quadratic[1]);
  return {{rounded<T>(width_sq * v * linear[0]), rounded<T>(2 * width * v_sq * linear[1])},
          {rounded<T>(width_sq * width_sq * v * quadratic[0]), second,
           rounded<T>(4 * width_sq * v_sq * v * quadratic[2]), T(1 / (side.low * side.high)) * second}};
}

template <Real T>
PoleMoments<T> pole_moments(const Side<T>& side, const T& width) {
  return side.velocity < series_velocity ? series_moments(side, width) : closed_moments(side, width);
}

/// Partial fractions: multiplying by t + u = 1 makes each element the sum of its two predecessors.
template <Real T, std::size_t N>
std::array<std::array<Estimate<T>, N + 1>, N + 1> mixed_moments(const std::array<Estimate<T>, N>& in_t,
                                                                const std::array<Estimate<T>, N>& in_u) {
  std::array<std::array<Estimate<T>, N + 1>, N + 1> table{};
  for (std::size_t p = 1; p <= N; ++p) {
    table[p][0] = in_t[p - 1];
    table[0][p] = in_u[p - 1];
  }
  for (std::size_t a = 1; a <= N; ++a) {
    for (std::size_t b = 1; b <= N; ++b) table[a][b] = table[a - 1][b] + table[a][b - 1];
  }
  return table;
}

}  // namespace

template <Real T>
Dalitz<T>::Dalitz(const Masses<T>& mass) {
  using std::log1p;
  using std::sqrt;
  const ThresholdFactors<T> factor(mass);
  const T parent_sq = mass[0] * mass[0];
  width = sqrt(factor.pair_plus / parent_sq * (factor.pair_minus / parent_sq));
  for (std::size_t i = 0; i < 2; ++i) {
    const T& own = mass[1 + i];
    const T& other = mass[2 - i];
    const T sum = ((mass[0] - other) * (mass[0] + other) + own * own) / parent_sq;
    const T high = (sum + width) / 2;
    const T low = own * own / parent_sq / high;
    const T log_ratio = low == 0 ? std::numeric_limits<T>::infinity() : log1p(width / low);
    side[i] = {low, high, width / sum, log_ratio};
  }
}

template <Real T>
Moments<T>::Moments(const Dalitz<T>& dalitz) {
  const PoleMoments<T> in_t = pole_moments(dalitz.side[0], dalitz.width);
  const PoleMoments<T> in_u = pole_moments(dalitz.side[1], dalitz.width);
  linear = mixed_moments(in_t.linear, in_u.linear);
  quadratic = mixed_moments(in_t.quadratic, in_u.quadratic);
}

#define DECAYSCAN_INSTANTIATE(T) \
  template struct Dalitz<T>;     \
  template struct Moments<T>;
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::emission
