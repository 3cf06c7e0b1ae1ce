// With the soft line at the apex, D = v^2 B(u) + (1 - v) lambda^2 along the ray to the place u of the base, where D is
// B(u). Only C0 needs the regulator; the moments in the other two parameters are those of 1/B.
#include "loops/dilogarithm.hpp"
#include "loops/quadrature.hpp"
#include "loops/triangle.hpp"

namespace decayscan::loops {
namespace {

/// (y/2) coth(y/2) for |Im y| < 1.
template <Real T>
Complex<T> half_coth(const Complex<T>& y) noexcept {
  using std::cos, std::sin, std::sinh, std::cosh;
  const Complex<T> half = T(0.5) * y;
  if (magnitude(half) < eps<T>) return T(1);
  const T sinh_x = sinh(half.real());
  const T sin_y = sin(half.imag());
  const Complex<T> numerator{sinh_x * cosh(half.real()), -sin_y * cos(half.imag())};
  return half * numerator * (1 / (sinh_x * sinh_x + sin_y * sin_y));
}

/// The mean of ln(B / (m0 m1)) with the weight 1/B, near the pseudo-threshold, where the dilogarithms cancel.
/// B's mixed coefficient is 2 m0 m1 cosh(theta), and log_ratio = ln(m0 / m1).
template <Real T>
Integral<T> mean_log(const Complex<T>& theta, const T& log_ratio) noexcept {
  // The poles of coth are further than 5 from the stretch of 2 theta.
  const double reach = 5 / std::max(magnitude(theta), eps<T>);
  const int nodes = static_cast<int>(digits<T> / (2 * std::log2(reach))) + 1;
  T sum = 0;
  for (const auto& [place, weight] : gauss_rule<T>(nodes)) {
    const Complex<T> step = theta * (place.t - place.rest);
    sum += weight * (half_coth(T(2) * step) - half_coth(log_ratio + step)).real();
  }
  return {2 * sum, 8 * eps<T> * (2 + magnitude(log_ratio))};
}

/// Li2(1 - y) for y on or above the real axis.
template <Real T>
Integral<T> reflected_dilogarithm(const Complex<T>& y) noexcept {
  if (y.imag() != 0) return dilogarithm(T(1) - y, y);
  const Estimate<T> real = dilogarithm(1 - y.real(), y.real());
  return Integral<T>{real.value, real.error} + rounded(T(0), y.real() < 0 ? -pi<T>() * ln1p(-y.real()) : T(0));
}

/// The integral of ln(B / (m0 m1)) / B, given that of 1/B (Beenakker and Denner 1990).
template <Real T>
Integral<T> log_over_base(const Edge<T>& base, const T& mass_product, const Integral<T>& inverse_base) noexcept {
  const T root = square_root(absolute(base.kallen));
  const T ratio = base.start / mass_product;
  const T log_ratio = ln(ratio);
  // x = exp(theta) solves x + 1/x = mixed / (m0 m1) with |x| <= 1 and Im x >= 0; gap = m0 m1 (1/x - x).
  Complex<T> x{base.mixed / (2 * mass_product), root / (2 * mass_product)};
  Complex<T> gap{T(0), -root};
  if (base.kallen >= 0) {
    gap = base.mixed < 0 ? -root : root;
    x = 2 * mass_product / (base.mixed + gap.real());
  }
  const Complex<T> theta = ln(x);
  if (magnitude(theta) < 0.125) {
    const Integral<T> mean = mean_log(theta, log_ratio);
    return mean.value.real() * inverse_base + Integral<T>{{}, mean.error * magnitude(inverse_base.value)};
  }
  const Complex<T> one_minus_x_sq = x * gap * (1 / mass_product);
  const Complex<T> log = T(2) * ln(one_minus_x_sq) - T(0.5) * theta;
  const Integral<T> product{theta * log, 2 * eps<T> * (1 + magnitude(theta)) * (1 + magnitude(log))};
  const Integral<T> braces = product + rounded(log_ratio * log_ratio / 2) - rounded(zeta2<T>()) +
                             dilogarithm(x * x, one_minus_x_sq) + reflected_dilogarithm(x * ratio) +
                             reflected_dilogarithm(x * (1 / ratio));
  const Complex<T> scale = T(-2) * inverse(gap);
  return {scale * braces.value, magnitude(scale) * (braces.error + 4 * eps<T> * magnitude(braces.value))};
}

}  // namespace
}  // namespace decayscan::loops

namespace decayscan {

using loops::operator+;
using loops::operator-;
using loops::operator*;

template <Real T>
SoftThreePoint<T> soft_three_point(const ThreePointArguments<T>& a, int soft_line, T mu_sq, T lambda_sq) {
  const auto apex = static_cast<std::size_t>(soft_line);
  const loops::Edge<T> base = loops::Triangle<T>(a).edges[apex];
  const Integral<T> b0 = two_point(base.p_sq, base.start, base.end, mu_sq).b0;
  const Integral<T> c00 = T(0.25) * (b0 + Integral<T>{T(1)});
  const T mass_product = loops::square_root(base.start * base.end);
  if (mass_product == 0 || (base.kallen == 0 && base.mixed < 0)) {
    const Integral<T> nan = loops::divergent<T>();
    return {{nan, nan, nan, c00, nan, nan, nan}, {nan, nan, nan, {}, nan, nan, nan}};
  }

  // Moments about the lighter end are the small ones; those about the other end follow without cancellation.
  const bool rising = base.start <= base.end;
  const auto moment = loops::inverse_moments(rising ? base : base.reversed());
  const Integral<T> light = moment[0] - moment[1];
  const Integral<T> both = moment[1] - moment[2];
  const T half = 0.5;
  const Integral<T> one =
      half * (loops::log_over_base(base, mass_product, moment[0]) + loops::ln(mass_product / lambda_sq) * moment[0]);
  loops::ApexMoments<T> moments{one, light, moment[1], half * (light - both), half * both, half * moment[2]};
  moments[0].error += loops::eps<T> * magnitude(moment[0].value);
  if (!rising) {
    std::swap(moments[1], moments[2]);
    std::swap(moments[3], moments[5]);
  }
  SoftThreePoint<T> result{loops::from_apex(moments, apex), loops::from_apex<T>({-half * moment[0]}, apex)};
  result.value.c00 = c00;
  return result;
}

#define DECAYSCAN_INSTANTIATE(T) template SoftThreePoint<T> soft_three_point(const ThreePointArguments<T>&, int, T, T);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan
