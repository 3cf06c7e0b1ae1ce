// Moments of 1/D and ln D follow from the Cauchy integrals g_n(r) of t^n / (r - t) at the zeros r of D. They obey
// g_(n+1) = r g_n - 1/(n+1), which is stable for a zero near the edge; a distant zero gets a series in 1/(2r - 1).
#include "loops/edge.hpp"

#include <optional>

namespace decayscan::loops {
namespace {

/// The |2r - 1| beyond which a zero is distant. A wider type can spare more digits, and its series are longer.
template <Real T>
constexpr int distant = digits<T> / 13;

template <Real T>
using Moments = std::array<Estimate<T>, 4>;

/// Moments in t from those in z = 2t - 1.
template <Real T>
Moments<T> from_centred(const T& z0, const T& z1, const T& z2, const T& z3, double roundings) noexcept {
  const double error = roundings * eps<T> * magnitude(z0);
  return {{{z0, error},
           {(z0 + z1) / 2, error / 2},
           {(z0 + 2 * z1 + z2) / 4, error / 3},
           {(z0 + 3 * (z1 + z2) + z3) / 8, error / 4}}};
}

/// The sum of x^k / (5 + 2k), for the x of a distant zero. In double, a branch on the number of terms would cost more
/// than all of them.
template <Real T>
T distant_series(const T& x) noexcept {
  if constexpr (std::is_same_v<T, double>) {
    static_assert(distant<T> == 4);
    const T square = x * x;
    const T fourth = square * square;
    const auto four_from = [&](int k) {
      return (1.0 / (5 + 2 * k) + x * (1.0 / (7 + 2 * k))) + square * (1.0 / (9 + 2 * k) + x * (1.0 / (11 + 2 * k)));
    };
    return four_from(0) + fourth * (four_from(4) + fourth * (four_from(8) + fourth * (1.0 / 29 + x * (1.0 / 31))));
  } else {
    return odd_series(x, 5, terms_for<T>(magnitude(x)));
  }
}

/// Principal values of the Cauchy integrals at a real zero.
template <Real T>
Moments<T> cauchy(const Place<T>& zero) noexcept {
  const auto& reciprocal = reciprocals<T>();
  const double size = magnitude(zero.t);
  if (size == unbounded) return {};
  const T centred = zero.t - zero.rest;
  if (absolute(centred) > distant<T>) {
    const T s = 1 / centred;
    const T s_sq = s * s;
    const T sum = s_sq * distant_series(s_sq);
    const T z2 = 2 * s * (reciprocal[3] + sum);
    const T z1 = s * z2;
    return from_centred<T>(s * (2 + z1), z1, z2, 2 * sum, 3);
  }
  Moments<T> g;
  if (size == 0) return {{{-std::numeric_limits<T>::infinity(), unbounded}, {-1}, {-reciprocal[2]}, {-reciprocal[3]}}};
  g[0].value = ln(zero.t / zero.rest);
  g[0].error = eps<T> * (2 + magnitude(g[0].value));
  for (std::size_t n = 1; n < 4; ++n) {
    const T product = zero.t * g[n - 1].value;
    g[n] = {product - reciprocal[n], size * g[n - 1].error + eps<T> * (magnitude(product) + 0.5)};
  }
  return g;
}

/// Real and imaginary parts of the Cauchy integrals at the upper of two complex zeros; root = sqrt(-kallen).
template <Real T>
std::array<Moments<T>, 2> conjugate_cauchy(const Edge<T>& edge, const T& root) noexcept {
  const auto& reciprocal = reciprocals<T>();
  const T scale = 1 / (2 * edge.p_sq);
  const T x = -edge.start_slope * scale;
  const T y = root * scale;
  const double x_size = magnitude(x);
  const double y_size = magnitude(y);
  Moments<T> re;
  Moments<T> im;
  re[0].value = ln(edge.start / edge.end) / 2;
  im[0].value = -angle(root, edge.mixed);
  re[0].error = eps<T> * (0.5 + magnitude(re[0].value));
  im[0].error = 2 * eps<T> * magnitude(im[0].value);
  for (std::size_t n = 1; n < 4; ++n) {
    const double re_error = re[n - 1].error + eps<T> * magnitude(re[n - 1].value);
    const double im_error = im[n - 1].error + eps<T> * magnitude(im[n - 1].value);
    re[n] = {x * re[n - 1].value - y * im[n - 1].value - reciprocal[n],
             x_size * re_error + y_size * im_error + eps<T> / 2};
    im[n] = {x * im[n - 1].value + y * re[n - 1].value, x_size * im_error + y_size * re_error};
  }
  return {re, im};
}

/// The moments of 1/D from its Taylor series about the middle, if both zeros are distant.
template <Real T>
std::optional<Moments<T>> smooth_inverse_moments(const Edge<T>& edge) noexcept {
  // D = middle (1 - sum z + product z^2), where sum and product are those of 1/(2r - 1) over the zeros.
  const T four_middle = edge.start + edge.end + edge.mixed;
  constexpr int bound = distant<T>;
  const T curvature = bound * bound * edge.p_sq;
  const T tilt = edge.end_slope - edge.start_slope;
  if (!(absolute(curvature) < four_middle && bound * absolute(tilt) < four_middle + curvature)) return std::nullopt;

  using S = Series<T>;
  const auto& reciprocal = reciprocals<T, S>();
  const T scale = 1 / four_middle;
  const T sum = tilt * scale;
  const T product = edge.p_sq * scale;
  // Even and odd coefficients each obey a recurrence of their own, in the squares of 1/(2r - 1).
  const T sum_of_squares = sum * sum - 2 * product;
  const T product_sq = product * product;
  const double half_sum = magnitude(sum_of_squares) / 2;
  const double product_size = magnitude(product_sq);
  const double ratio = half_sum + std::sqrt(std::fabs(half_sum * half_sum - product_size));
  const std::array<S, 2> recurrence{S(sum_of_squares), S(product_sq)};
  S previous{};
  S current = reciprocal[1];
  S third = reciprocal[3];
  S fifth = reciprocal[5];
  for (std::size_t k = 1, terms = terms_for<T>(ratio); k <= terms; ++k) {
    const S term = recurrence[0] * current - recurrence[1] * previous;
    previous = current;
    current = term;
    third = third + term * reciprocal[2 * k + 3];
    fifth = fifth + term * reciprocal[2 * k + 5];
  }
  const T z3 = sum * T(fifth);
  const T z2 = T(third) + product * T(fifth);
  const T z1 = sum * z2 - product * z3;
  const T z0 = 1 + sum * z1 - product * z2;
  const T norm = 4 * scale;
  return from_centred<T>(norm * z0, norm * z1, norm * z2, norm * z3, 3);
}

/// The principal value of the integral of 1/D for real zeros; root = sqrt(kallen).
template <Real T>
T principal_inverse(const Edge<T>& edge, const T& root) noexcept {
  if (root == 0) return edge.mixed > 0 ? 2 / edge.mixed : std::numeric_limits<T>::quiet_NaN();
  const T mixed = absolute(edge.mixed);
  const T result = ln1p(std::min(mixed, root) * (mixed + root) / (2 * absolute(edge.start * edge.end))) / root;
  return edge.mixed < 0 ? -result : result;
}

template <Real T>
std::array<Integral<T>, 4> real_inverse_moments(const Edge<T>& edge) noexcept {
  const auto& reciprocal = reciprocals<T>();
  const T root = square_root(edge.kallen);
  const auto zeros = real_zeros(edge, root);
  const std::size_t smaller = edge.start_slope < 0 ? 0 : 1;
  const T& near = zeros[smaller].t;

  // t^(n+1) / D = near t^n / D + t^n / (p_sq (t - far))
  Moments<T> step;
  if (edge.p_sq == 0) {
    for (std::size_t n = 0; n < 3; ++n) step[n].value = reciprocal[n + 1] / edge.start_slope;
  } else {
    const T scale = -1 / edge.p_sq;
    const double size = magnitude(scale);
    step = cauchy(zeros[1 - smaller]);
    for (std::size_t n = 0; n < 3; ++n) step[n] = {scale * step[n].value, size * step[n].error};
  }
  std::array<Integral<T>, 4> result;
  result[0] = edge.start == 0 ? divergent<T>() : rounded(principal_inverse(edge, root));
  result[0].error *= 2;
  const double near_size = magnitude(near);
  for (std::size_t n = 0; n < 3; ++n) {
    result[n + 1] = {step[n].value, step[n].error + 2 * eps<T> * magnitude(step[n].value)};
    if (near_size == 0) continue;
    const T product = near * result[n].value.real();
    result[n + 1].value += product;
    result[n + 1].error += near_size * result[n].error + 2 * eps<T> * magnitude(product);
  }
  for (const auto& zero : zeros) {
    if (!(zero.t > 0 && zero.rest > 0) || magnitude(zero.t) == unbounded) continue;
    T residue = pi<T>() / root;
    for (std::size_t n = 0; n < 4; ++n, residue *= zero.t) {
      result[n].value.imag(result[n].value.imag() + residue);
      result[n].error += static_cast<double>(3 + n) * eps<T> * magnitude(residue);
    }
  }
  return result;
}

/// The sums of g_1 to g_3 over both zeros, in elements 1 to 3.
template <Real T>
Moments<T> summed_cauchy(const Edge<T>& edge, const T& root) noexcept {
  Moments<T> sum;
  if (edge.kallen >= 0) {
    const auto zeros = real_zeros(edge, root);
    // The zero that is nearer to the start goes first, which makes the branches easier to predict.
    const std::size_t nearer = edge.start_slope < 0 ? 0 : 1;
    const Moments<T> first = cauchy(zeros[nearer]);
    const Moments<T> second = cauchy(zeros[1 - nearer]);
    for (std::size_t n = 1; n < 4; ++n) sum[n] = {first[n].value + second[n].value, first[n].error + second[n].error};
  } else if (const auto m = smooth_inverse_moments(edge)) {
    for (std::size_t n = 1; n < 4; ++n) {
      const T half = edge.start * (*m)[n - 1].value - reciprocals<T>()[n];
      sum[n] = {edge.start_slope * (*m)[n].value + 2 * half, 6 * eps<T> / static_cast<double>(n)};
    }
  } else {
    const Moments<T> re = conjugate_cauchy(edge, root)[0];
    for (std::size_t n = 1; n < 4; ++n) sum[n] = {2 * re[n].value, 2 * re[n].error};
  }
  return sum;
}

}  // namespace

template <Real T>
std::array<Integral<T>, 4> inverse_moments(const Edge<T>& edge) noexcept {
  std::array<Integral<T>, 4> result;
  if (const auto smooth = smooth_inverse_moments(edge)) {
    for (std::size_t n = 0; n < 4; ++n) result[n] = {(*smooth)[n].value, (*smooth)[n].error};
    return result;
  }
  if (edge.kallen >= 0) return real_inverse_moments(edge);
  const T root = square_root(-edge.kallen);
  const Moments<T> im = conjugate_cauchy(edge, root)[1];
  const T scale = -2 / root;
  const double size = magnitude(scale);
  for (std::size_t n = 0; n < 4; ++n) {
    result[n] = {scale * im[n].value, size * (im[n].error + 2 * eps<T> * magnitude(im[n].value))};
  }
  return result;
}

template <Real T>
std::array<Integral<T>, 3> log_moments(const Edge<T>& edge, const T& mu_sq) noexcept {
  const auto& reciprocal = reciprocals<T>();
  const T root = square_root(absolute(edge.kallen));
  const Moments<T> sum = summed_cauchy(edge, root);
  const T log = ln(edge.end / mu_sq);
  const double log_error = eps<T> * (1.5 + 1.5 * magnitude(log));
  std::array<Integral<T>, 3> result;
  for (std::size_t n = 0; n < 3; ++n) {
    result[n] = {(log + sum[n + 1].value) * reciprocal[n + 1],
                 (log_error + sum[n + 1].error) / static_cast<double>(n + 1)};
  }
  if (edge.above_threshold()) {
    const T scale = 1 / edge.p_sq;
    const T centre = -edge.start_slope * scale / 2;
    const T width = root * scale;
    const T phase = -pi<T>() * width;
    const std::array<T, 3> parts{phase, phase * centre, phase * (centre * centre + width * width * reciprocal[12])};
    for (std::size_t n = 0; n < 3; ++n) {
      result[n].value.imag(parts[n]);
      result[n].error += 3 * eps<T> * magnitude(parts[n]);
    }
  }
  return result;
}

#define DECAYSCAN_INSTANTIATE(T)                                                \
  template std::array<Integral<T>, 4> inverse_moments(const Edge<T>&) noexcept; \
  template std::array<Integral<T>, 3> log_moments(const Edge<T>&, const T&) noexcept;
DECAYSCAN_FOR_EACH_WORKING_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
