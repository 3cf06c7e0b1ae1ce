// C0 in closed form, after 't Hooft and Veltman (1979). Along a null direction dD = a ds, so by Stokes' theorem
//
//   C0 = -1/root * contour integral over the edges of ln(D / D*) da / a,
//
// where D* is the stationary value, which D takes wherever a = 0. On an edge D / D* is the product of 1 - a / a(r) over
// the zeros r of D, and each factor gives a dilogarithm at either end.
#include "loops/dilogarithm_sum.hpp"
#include "loops/directions.hpp"

namespace decayscan::loops {
namespace {

/// The slope at the place (t, rest), from the end that gives it best.
template <Real T, class S, class Z>
auto slope_at(const EdgeSlope<S>& a, const Z& t, const Z& rest) noexcept {
  const double step_error = 2 * eps<T> * magnitude(a.growth);
  const double from_start = a.start.error + step_error * magnitude(t);
  const double from_end = a.end.error + step_error * magnitude(rest);
  using Result = Estimate<decltype(a.growth * t)>;
  const std::array both{Result{a.start.value + a.growth * t, from_start},
                        Result{a.end.value - a.growth * rest, from_end}};
  return both[from_start <= from_end ? 0 : 1];
}

/// A bound on |ln(1 - z) / z|, the derivative of Li2(z), that needs no logarithm.
template <class Z>
double dilogarithm_slope(const Z& z, const Z& one_minus_z) noexcept {
  const double distance = magnitude(one_minus_z);
  // At 1 - z = 0 the error of z does not enter.
  const int octaves = std::abs(binary_exponent(distance == 0 ? 1 : distance));
  return (1.7 + 0.7 * octaves) / std::max(magnitude(z), 1.0);
}

/// Adds the arguments of Li2(a / a(r)) at the start minus that at the end, for the zero r = (t, rest). Returns the
/// error that this difference inherits from them.
template <Real T, class S, class Z>
double across(const EdgeSlope<S>& a, const Z& t, const Z& rest, const Estimate<Z>& at_zero,
              DilogarithmArguments<T>& arguments) noexcept {
  const Z scale = inverse(at_zero.value);
  const Z step = a.growth * scale;
  const auto add = [&](const Estimate<S>& slope, const Z& one_minus_z) {
    const Z z = slope.value * scale;
    arguments.add(z, one_minus_z);
    return dilogarithm_slope(z, one_minus_z) * (slope.error + magnitude(z) * at_zero.error);
  };
  const double at_start = add(a.start, t * step);
  return (at_start + add(a.end, -rest * step)) * magnitude(scale);
}

/// The integral of ln|D / D*| da / a along an edge on which a hardly changes, from its two-point integrals.
template <Real T>
Estimate<T> along_null_edge(const EdgeSlope<T>& a, bool reversed, const TwoPoint<T>& b, const T& mu_sq,
                            const Estimate<T>& stationary_value) noexcept {
  const Estimate<T>& start = reversed ? a.end : a.start;
  const T growth = a.growth / start.value;
  const T ratio = reversed ? -growth : growth;
  const T log = ln(stationary_value.value / mu_sq);
  const T mean =
      -b.b0.value.real() - log - ratio * (b.b1.value.real() - log / 2 + ratio * (b.b11.value.real() + log / 3));
  const double size = magnitude(growth);
  const double relative = relative_error(start) + 2 * eps<T> + size * size * size;
  return {growth * mean, size * (b.b0.error + relative_error(stationary_value) +
                                 relative * (2 + magnitude(b.b0.value) + magnitude(log)))};
}

/// The finite real zeros of an edge, and the slope at each.
template <Real T, class S>
struct RealZeros {
  std::array<Place<T>, 2> place;
  std::array<Estimate<S>, 2> slope;
  std::size_t count = 2;

