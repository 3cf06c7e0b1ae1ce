// With D(x) = (1 - x) m1^2 + x m2^2 - x (1 - x) p^2 - i0, the functions B0, B1 and B11 are the integrals of
// -ln(D / mu^2) times 1, -x and x^2. All are computed along an edge that starts at the lighter mass.
#include "decayscan/kernels/two_point.hpp"

#include "loops/edge.hpp"
#include "loops/quadrature.hpp"

namespace decayscan::loops {
namespace {

template <Real T>
Edge<T> rising_edge(const T& p_sq, const T& m1_sq, const T& m2_sq) noexcept {
  if (!(m1_sq >= 0 && m2_sq >= 0)) {
    const T nan = std::numeric_limits<T>::quiet_NaN();
    return make_edge(nan, nan, nan);
  }
  return make_edge(p_sq, std::min(m1_sq, m2_sq), std::max(m1_sq, m2_sq));
}

/// log_moments, also for two massless lines.
template <Real T>
std::array<Integral<T>, 3> logs(const Edge<T>& edge, const T& mu_sq) noexcept {
  if (edge.end > 0) return log_moments(edge, mu_sq);
  if (edge.p_sq == 0) return {divergent<T>(), divergent<T>(), divergent<T>()};
  const Integral<T> log = rounded(ln(edge.p_sq / mu_sq), edge.p_sq > 0 ? -pi<T>() : T(0));
  const Integral<T> zeroth = log - rounded(T(2));
  return {zeroth, T(0.5) * zeroth, T(1) / 3 * (log - rounded(T(13) / 6))};
}

/// The functions of an edge from the log moments of its rising form.
template <Real T>
TwoPoint<T> from_log_moments(const std::array<Integral<T>, 3>& log, const Integral<T>& b00, bool rises) noexcept {
  const TwoPoint<T> rising{-log[0], log[1], b00, -log[2]};
  return rises ? rising : exchanged(rising);
}

/// The integrals of t (1 - t) / D and t^2 (1 - t) / D: the derivatives by p^2 of minus the first two log moments.
template <Real T>
std::array<Integral<T>, 2> log_derivatives(const Edge<T>& edge) noexcept {
  if (edge.end == 0) {
    if (edge.p_sq == 0) return {divergent<T>(), divergent<T>()};
    return {rounded(-1 / edge.p_sq), rounded(-1 / (2 * edge.p_sq))};
  }
  if (edge.kallen == 0 && edge.mixed <= 0) {
    return {divergent<T>(), edge.start == 0 ? rounded(1 / (2 * edge.end)) : divergent<T>()};
  }
  const auto moment = inverse_moments(edge);
  return {moment[1] - moment[2], moment[2] - moment[3]};
}

/// B0 and B1, or their derivatives or slopes, from minus the first two log moments of the rising edge.
template <Real T>
TwoPointSlope<T> oriented(const std::array<Integral<T>, 2>& moment, bool reversed) noexcept {
  return {moment[0], reversed ? moment[1] - moment[0] : -moment[1]};
}

/// An edge with the distances of its p^2 from the threshold and the pseudo-threshold, whose product is `kallen`.
template <Real T>
struct Momentum {
  Edge<T> edge;
  T over_threshold, over_pseudo_threshold;
};

template <Real T>
Momentum<T> locate(const Edge<T>& edge, const T& twice_mass_product) noexcept {
  if (edge.mixed > 0) {
    const T over_threshold = -edge.mixed - twice_mass_product;
    return {edge, over_threshold, edge.kallen / over_threshold};
  }
  const T over_pseudo_threshold = twice_mass_product - edge.mixed;
  return {edge, edge.kallen == 0 ? T(0) : edge.kallen / over_pseudo_threshold, over_pseudo_threshold};
}

template <Real T>
Momentum<T> at_threshold(const T& start, const T& end, const T& twice_mass_product) noexcept {
  const T& cross = twice_mass_product;
  return {{start + end + cross, start, end, -2 * start - cross, -2 * end - cross, -cross, T(0)}, T(0), 2 * cross};
}

template <Real T>
Edge<T> between(const Momentum<T>& from, const Momentum<T>& to, const Place<T>& place) noexcept {
  const auto mix = [&](const T& a, const T& b) { return place.rest * a + place.t * b; };
  return {mix(from.edge.p_sq, to.edge.p_sq),
          from.edge.start,
          from.edge.end,
          mix(from.edge.start_slope, to.edge.start_slope),
          mix(from.edge.end_slope, to.edge.end_slope),
          mix(from.edge.mixed, to.edge.mixed),
          mix(from.over_threshold, to.over_threshold) * mix(from.over_pseudo_threshold, to.over_pseudo_threshold)};
}

/// The mean of the derivatives between two momenta, whose threshold lies on the ellipse `reach`.
template <Real T>
std::array<Integral<T>, 2> smooth_mean(const Momentum<T>& from, const Momentum<T>& to, int nodes,
                                       double reach) noexcept {
  std::array<Integral<T>, 2> mean{};
  for (const auto& [place, weight] : gauss_rule<T>(nodes)) {
    const auto derivative = log_derivatives(between(from, to, place));
    for (std::size_t n = 0; n < 2; ++n) mean[n] = mean[n] + weight * derivative[n];
  }
  const double truncation = 4 * std::pow(reach, -2 * nodes) + 4 * eps<T>;
  for (auto& part : mean) part.error += truncation * magnitude(part.value);
  return mean;
}

/// The same for a threshold close to or between the momenta.
template <Real T>
std::array<Integral<T>, 2> singular_mean(const Momentum<T>& from, const Momentum<T>& to,
                                         const Momentum<T>& threshold) noexcept {
  const bool split = from.over_threshold * to.over_threshold < 0;
  const std::array<Momentum<T>, 3> ends{from, split ? threshold : to, to};
  std::array<T, 2> share{T(1), T(0)};
  TanhSinh<T, 2> rule;
  rule.add_piece(1);
  if (split) {
    const T length = to.over_threshold - from.over_threshold;
    share = {-from.over_threshold / length, to.over_threshold / length};
    rule.add_piece(1);
  }
  const auto integrand = [&](std::size_t piece, const Place<T>& place) -> std::array<Integral<T>, 2> {
    const auto derivative = log_derivatives(between(ends[piece], ends[piece + 1], place));
    return {share[piece] * derivative[0], share[piece] * derivative[1]};
  };
  return rule.integrate(integrand, eps<T>);
}

/// The divided differences of minus the first two log moments.
template <Real T>
std::array<Integral<T>, 2> log_slopes(const Edge<T>& first, const Edge<T>& second) noexcept {
  const T gap = second.p_sq - first.p_sq;
  if (gap == 0) return log_derivatives(first);
  if (first.end == 0) {
    if (first.p_sq == 0 || second.p_sq == 0) return {divergent<T>(), divergent<T>()};
    const T ratio = second.p_sq / first.p_sq;
    const T log = ratio > 0.5 ? ln1p(gap / first.p_sq) : ln(ratio);
    const Integral<T> slope = rounded(-log / gap, ratio < 0 ? pi<T>() / absolute(gap) : T(0));
    return {slope, T(0.5) * slope};
  }
  const T twice_mass_product = 2 * square_root(first.start * first.end);
  const Momentum<T> from = locate(first, twice_mass_product);
  const Momentum<T> to = locate(second, twice_mass_product);
  const double reach = ellipse(static_cast<double>(-from.over_threshold / gap), 0);
  const double nodes = std::floor(digits<T> / (2 * std::log2(reach))) + 1;
  if (nodes <= 2) return smooth_mean(from, to, static_cast<int>(nodes), reach);

  const auto low = log_moments(first, first.end);
  const auto high = log_moments(second, first.end);
  const T scale = 1 / gap;
  std::array<Integral<T>, 2> plain{scale * (low[0] - high[0]), scale * (low[1] - high[1])};
  constexpr double acceptable = power_of_two(-4 * digits<T> / 5);
  if (plain[0].error + plain[1].error <= acceptable * magnitude(plain[0].value)) return plain;
  if (nodes <= max_gauss_nodes<T>) return smooth_mean(from, to, static_cast<int>(nodes), reach);
  return singular_mean(from, to, at_threshold(first.start, first.end, twice_mass_product));
}

}  // namespace

template <Real T>
TwoPoint<T> edge_integrals(const Edge<T>& edge, const T& mu_sq) noexcept {
  const bool rises = edge.start <= edge.end;
  return from_log_moments(logs(rises ? edge : edge.reversed(), mu_sq), {}, rises);
}

}  // namespace decayscan::loops

