// Gauss quadrature across the rays, where few nodes do: small momenta, degenerate masses, a light base.
//
// The number of nodes follows from where the singularities lie. Those at zeros of the base are logarithms with a known
// coefficient, and nearby ones are integrated exactly against its interpolating polynomial.
#include "loops/quadrature.hpp"
#include "loops/rays.hpp"

namespace decayscan::loops {
namespace {

/// A singularity beyond this ellipse is as good as absent.
template <Real T>
constexpr double out_of_reach = 1 / eps<T>;

/// The zeros of the base within this ellipse are worth subtracting.
constexpr double subtraction_reach = 16;

/// The middle coefficient of the ray discriminant, as `Edge::mixed`, from the form that cancels less.
template <Real T>
Estimate<T> mixed_discriminant(const Fan<T>& fan) noexcept {
  const T by_ends = fan.first.mixed * fan.last.mixed;
  const T by_slopes = fan.first.start_slope * fan.last.start_slope;
  const T twice_mass_sq = 2 * fan.first.start;
  const T value = absolute(by_ends) < absolute(by_slopes)
                      ? by_ends - twice_mass_sq * fan.base.mixed
                      : by_slopes + twice_mass_sq * excess(fan.base.p_sq, fan.first.p_sq, fan.last.p_sq);
  return {2 * value, eps<T> * (4 * std::min(magnitude(by_ends), magnitude(by_slopes)) + 2 * magnitude(value))};
}

/// The zeros of start + slope u + curvature u^2, roughly. A missing one is infinite or NaN.
std::array<Complex<double>, 2> rough_zeros(double start, double slope, double curvature) noexcept {
  const double discriminant = slope * slope - 4 * start * curvature;
  const double root = std::sqrt(std::fabs(discriminant));
  if (discriminant < 0) {
    const Complex<double> zero = Complex<double>(-slope, root) * (0.5 / curvature);
    return {zero, zero};
  }
  const double pivot = -(slope + std::copysign(root, slope)) / 2;
  return {start == 0 ? 0 : start / pivot, pivot / curvature};
}

template <Real T>
double reach(const Complex<double>& zero) noexcept {
  const double size = ellipse(zero.real(), zero.imag());
  return size < out_of_reach<T> ? size : out_of_reach<T>;
}

template <Real T>
double rough(const T& x) noexcept {
  return static_cast<double>(x);
}

/// The singularities seen from one apex, and the rule that copes with them.
template <Real T>
class Plan {
 public:
  Plan(const Triangle<T>& triangle, std::size_t apex) noexcept : apex_(apex) {
    const Fan<T> fan(triangle, apex);
    const double first_mixed = rough(fan.first.mixed);
    const double last_mixed = rough(fan.last.mixed);
    const double base_p_sq = rough(fan.base.p_sq);
    const double four_mass_sq = 4 * rough(fan.first.start);
    // The slopes in u of the ray's p^2, and of its start slope or mixed coefficient.
    const double p_sq_slope = rough(excess(fan.last.p_sq, fan.first.p_sq, fan.base.p_sq));
    const double turn = rough((fan.last.end - fan.first.end) - (fan.last.p_sq - fan.first.p_sq));
    double to_threshold = out_of_reach<T>;
    double to_any = out_of_reach<T>;
    for (const auto& zero :
         rough_zeros(rough(fan.first.kallen), 2 * rough(fan.first.start_slope) * turn - four_mass_sq * p_sq_slope,
                     turn * turn - four_mass_sq * base_p_sq)) {
      const double size = reach<T>(zero);
      to_any = std::min(to_any, size);
      // At a pseudo-threshold the mixed coefficient is positive, and only the logarithm's coefficient is singular.
      const Complex<double> step = turn * zero;
      const bool pseudo = first_mixed + step.real() > std::fabs(step.imag()) + 1e-3 * std::fabs(first_mixed);
      if (!pseudo) to_threshold = std::min(to_threshold, size);
    }
    const auto zeros = rough_zeros(rough(fan.base.start), rough(fan.base.start_slope), base_p_sq);
    const std::array<double, 2> to_base{reach<T>(zeros[0]), reach<T>(zeros[1])};
    const auto [near, far] = std::minmax(to_base[0], to_base[1]);
    smooth_ = std::min(near, to_threshold);
    if (near >= subtraction_reach || near >= to_any || !(fan.first.kallen > 0) || first_mixed * last_mixed <= 0) return;

    // The logarithm's coefficient has poles too, but only beyond a zero of the ray's end slope.
    for (const auto& zero : rough_zeros(rough(fan.first.end_slope), -turn - 2 * p_sq_slope, -2 * base_p_sq)) {
      to_any = std::min(to_any, reach<T>(zero));
    }
    if (near >= to_any) return;
    const bool both = far < std::min(to_any, subtraction_reach);
    subtracted_ = both ? 2 : 1;
    smooth_ = both ? to_any : std::min(to_any, far);
    coefficient_ = to_any;
    logarithm_ = near;
    for (const Edge<T>& ray : {fan.first, fan.last}) {
      const double root = std::copysign(std::sqrt(std::fabs(rough(ray.kallen))), first_mixed);
      const double zero = (rough(ray.mixed) + root) / (rough(ray.end_slope) + root);
      strength_ = std::max(strength_, zero * zero * zero * zero);
    }
  }