  RealZeros(const Edge<T>& edge, const EdgeSlope<S>& a, const Estimate<T>& stationary_value) noexcept
      : place(real_zeros(edge, square_root(edge.kallen))) {
    if (edge.p_sq == 0) {
      count = edge.kallen == 0 ? 0 : 1;
      if (edge.start_slope > 0) place[0] = place[1];
    }
    for (std::size_t k = 0; k < count; ++k) slope[k] = slope_at<T>(a, place[k].t, place[k].rest);
    const auto accurate = [](const Estimate<S>& x) { return x.error <= 32 * eps<T> * magnitude(x.value); };
    if (accurate(slope[0]) && accurate(slope[1])) return;
    const double error = relative_error(stationary_value) + 3 * eps<T>;
    if (count == 2) {
      mend<S>(slope[0], slope[1], a.growth * a.growth * (stationary_value.value / edge.p_sq), error);
    } else if (count == 1) {
      Estimate<S> unit{T(1)};
      mend<S>(slope[0], unit, a.growth * (-stationary_value.value / edge.start_slope), error);
    }
  }
};

template <Real T>
void add(Estimate<T>& sum, const Estimate<T>& term) noexcept {
  sum.value += term.value;
  sum.error += term.error;
}

}  // namespace

template <Real T>
Integral<T> scalar_integral(const Triangle<T>& triangle, const NullDirection<T>& direction,
                            const Estimate<T>& stationary_value, const Boundary<T>& boundary) noexcept {
  DilogarithmArguments<T> real;
  DilogarithmArguments<T> complex;
  Estimate<T> sum;
  // The imaginary part is -pi times the change of ln|a| over the stretches where D < 0.
  T change = 1;
  for (std::size_t i = 0; i < 3; ++i) {
    const Edge<T>& edge = triangle.edges[i];
    const EdgeSlope<T> a = edge_slope(direction, i);
    if (a.growth == 0) continue;
    constexpr double hardly = power_of_two(-digits<T> / 4);
    if (magnitude(a.growth) < hardly * magnitude(a.start.value) && !edge.above_threshold()) {
      add(sum, along_null_edge(a, i == 1, *boundary.edges[i], boundary.mu_sq, stationary_value));
      continue;
    }
    if (edge.kallen < 0) {
      const auto [t, rest] = complex_zero(edge);
      sum.error += across(a, t, rest, slope_at<T>(a, t, rest), complex);
      continue;
    }
    const RealZeros<T, T> zeros(edge, a, stationary_value);
    for (std::size_t k = 0; k < zeros.count; ++k) {
      sum.error += across(a, zeros.place[k].t, zeros.place[k].rest, zeros.slope[k], real);
    }
    if (edge.above_threshold()) {
      change *= zeros.slope[1].value / zeros.slope[0].value;
      sum.error += 3 * (relative_error(zeros.slope[0]) + relative_error(zeros.slope[1]));
    }
  }
  add(sum, alternating_sum(DilogarithmKind::real, real));
  const Estimate<T> of_one_zero = alternating_sum(DilogarithmKind::real_part, complex);
  add(sum, {2 * of_one_zero.value, 2 * of_one_zero.error});
  const Complex<T> contour{sum.value, change == 1 ? T(0) : -pi<T>() * ln(change)};
  return -1 / direction.root * Integral<T>{contour, sum.error + eps<T> * magnitude(contour)};
}

// Here root is imaginary and only the change of arg(a) counts. With the Bloch-Wigner function W,
// ln|1 - z| d arg(z) = ln|z| d arg(1 - z) - dW(z), and the first term survives only for complex zeros.
template <Real T>
Integral<T> scalar_integral(const Triangle<T>& triangle, const ComplexDirection<T>& direction,
                            const Estimate<T>& stationary_value, const Boundary<T>& /*boundary*/) noexcept {
  using S = Complex<T>;
  Estimate<T> sum;
  Estimate<T> negative_turn;
  DilogarithmArguments<T> arguments;
  // The imaginary part needs the turn of a where D < 0, less its whole turn if D* < 0. Summed as below, no stretch
  // passes close to the stationary point, where a turn is ambiguous.
  const bool inverted = stationary_value.value < 0;
  const auto add_turn = [&](const Estimate<S>& from, const Estimate<S>& to) {
    const S ratio = to.value * std::conj(from.value);
    const T turn = angle(ratio.imag(), ratio.real());
    add(negative_turn, {turn, relative_error(from) + relative_error(to) + eps<T> * magnitude(turn)});
  };
  for (std::size_t i = 0; i < 3; ++i) {
    const Edge<T>& edge = triangle.edges[i];
    const EdgeSlope<S> a = edge_slope(direction, i);
    if (edge.kallen < 0) {
      const auto [t, rest] = complex_zero(edge);
      auto upper = slope_at<T>(a, t, rest);
      auto lower = slope_at<T>(a, std::conj(t), std::conj(rest));
      mend<S>(upper, lower, a.growth * a.growth * (stationary_value.value / edge.p_sq),
              relative_error(stationary_value) + 3 * eps<T>);
      sum.error += across(a, t, rest, upper, arguments);
      sum.error += across(a, std::conj(t), std::conj(rest), lower, arguments);
      const T opening = angle(2 * edge.p_sq * t.imag(), edge.mixed);
      const T term = opening * ln(modulus_sq(lower.value) / modulus_sq(upper.value)) / 2;
      add(sum, {term, magnitude(opening) * (relative_error(upper) + relative_error(lower)) + eps<T> * magnitude(term)});
    } else {
      const RealZeros<T, S> zeros(edge, a, stationary_value);
      for (std::size_t k = 0; k < zeros.count; ++k) {
        sum.error += across(a, S(zeros.place[k].t), S(zeros.place[k].rest), zeros.slope[k], arguments);
      }
      if (edge.above_threshold() && inverted) {
        add_turn(zeros.slope[0], a.start);
        add_turn(a.end, zeros.slope[1]);
      } else if (edge.above_threshold()) {
        add_turn(zeros.slope[0], zeros.slope[1]);
      }
    }
    if (inverted && !edge.above_threshold()) add_turn(a.end, a.start);
  }
  add(sum, alternating_sum(DilogarithmKind::bloch_wigner, arguments));
  const Complex<T> contour{sum.value, -pi<T>() * negative_turn.value};
  const double error = sum.error + 4 * negative_turn.error + eps<T> * magnitude(contour);
  return -1 / direction.root.imag() * Integral<T>{contour, error};
}

#define DECAYSCAN_INSTANTIATE(T)                                                                           \
  template Integral<T> scalar_integral(const Triangle<T>&, const NullDirection<T>&, const Estimate<T>&,    \
                                       const Boundary<T>&) noexcept;                                       \
  template Integral<T> scalar_integral(const Triangle<T>&, const ComplexDirection<T>&, const Estimate<T>&, \
                                       const Boundary<T>&) noexcept;
DECAYSCAN_FOR_EACH_WORKING_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