namespace decayscan {

using loops::operator+;
using loops::operator-;
using loops::operator*;

template <Real T>
T a0(T m_sq, T mu_sq) {
  if (m_sq < 0) return std::numeric_limits<T>::quiet_NaN();
  return m_sq == 0 ? T(0) : m_sq * (1 - loops::ln(m_sq / mu_sq));
}

template <Real T>
inline TwoPoint<T> exchanged(const TwoPoint<T>& b) {
  const Integral<T> b1 = -b.b0 - b.b1;
  return {b.b0, b1, b.b00, b.b1 + b.b11 - b1};
}

template <Real T>
TwoPoint<T> two_point(T p_sq, T m1_sq, T m2_sq, T mu_sq) {
  const auto edge = loops::rising_edge(p_sq, m1_sq, m2_sq);
  const auto log = loops::logs(edge, mu_sq);
  if (p_sq == 0 && edge.end == 0) return {log[0], log[1], {}, log[2]};
  // B00 is half the integral of D (1 - ln D).
  const Integral<T> mean = loops::rounded((m1_sq + m2_sq) / 2) - loops::rounded(p_sq / 6);
  const Integral<T> b00 = T(0.5) * (mean - edge.start * log[0] - edge.start_slope * log[1] - p_sq * log[2]);
  return loops::from_log_moments(log, b00, m1_sq <= m2_sq);
}

template <Real T>
TwoPointDerivative<T> two_point_derivative(T p_sq, T m1_sq, T m2_sq, T mu_sq) {
  const auto edge = loops::rising_edge(p_sq, m1_sq, m2_sq);
  const auto log = loops::logs(edge, mu_sq);
  const auto [db0, db1] = loops::oriented(loops::log_derivatives(edge), m1_sq > m2_sq);
  return {db0, db1, T(0.5) * (log[1] - log[2])};
}

template <Real T>
TwoPointSlope<T> two_point_slope(T p_sq, T q_sq, T m1_sq, T m2_sq) {
  const auto slopes = loops::log_slopes(loops::rising_edge(p_sq, m1_sq, m2_sq), loops::rising_edge(q_sq, m1_sq, m2_sq));
  return loops::oriented(slopes, m1_sq > m2_sq);
}

template <Real T>
SoftDerivative<T> soft_two_point_derivative(T m_sq, int soft_line, T mu_sq, T lambda_sq) {
  using loops::rounded;
  const T scale = 1 / (2 * m_sq);
  const Integral<T> zeroth = scale * (rounded(loops::ln(m_sq / lambda_sq)) - rounded(T(2)));
  const auto [db0, db1] = loops::oriented<T>({zeroth, rounded(scale)}, soft_line == 1);
  const auto [log0, log1] = loops::oriented<T>({rounded(-scale), {}}, soft_line == 1);
  const Integral<T> db00 = rounded(loops::ln(m_sq / mu_sq) / 12) - rounded(T(5) / 36);
  return {{db0, db1, db00}, {log0, log1, {}}};
}

#define DECAYSCAN_INSTANTIATE(T)                                   \
  template T a0(T, T);                                             \
  template TwoPointDerivative<T> two_point_derivative(T, T, T, T); \
  template TwoPointSlope<T> two_point_slope(T, T, T, T);           \
  template SoftDerivative<T> soft_two_point_derivative(T, int, T, T);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

#define DECAYSCAN_INSTANTIATE(T)                                                        \
  template TwoPoint<T> loops::edge_integrals(const loops::Edge<T>&, const T&) noexcept; \
  template TwoPoint<T> exchanged(const TwoPoint<T>&);                                   \
  template TwoPoint<T> two_point(T, T, T, T);
DECAYSCAN_FOR_EACH_WORKING_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan
