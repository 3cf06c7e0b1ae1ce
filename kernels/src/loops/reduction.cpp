// The reduction in Feynman parameters. About the stationary point, x_i - x*_i = H_ij (dD/dx_j) / 2 with the inverse
// Gram matrix H, so (x_i - x*_i) / D is a derivative of ln D and integrates to the edges.
#include "loops/directions.hpp"

namespace decayscan::loops {
namespace {

/// A factor or an integral with its size, which many terms need.
template <class V>
struct Sized {
  V value;
  double size, error;
};

template <Real T>
Sized<Complex<T>> sized(const Integral<T>& x) noexcept {
  return {x.value, magnitude(x.value), x.error};
}

/// A factor's error includes the rounding of the term that it enters.
template <Real T>
Sized<T> factor(const T& value, double error, double roundings) noexcept {
  const double size = magnitude(value);
  return {value, size, error + roundings * eps<T> * size};
}

/// The sum of four products.
template <Real T>
[[gnu::always_inline]] inline Integral<T> dot(const std::array<const Sized<T>*, 4>& factors,
                                              const std::array<const Sized<Complex<T>>*, 4>& integrals) noexcept {
  Integral<T> sum;
#pragma GCC unroll 4
  for (std::size_t k = 0; k < 4; ++k) {
    sum.value += factors[k]->value * integrals[k]->value;
    sum.error += factors[k]->size * integrals[k]->error + factors[k]->error * integrals[k]->size;
  }
  return sum;
}

}  // namespace

template <Real T>
ThreePoint<T> reduce(const Triangle<T>& triangle, const Legs<T>& legs, const Stationary<T>& point,
                     const Integral<T>& c0, const Boundary<T>& boundary) noexcept {
  // H / 2 and -x*
  const T scale = 1 / legs.rays.kallen;
  const auto h01 = factor<T>(scale * legs.twice_dot(2), 0, 2);
  const auto h02 = factor<T>(scale * legs.twice_dot(1), 0, 2);
  const auto h12 = factor<T>(scale * legs.twice_dot(0), 0, 2);
  const auto h11 = factor<T>(-2 * scale * triangle.edges[1].p_sq, 0, 2);
  const auto h22 = factor<T>(-2 * scale * triangle.edges[2].p_sq, 0, 2);
  const auto x0 = factor<T>(-point.x[0].value, point.x[0].error, 1);
  const auto x1 = factor<T>(-point.x[1].value, point.x[1].error, 1);
  const auto x2 = factor<T>(-point.x[2].value, point.x[2].error, 1);
  const auto value = factor<T>(-2 * point.value.value, 2 * point.value.error, 1);

  const auto& [b23, b13, b12] = boundary.edges;
  const auto b0_23 = sized(b23->b0);
  const auto b0_13 = sized(b13->b0);
  const auto b0_12 = sized(b12->b0);
  const auto b1_23 = sized(b23->b1);
  const auto b1_32 = sized(-(b23->b0 + b23->b1));
  const auto b1_13 = sized(b13->b1);
  const auto b1_12 = sized(b12->b1);

  const auto scalar = sized(c0);
  const auto c1 = sized(dot<T>({&x1, &h01, &h11, &h12}, {&scalar, &b0_23, &b0_13, &b0_12}));
  const auto c2 = sized(dot<T>({&x2, &h02, &h12, &h22}, {&scalar, &b0_23, &b0_13, &b0_12}));
  // The integral of ln D, which is -2 C00, by Euler's relation about the stationary point.
  const Integral<T> euler = dot<T>({&value, &x0, &x1, &x2}, {&scalar, &b0_23, &b0_13, &b0_12});
  const auto log = sized<T>({T(0.5) * (euler.value - T(1)), (euler.error + eps<T>) / 2});
  const Integral<T> by_first = dot<T>({&x1, &h01, &h11, &h12}, {&c2, &b1_23, &b1_13, &log});
  const Integral<T> by_second = dot<T>({&x2, &h02, &h22, &h12}, {&c1, &b1_32, &b1_12, &log});
  const std::array c12{by_second, by_first};
  return {c0,
          {c1.value, c1.error},
          {c2.value, c2.error},
          {T(-0.5) * log.value, log.error / 2},
          dot<T>({&x1, &h01, &h12, &h11}, {&c1, &b1_32, &b1_12, &log}),
          c12[by_first.error < by_second.error ? 1 : 0],
          dot<T>({&x2, &h02, &h12, &h22}, {&c2, &b1_23, &b1_13, &log})};
}

#define DECAYSCAN_INSTANTIATE(T)                                                                              \
  template ThreePoint<T> reduce(const Triangle<T>&, const Legs<T>&, const Stationary<T>&, const Integral<T>&, \
                                const Boundary<T>&) noexcept;
DECAYSCAN_FOR_EACH_WORKING_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
