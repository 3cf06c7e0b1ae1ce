// The reduction in Feynman parameters. About the stationary point, x_i - x*_i = H_ij (dD/dx_j) / 2 with the inverse
// Gram matrix H, so (x_i - x*_i) / D is a derivative of ln D and integrates to the edges.
#include "loops/directions.hpp"

namespace decayscan::loops {
namespace {

/// A sum of products of real factors and integrals.
template <Real T>
class Sum {
 public:
  Sum& add(const Estimate<T>& factor, const Integral<T>& integral) noexcept {
    total_.value += factor.value * integral.value;
    const double size = magnitude(factor.value);
    total_.error += size * integral.error + (factor.error + eps<T> * size) * magnitude(integral.value);
    return *this;
  }

  [[nodiscard]] const Integral<T>& total() const noexcept { return total_; }

 private:
  Integral<T> total_;
};

}  // namespace

template <Real T>
ThreePoint<T> reduce(const Triangle<T>& triangle, const Legs<T>& legs, const Stationary<T>& point,
                     const Integral<T>& c0, const Boundary<T>& boundary) noexcept {
  const T scale = 1 / legs.rays.kallen;
  const auto entry = [&](const T& numerator) {
    const T value = numerator * scale;
    return Estimate<T>{value, eps<T> * magnitude(value)};
  };
  // H / 2
  const Estimate<T> h01 = entry(legs.twice_dot(2));
  const Estimate<T> h02 = entry(legs.twice_dot(1));
  const Estimate<T> h12 = entry(legs.twice_dot(0));
  const Estimate<T> h11 = entry(-2 * triangle.edges[1].p_sq);
  const Estimate<T> h22 = entry(-2 * triangle.edges[2].p_sq);
  const auto& x = point.x;
  const auto& [b23, b13, b12] = boundary.edges;
  const Integral<T> minus_c0 = -c0;

  ThreePoint<T> c;
  c.c0 = c0;
  c.c1 = Sum<T>().add(x[1], minus_c0).add(h01, b23->b0).add(h11, b13->b0).add(h12, b12->b0).total();
  c.c2 = Sum<T>().add(x[2], minus_c0).add(h02, b23->b0).add(h12, b13->b0).add(h22, b12->b0).total();
  const Integral<T> twice_c0{T(2) * c0.value, 2 * c0.error};
  const Integral<T> euler =
      Sum<T>().add(point.value, twice_c0).add(x[0], b23->b0).add(x[1], b13->b0).add(x[2], b12->b0).total();
  c.c00 = {T(0.25) * (euler.value + T(1)), (euler.error + eps<T>) / 4};

  const Integral<T> log{T(-2) * c.c00.value, 2 * c.c00.error};
  const Integral<T> b23_first = -(b23->b0 + b23->b1);
  c.c11 = Sum<T>().add(x[1], -c.c1).add(h01, b23_first).add(h12, b12->b1).add(h11, log).total();
  c.c22 = Sum<T>().add(x[2], -c.c2).add(h02, b23->b1).add(h12, b13->b1).add(h22, log).total();
  const Integral<T> by_first = Sum<T>().add(x[1], -c.c2).add(h01, b23->b1).add(h11, b13->b1).add(h12, log).total();
  const Integral<T> by_second = Sum<T>().add(x[2], -c.c1).add(h02, b23_first).add(h22, b12->b1).add(h12, log).total();
  c.c12 = by_first.error < by_second.error ? by_first : by_second;
  return c;
}

#define DECAYSCAN_INSTANTIATE(T)                                                                              \
  template ThreePoint<T> reduce(const Triangle<T>&, const Legs<T>&, const Stationary<T>&, const Integral<T>&, \
                                const Boundary<T>&) noexcept;
DECAYSCAN_FOR_EACH_WORKING_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
