// The expansion for small Gram determinants and small momenta, where the slope a along a null direction n is almost
// constant. With L = ln D the integrands are derivatives along n:
//
//   1 / D        of  L / a,
//   x_i / D      of  x_i L / a - n_i (L - 1) D / a^2,
//   x_i x_k / D  of  x_i x_k L / a - (x_i n_k + n_i x_k) (L - 1) D / a^2 + n_i n_k (L - 3/2) D^2 / a^3.
//
// That leaves integrals over the edges, on which 1/a is a geometric series in z = 2t - 1.
#include "loops/directions.hpp"

namespace decayscan::loops {
namespace {

/// Powers of z up to 4 come from D^2, and the rest from the series.
template <Real T>
constexpr std::size_t max_moments = digits<T> / 2 + 8;

/// The means of z^j ln((D - i0) / scale) over an edge.
template <Real T>
class CentredLogMoments {
 public:
  CentredLogMoments(const Edge<T>& edge, const T& scale, std::size_t count) noexcept : count_(count) {
    std::fill_n(real_.begin(), count, T(0));
    // D is `constant` times the factors that the zeros contribute.
    T constant = edge.p_sq == 0 ? edge.start_slope : edge.p_sq;
    if (edge.kallen < 0) {
      constant = add_complex_zeros(edge);
    } else if (edge.p_sq == 0 && edge.kallen == 0) {
      constant = edge.start;
    } else {
      const T root = square_root(edge.kallen);
      const auto zeros = real_zeros(edge, root);
      for (const auto& zero : zeros) {
        if (magnitude(zero.t) != unbounded) constant *= add_real_zero(zero);
      }
      if (edge.above_threshold()) set_imaginary(zeros);
    }
    const T log = ln(constant / scale);
    error_ += eps<T> * (2 + magnitude(log));
    for (std::size_t j = 0; j < count; j += 2) real_[j] += log;
  }

  [[nodiscard]] Complex<T> operator[](std::size_t j) const noexcept {
    const T& reciprocal = reciprocals<T>()[j + 1];
    return {real_[j] * reciprocal, absorptive_ ? imaginary_[j] * reciprocal : T(0)};
  }

  [[nodiscard]] double error() const noexcept { return error_; }

 private:
  static constexpr int distant = 4;

  /// Adds the moments of ln(t - r), by a recurrence that stays finite for r = 0 and 1. `part` makes them real.
  template <class S, class Part>
  void add_near(const S& t, const S& rest, const S& start_log, const S& end_log, const Part& part) noexcept {
    const auto& reciprocal = reciprocals<T>();
    const S centred = t - rest;
    const S odd = rest * end_log - t * start_log;
    const S even = rest * end_log + t * start_log;
    S moment{};
    for (std::size_t j = 0; j < count_; ++j) {
      moment = centred * moment + (j % 2 == 0 ? even - reciprocal[j + 1] : odd);
      real_[j] += part(moment);
    }
    // The growth of rounding errors with j is offset by the coefficients that the moments meet.
    error_ += eps<T> * (2 + magnitude(rest * end_log) + magnitude(t * start_log)) * (1 + magnitude(centred));
  }

  /// Adds the moments of ln(1 - s z) = -sum of (s z)^k / k.
  template <class S, class Part>
  void add_distant(const S& s, const Part& part) noexcept {
    const auto& reciprocal = reciprocals<T>();
    const S s_sq = s * s;
    const double ratio = std::sqrt(magnitude(modulus_sq(Complex<T>(s_sq))));
    // Later moments meet small coefficients, so the recurrence may start as soon as the fifth has converged.
    std::size_t top = 6;
    for (double power = ratio; power > eps<T>; power *= ratio) top += 2;
    top = std::max(top, count_ + count_ % 2 + 2);
    // tail(j) = sum of s^(2k) / (j + 2k + 1) over k >= 0, for even j
    std::array<S, max_moments<T> + 4> tail;
    S running{};
    for (std::size_t j = top + 2; j >= 2;) {
      j -= 2;
      running = running * s_sq + reciprocal[j + 1];
      if (j < tail.size()) tail[j] = running;
    }
    const T even_log = part(ln(T(1) - s_sq)) / 2;
    const T odd_log = -part(s * tail[0]);
    for (std::size_t j = 0; j < count_; ++j) {
      real_[j] += j % 2 == 0 ? even_log + part(s_sq * tail[j + 2]) : odd_log + part(s * tail[j + 1]);
    }
    error_ += eps<T>;
  }

  /// Returns what the zero leaves to the constant factor.
  T add_real_zero(const Place<T>& zero) noexcept {
    const auto same = [](const T& x) { return x; };
    const T centred = zero.t - zero.rest;
    if (absolute(centred) > distant) {
      add_distant<T>(1 / centred, same);
      return centred / 2;
    }
    add_near<T>(zero.t, zero.rest, zero.t == 0 ? T(0) : ln(zero.t), zero.rest == 0 ? T(0) : ln(zero.rest), same);
    return 1;
  }

  /// Returns the constant factor.
  T add_complex_zeros(const Edge<T>& edge) noexcept {
    const auto twice_real = [](const Complex<T>& z) { return 2 * z.real(); };
    const auto [t, rest] = complex_zero(edge);
    const T four_middle = edge.start + edge.end + edge.mixed;
    if (four_middle > distant * distant * edge.p_sq) {
      add_distant<Complex<T>>(inverse(t - rest), twice_real);
      return four_middle / 4;
    }
    add_near<Complex<T>>(t, rest, ln(-t), ln(rest), twice_real);
    error_ *= 2;
    return edge.p_sq;
  }

  void set_imaginary(const std::array<Place<T>, 2>& zeros) noexcept {
    absorptive_ = true;
    const T low = zeros[0].t - zeros[0].rest;
    const T high = zeros[1].t - zeros[1].rest;
    T low_power = pi<T>() / 2;
    T high_power = low_power;
    for (std::size_t j = 0; j < count_; ++j) {
      low_power *= low;
      high_power *= high;
      imaginary_[j] = low_power - high_power;
    }
    error_ += 4 * eps<T>;
  }