  /// The rule with the fewest nodes, if any reaches the accuracy with fewer than `limit`.
  [[nodiscard]] SmoothRays rule(double accuracy, int limit) const noexcept {
    // The weights u^2 and u (1 - u) use up two degrees of the rule.
    double gauss = 16 + 2 * smooth_ * smooth_;
    double interpolation = subtracted_ == 0 ? 0 : strength_ * (32 + 4 * coefficient_ * coefficient_);
    const double gauss_rate = 1 / (smooth_ * smooth_);
    const double interpolation_rate = 1 / (coefficient_ * logarithm_);
    for (int nodes = 1; nodes < limit; ++nodes) {
      gauss *= gauss_rate;
      interpolation *= interpolation_rate;
      // Poles of higher order add a power of the number of nodes.
      const double error = (gauss + interpolation) * (1 + nodes * nodes / 16.0);
      if (error <= accuracy) return {apex_, nodes, subtracted_, error};
    }
    return {};
  }

 private:
  std::size_t apex_;
  int subtracted_ = 0;
  /// The ellipses of the nearest singularities: of what is left to the Gauss rule, of the logarithm's coefficient,
  /// and of the logarithm.
  double smooth_ = 1, coefficient_ = 1, logarithm_ = 1;
  /// How much larger the logarithm's coefficient can be than the integrand.
  double strength_ = 1;
};

/// The logarithms of the base's nearest zeros: ln(D - i0) on the base, up to something smooth.
template <Real T>
class BaseLogarithm {
 public:
  BaseLogarithm(const Edge<T>& base, int subtracted, int nodes) noexcept : nodes_(static_cast<std::size_t>(nodes)) {
    if (subtracted == 0) return;
    std::fill_n(coefficients_.begin(), nodes_, Complex<T>());
    if (base.kallen < 0) {
      const auto [t, rest] = complex_zero(base);
      zeros_.fill({t.real(), rest.real()});
      imaginary_sq_ = t.imag() * t.imag();
      count_ = 2;
      add(t, rest, ln(-t), ln(rest), [](const Complex<T>& z) { return 2 * z.real(); });
      return;
    }
    const auto zeros = real_zeros(base, square_root(base.kallen));
    const auto distance = [&](std::size_t k) { return magnitude(zeros[k].t) + magnitude(zeros[k].rest); };
    for (std::size_t k = 0; k < 2; ++k) {
      if (subtracted == 1 && k != (distance(0) <= distance(1) ? 0 : 1)) continue;
      const auto& [t, rest] = zeros[k];
      // D falls through the first zero and rises through the second.
      jumps_[count_] = t > 0 && rest > 0 ? (k == 0 ? -pi<T>() : pi<T>()) : T(0);
      add(t, rest, Complex<T>(t == 0 ? T(0) : ln(t)), {rest == 0 ? T(0) : ln(rest), jumps_[count_]},
          [](const Complex<T>& z) { return z; });
      zeros_[count_++] = zeros[k];
    }
  }

  /// What turns the Gauss rule into one that is exact for the logarithm times a polynomial: the logarithm's truncated
  /// Legendre series, minus the logarithm.
  [[nodiscard]] Integral<T> correction(const Place<T>& u) const noexcept {
    const T z = u.t - u.rest;
    Complex<T> sum = coefficients_[0];
    T previous_legendre = 1;
    T legendre = z;
    for (std::size_t l = 1; l < nodes_; ++l) {
      sum += legendre * coefficients_[l];
      const T product = z * legendre;
      const T step = product - previous_legendre;
      previous_legendre = legendre;
      legendre = product + step - step * reciprocals<T>()[l + 1];
    }
    T product = 1;
    for (std::size_t k = 0; k < count_; ++k) {
      const T distance = u - zeros_[k];
      product *= distance;
      if (distance > 0) sum.imag(sum.imag() - jumps_[k]);
    }
    return {sum - ln(product + imaginary_sq_), error_};
  }

 private:
  /// Adds the Legendre coefficients of ln(u - r); their recurrence is that of the derivatives of Q_l(2r - 1).
  template <class S, class Part>
  void add(const S& t, const S& rest, const Complex<T>& start_log, const Complex<T>& end_log,
           const Part& part) noexcept {
    const auto& reciprocal = reciprocals<T>();
    const S centred = t - rest;
    coefficients_[0] += part(rest * end_log + t * start_log - T(1));
    Complex<T> previous_moment = T(-1);
    Complex<T> moment = T(2) * t * rest * (end_log - start_log) - centred;
    for (std::size_t l = 1; l < nodes_; ++l) {
      coefficients_[l] += part((reciprocal[l] + reciprocal[l + 1]) * moment);
      const Complex<T> product = centred * moment;
      const Complex<T> step = product - previous_moment;
      previous_moment = moment;
      moment = product + step + reciprocal[l] * step;
    }
    const double size = 1 + magnitude(centred);
    error_ += 4 * eps<T> * size * size * size;
  }

  std::array<Complex<T>, max_gauss_nodes<T>> coefficients_;
  std::size_t nodes_;
  std::array<Place<T>, 2> zeros_{};
  std::array<T, 2> jumps_{};
  std::size_t count_ = 0;
  T imaginary_sq_{};
  double error_ = 0;
};

/// Adds factor times the coefficient of ln(end) in each moment along a ray.
template <Real T>
void add_end_logarithm(std::array<Integral<T>, 4>& along, const Edge<T>& ray, const Integral<T>& factor) noexcept {
  const T root = ray.mixed < 0 ? -square_root(ray.kallen) : square_root(ray.kallen);
  const T zero = (ray.mixed + root) / (ray.end_slope + root);
  T coefficient = -1 / root;
  for (std::size_t n = 1; n < 4; ++n) {
    coefficient *= zero;
    along[n] = along[n] + coefficient * factor;
  }
}

/// start (1 - u)^2 + mixed u (1 - u) + end u^2
template <Real T>
Estimate<T> quadratic(const T& start, const Estimate<T>& mixed, const T& end, const Place<T>& u) noexcept {
  const T outer_start = u.rest * u.rest * start;
  const T outer_end = u.t * u.t * end;
  const T inner = u.t * u.rest * mixed.value;
  return {outer_start + outer_end + inner,
          eps<T> * (magnitude(outer_start) + magnitude(outer_end) + magnitude(inner)) + mixed.error / 4};
}

}  // namespace

template <Real T>
SmoothRays plan_smooth_rays(const Triangle<T>& triangle, double accuracy) noexcept {
  SmoothRays best;
  for (std::size_t apex = 0; apex < 3; ++apex) {
    // Moments in the apex's own parameter are differences, and only those of corner 0 are not asked for.
    const double target = std::max(accuracy / (apex == 0 ? 16 : 4096), eps<T>);
    const SmoothRays rule = Plan<T>(triangle, apex).rule(target, best.nodes > 0 ? best.nodes : max_gauss_nodes<T> + 1);
    if (rule.nodes > 0) best = rule;
  }
  return best;
}

template <Real T>
ThreePoint<T> integrate_smooth_rays(const Triangle<T>& triangle, const Boundary<T>& boundary,
                                    const SmoothRays& plan) noexcept {
  const Fan<T> fan(triangle, plan.apex);
  const Estimate<T> mixed = mixed_discriminant(fan);
  const BaseLogarithm<T> logarithm(fan.base, plan.subtracted, plan.nodes);
  ApexMoments<T> sum{};
  for (const auto& [u, weight] : gauss_rule<T>(plan.nodes)) {
    const Estimate<T> end = quadratic(fan.base.start, {fan.base.mixed}, fan.base.end, u);
    const Estimate<T> kallen = quadratic(fan.first.kallen, mixed, fan.last.kallen, u);
    const Edge<T> ray = fan.ray(u, end.value, fan.mixed(u).value, kallen.value);
    auto along = inverse_moments(ray);
    const bool sensitive = ray.mixed < 0 || plan.subtracted > 0;
    const double relative = plan.truncation + relative_error(end) + (sensitive ? relative_error(kallen) : 0);
    for (std::size_t n = 1; n < 4; ++n) along[n].error += relative * magnitude(along[n].value);
    if (plan.subtracted > 0) add_end_logarithm(along, ray, logarithm.correction(u));
    accumulate(sum, along, u, weight);
  }
  return from_apex(sum, plan.apex, triangle, boundary);
}

#define DECAYSCAN_INSTANTIATE(T)                                             \
  template SmoothRays plan_smooth_rays(const Triangle<T>&, double) noexcept; \
  template ThreePoint<T> integrate_smooth_rays(const Triangle<T>&, const Boundary<T>&, const SmoothRays&) noexcept;
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
