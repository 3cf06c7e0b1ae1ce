// C0 in closed form, after 't Hooft and Veltman (1979). Along a null direction dD = a ds, so by Stokes' theorem
//
//   C0 = -1/root * contour integral over the edges of ln(D / D*) da / a,
//
// where D* is the stationary value, which D takes wherever a = 0. On an edge D / D* is the product of 1 - a / a(r) over
// the zeros r of D, and each factor gives a dilogarithm at either end.
#include "loops/dilogarithm.hpp"
#include "loops/directions.hpp"

namespace decayscan::loops {
namespace {

template <class S>
double relative_error(const Estimate<S>& x) noexcept {
  return x.error / magnitude(x.value);
}

/// The slope a along one edge.
template <class S>
struct EdgeSlope {
  Estimate<S> start, end;
  S growth;
};

template <class S>
EdgeSlope<S> edge_slope(const NullDirection<S>& direction, std::size_t i) noexcept {
  return {direction.slope[next(i)], direction.slope[previous(i)], -direction.n[i] * direction.root};
}

/// The slope at the place (t, rest), from the end that gives it best.
template <Real T, class S, class Z>
auto slope_at(const EdgeSlope<S>& a, const Z& t, const Z& rest) noexcept {
  const double step_error = 2 * eps<T> * magnitude(a.growth);
  const double from_start = a.start.error + step_error * magnitude(t);
  const double from_end = a.end.error + step_error * magnitude(rest);
  using Result = Estimate<decltype(a.growth * t)>;
  if (from_start <= from_end) return Result{a.start.value + a.growth * t, from_start};
  return Result{a.end.value - a.growth * rest, from_end};
}

/// Replaces the less accurate of two factors by their known product over the other, if that is better.
template <class S>
void mend(Estimate<S>& first, Estimate<S>& second, const S& product, double product_error) noexcept {
  const bool first_is_worse = first.error * magnitude(second.value) > second.error * magnitude(first.value);
  Estimate<S>& worse = first_is_worse ? first : second;
  const Estimate<S>& better = first_is_worse ? second : first;
  const double error = product_error + relative_error(better);
  if (!(error * magnitude(worse.value) < worse.error)) return;
  worse.value = product / better.value;
  worse.error = error * magnitude(worse.value);
}

/// A bound on |ln|x|| that needs no logarithm.
double log_bound(double size) noexcept { return size > 0 ? 0.7 * (std::abs(std::ilogb(size)) + 1) : 0; }

/// The error of Li2(z) from those of the slopes in z = a / a(r).
template <class S, class Z>
double argument_error(const Estimate<S>& slope, const Estimate<Z>& at_zero, const Z& z, const Z& one_minus_z) noexcept {
  const double size = magnitude(z);
  const double logs = size < 0.5 ? 1.5 : (1 + log_bound(magnitude(one_minus_z))) / std::max(size, 1.0);
  return logs * (slope.error + size * at_zero.error) / magnitude(at_zero.value);
}

/// Li2(a / a(r)) at the start minus that at the end, passed through `part`, for the zero r = (t, rest).
template <Real T, class S, class Z, class Part>
Estimate<T> across(const EdgeSlope<S>& a, const Z& t, const Z& rest, const Estimate<Z>& at_zero,
                   const Part& part) noexcept {
  Z scale;
  if constexpr (Real<Z>) {
    scale = 1 / at_zero.value;
  } else {
    scale = inverse(at_zero.value);
  }
  const Z step = a.growth * scale;
  const std::array<Z, 2> z{a.start.value * scale, a.end.value * scale};
  const std::array<Z, 2> one_minus_z{t * step, -rest * step};
  const Estimate<T> first = part(z[0], one_minus_z[0]);
  const Estimate<T> second = part(z[1], one_minus_z[1]);
  return {first.value - second.value, first.error + second.error +
                                          argument_error(a.start, at_zero, z[0], one_minus_z[0]) +
                                          argument_error(a.end, at_zero, z[1], one_minus_z[1])};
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
    const double error = relative_error(stationary_value) + 3 * eps<T>;
    if (count == 2) {
      mend<S>(slope[0], slope[1], a.growth * a.growth * (stationary_value.value / edge.p_sq), error);
    } else if (count == 1) {
      Estimate<S> unit{T(1)};
      mend<S>(slope[0], unit, a.growth * (-stationary_value.value / edge.start_slope), error);
    }
  }
};

/// The upper of two complex zeros, as t and 1 - t.
template <Real T>
std::array<Complex<T>, 2> complex_zero(const Edge<T>& edge) noexcept {
  const Place<T> real = extremum(edge);
  const T imaginary = square_root(-edge.kallen) / (2 * edge.p_sq);
  return {{{real.t, imaginary}, {real.rest, -imaginary}}};
}

/// The Bloch-Wigner function Im Li2(z) + arg(1 - z) ln|z|, which has no cut.
template <Real T>
Estimate<T> bloch_wigner(const Complex<T>& z, const Complex<T>& one_minus_z) noexcept {
  if (z.imag() == 0) return {};
  const Integral<T> li2 = dilogarithm(z, one_minus_z);
  const T correction = angle(one_minus_z.imag(), one_minus_z.real()) * ln(modulus_sq(z)) / 2;
  return {li2.value.imag() + correction, li2.error + eps<T> * (2 + 2 * magnitude(correction))};
}

template <Real T>
void add(Estimate<T>& sum, const Estimate<T>& term) noexcept {
  sum.value += term.value;
  sum.error += term.error;
}

}  // namespace