  /// j + 1 times the moments
  std::array<T, max_moments<T>> real_, imaginary_;
  std::size_t count_;
  bool absorptive_ = false;
  double error_ = 0;
};

/// What an edge contributes, as means over the edge with the weights in brackets.
template <Real T>
struct EdgeTerms {
  std::array<Complex<T>, 3> first;   ///< L / a [1, z, z^2]
  std::array<Complex<T>, 2> second;  ///< (L - 1) D / a^2 [1, z]
  Complex<T> third;                  ///< (L - 3/2) D^2 / a^3
  std::array<double, 3> error;
};

template <Real T, class S>
EdgeTerms<T> edge_terms(const Edge<T>& edge, const EdgeSlope<S>& a, const T& scale, double tolerance) noexcept {
  const auto& reciprocal = reciprocals<T>();
  const S twice_middle = a.start.value + a.end.value;
  const S inverse_middle = T(2) * inverse(twice_middle);
  const S ratio = T(-0.5) * a.growth * inverse_middle;
  const double ratio_size = magnitude(ratio);
  std::size_t count = 5;
  double truncation = ratio_size;
  // The coefficients of 1/a^3 grow like the square of the order, and the moments fall like its inverse.
  for (; truncation > tolerance && count < max_moments<T>; ++count) {
    truncation *= ratio_size * (1 + 1.0 / static_cast<double>(count - 2));
  }
  const CentredLogMoments<T> log(edge, scale, count);

  // Each division by 1 - ratio z is a downward recurrence on the moments.
  std::array<Complex<T>, 5> once;
  std::array<Complex<T>, 5> twice;
  std::array<Complex<T>, 5> thrice;
  std::array<Complex<T>, 3> running{};
  std::array<S, 2> rational{};
  for (std::size_t j = count; j-- > 0;) {
    rational[0] = ratio * rational[0] + (j % 2 == 0 ? reciprocal[j + 1] : T(0));
    rational[1] = ratio * rational[1] + rational[0];
    running[0] = ratio * running[0] + log[j];
    running[1] = ratio * running[1] + (running[0] - rational[0]);
    running[2] = ratio * running[2] + (running[1] - T(0.5) * rational[1]);
    if (j >= 5) continue;
    once[j] = running[0];
    twice[j] = running[1];
    thrice[j] = running[2];
  }

  const std::array<T, 3> d{(edge.start + edge.end + edge.mixed) / 4, (edge.end - edge.start) / 2, edge.p_sq / 4};
  const auto times_d = [&](const auto& moment, std::size_t j) {
    return d[0] * moment[j] + d[1] * moment[j + 1] + d[2] * moment[j + 2];
  };
  const S inverse_sq = inverse_middle * inverse_middle;
  const std::array<Complex<T>, 3> thrice_d{times_d(thrice, 0), times_d(thrice, 1), times_d(thrice, 2)};

  const double slope_error = (a.start.error + a.end.error) / magnitude(twice_middle);
  const double error =
      magnitude(inverse_middle) * (log.error() + (slope_error + eps<T> + 2 * truncation) * (1.5 + magnitude(once[0])));
  const double lever = (magnitude(d[0]) + magnitude(d[1]) / 2 + magnitude(d[2]) / 2) * magnitude(inverse_middle);
  return {{inverse_middle * once[0], inverse_middle * once[1], inverse_middle * once[2]},
          {inverse_sq * times_d(twice, 0), inverse_sq * times_d(twice, 1)},
          inverse_sq * inverse_middle * times_d(thrice_d, 0),
          {error, 1.5 * error * lever, 2 * error * lever * lever}};
}

}  // namespace

template <Real T, class S>
ThreePoint<T> expand(const Triangle<T>& triangle, const NullDirection<S>& direction, const Boundary<T>& boundary,
                     double tolerance) noexcept {
  const T scale = triangle.scale();
  const auto& n = direction.n;
  // The moments of 1, x_1, x_2, x_1^2, x_1 x_2 and x_2^2.
  ApexMoments<T> total{};
  for (std::size_t e = 0; e < 3; ++e) {
    if (n[e] == S()) continue;
    const auto [first, second, third, error] =
        edge_terms(triangle.edges[e], edge_slope(direction, e), scale, tolerance);
    // Each x_i is (1 - z) / 2, (1 + z) / 2 or 0 on the edge.
    std::array<Complex<T>, 3> x_first{};
    std::array<Complex<T>, 3> x_second{};
    std::array<Complex<T>, 3> xx_first{};
    const T half = 0.5;
    const T quarter = 0.25;
    x_first[next(e)] = half * (first[0] - first[1]);
    x_first[previous(e)] = half * (first[0] + first[1]);
    x_second[next(e)] = half * (second[0] - second[1]);
    x_second[previous(e)] = half * (second[0] + second[1]);
    const Complex<T> cross = quarter * (first[0] - first[2]);
    xx_first[next(e)] = x_first[next(e)] - cross;
    xx_first[previous(e)] = x_first[previous(e)] - cross;

    const double flux = magnitude(n[e]);
    const auto add = [&](std::size_t index, const Complex<T>& value, double value_error) {
      total[index].value -= n[e] * value;
      total[index].error += flux * value_error;
    };
    const std::array<double, 3> size{0, magnitude(n[1]), magnitude(n[2])};
    add(0, first[0], error[0]);
    for (std::size_t i = 1; i < 3; ++i) {
      add(i, x_first[i] - n[i] * second[0], error[0] / 2 + size[i] * error[1]);
      add(2 * i + 1, xx_first[i] + n[i] * (n[i] * third - T(2) * x_second[i]),
          error[0] / 3 + size[i] * (error[1] + size[i] * error[2]));
    }
    add(4, (e == 0 ? cross : Complex<T>()) - n[1] * x_second[2] - n[2] * x_second[1] + n[1] * n[2] * third,
        error[0] / 4 + (size[1] + size[2]) / 2 * error[1] + size[1] * size[2] * error[2]);
  }
  return from_apex(total, 0, triangle, boundary);
}

#define DECAYSCAN_INSTANTIATE(T)                                                                                   \
  template ThreePoint<T> expand(const Triangle<T>&, const NullDirection<T>&, const Boundary<T>&, double) noexcept; \
  template ThreePoint<T> expand(const Triangle<T>&, const ComplexDirection<T>&, const Boundary<T>&, double) noexcept;
DECAYSCAN_FOR_EACH_WORKING_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan::loops