template <Real T>
Integral<T> scalar_integral(const Triangle<T>& triangle, const NullDirection<T>& direction,
                            const Estimate<T>& stationary_value) noexcept {
  const auto real_part = [](const T& z, const T& one_minus_z) { return dilogarithm(z, one_minus_z); };
  const auto twice_real_part = [](const Complex<T>& z, const Complex<T>& one_minus_z) {
    const Integral<T> li2 = dilogarithm(z, one_minus_z);
    return Estimate<T>{2 * li2.value.real(), 1.5 * li2.error};
  };
  Estimate<T> sum;
  // The imaginary part is -pi times the change of ln|a| over the stretches where D < 0.
  T change = 1;
  for (std::size_t i = 0; i < 3; ++i) {
    const Edge<T>& edge = triangle.edges[i];
    const EdgeSlope<T> a = edge_slope(direction, i);
    if (a.growth == 0) continue;
    if (edge.kallen < 0) {
      const auto [t, rest] = complex_zero(edge);
      add(sum, across<T>(a, t, rest, slope_at<T>(a, t, rest), twice_real_part));
      continue;
    }
    const RealZeros<T, T> zeros(edge, a, stationary_value);
    for (std::size_t k = 0; k < zeros.count; ++k) {
      add(sum, across<T>(a, zeros.place[k].t, zeros.place[k].rest, zeros.slope[k], real_part));
    }
    if (edge.above_threshold()) {
      change *= zeros.slope[1].value / zeros.slope[0].value;
      sum.error += 3 * (relative_error(zeros.slope[0]) + relative_error(zeros.slope[1]));
    }
  }
  const Complex<T> contour{sum.value, change == 1 ? T(0) : -pi<T>() * ln(change)};
  return -1 / direction.root * Integral<T>{contour, sum.error + eps<T> * magnitude(contour)};
}

// Here root is imaginary and only the change of arg(a) counts. With the Bloch-Wigner function W,
// ln|1 - z| d arg(z) = ln|z| d arg(1 - z) - dW(z), and the first term survives only for complex zeros.
template <Real T>
Integral<T> scalar_integral(const Triangle<T>& triangle, const NullDirection<Complex<T>>& direction,
                            const Estimate<T>& stationary_value) noexcept {
  using S = Complex<T>;
  Estimate<T> sum;
  Estimate<T> negative_turn;
  const auto add_turn = [&](const Estimate<S>& from, const Estimate<S>& to, const T& area) {
    const T turn = angle(area, (to.value * std::conj(from.value)).real());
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
      add(sum, across<T>(a, t, rest, upper, bloch_wigner<T>));
      add(sum, across<T>(a, std::conj(t), std::conj(rest), lower, bloch_wigner<T>));
      const T opening = angle(2 * edge.p_sq * t.imag(), edge.mixed);
      const T term = opening * ln(modulus_sq(lower.value) / modulus_sq(upper.value)) / 2;
      add(sum, {term, magnitude(opening) * (relative_error(upper) + relative_error(lower)) + eps<T> * magnitude(term)});
    } else {
      const RealZeros<T, S> zeros(edge, a, stationary_value);
      for (std::size_t k = 0; k < zeros.count; ++k) {
        add(sum, across<T>(a, S(zeros.place[k].t), S(zeros.place[k].rest), zeros.slope[k], bloch_wigner<T>));
      }
      if (edge.above_threshold()) {
        add_turn(zeros.slope[0], zeros.slope[1], (zeros.slope[1].value * std::conj(zeros.slope[0].value)).imag());
      }
    }
    if (stationary_value.value < 0) add_turn(a.end, a.start, (a.start.value * std::conj(a.growth)).imag());
  }
  const Complex<T> contour{sum.value, -pi<T>() * negative_turn.value};
  const double error = sum.error + 4 * negative_turn.error + eps<T> * magnitude(contour);
  return -1 / direction.root.imag() * Integral<T>{contour, error};
}

#define DECAYSCAN_INSTANTIATE(T)                                                                                  \
  template Integral<T> scalar_integral(const Triangle<T>&, const NullDirection<T>&, const Estimate<T>&) noexcept; \
  template Integral<T> scalar_integral(const Triangle<T>&, const NullDirection<Complex<T>>&,                      \
                                       const Estimate<T>&) noexcept;
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
