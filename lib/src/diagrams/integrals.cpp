#include "diagrams/integrals.hpp"

#include <algorithm>

#include "diagrams/singularities.hpp"

namespace decayscan {
namespace {

/// Between three vectors the cancellations are larger, and the reduction of the third rank adds its own.
constexpr double kAccuracyOfThreeVectors = 2e3;

/// In a wide type, triangles that need no more than the first of these all aim for the second, so that channels with
/// equal masses can share them. What they need comes from their sizes, which are generous by as much.
constexpr double kModestNeed = 1e12, kSharedAccuracy = 1e15;

template <Real T>
[[gnu::always_inline]] inline void store(const Integral<T>& integral, double sensitivity,
                                         Estimate<T> LoopIntegrals<T>::*member, IntegralParts<T>& parts) {
  const double error = integral.error + inherited_rounding<T>(sensitivity) * magnitude(integral.value);
  const bool absorptive = integral.value.imag() != 0;
  parts.real.*member = {integral.value.real(), error};
  parts.imaginary.*member = {integral.value.imag(), absorptive ? error : 0};
  parts.absorptive = parts.absorptive || absorptive;
}

template <Real T>
void store(const ThreePoint<T>& c, double sensitivity, IntegralParts<T>& parts) {
  using L = LoopIntegrals<T>;
  store(c.c0, sensitivity, &L::c0, parts);
  store(c.c1, sensitivity, &L::c1, parts);
  store(c.c2, sensitivity, &L::c2, parts);
  store(c.c00, sensitivity, &L::c00, parts);
  store(c.c11, sensitivity, &L::c11, parts);
  store(c.c12, sensitivity, &L::c12, parts);
  store(c.c22, sensitivity, &L::c22, parts);
}

template <Real T>
void store(const ThirdRank<T>& c, double sensitivity, IntegralParts<T>& parts) {
  store(c.c001, sensitivity, &LoopIntegrals<T>::c001, parts);
  store(c.c002, sensitivity, &LoopIntegrals<T>::c002, parts);
  store(c.c112, sensitivity, &LoopIntegrals<T>::c112, parts);
  store(c.c122, sensitivity, &LoopIntegrals<T>::c122, parts);
}

/// Only the real parts of derivatives are ever used.
template <Real T>
void store(const TwoPointDerivative<T>& d, double sensitivity, IntegralParts<T>& parts) {
  store(d.db0, sensitivity, &LoopIntegrals<T>::db0, parts);
  store(d.db1, sensitivity, &LoopIntegrals<T>::db1, parts);
  store(d.db00, sensitivity, &LoopIntegrals<T>::db00, parts);
  parts.absorptive = false;
}

}  // namespace

template <Real T>
Integrals<T>::Integrals(const Theory<T>& theory, LoopPart part)
    : theory_(theory),
      part_(part),
      masses_(theory.spectrum().masses),
      soft_(masses_.size()),
      particle_(masses_.size()),
      tables_(theory.size()) {
  for (int f = 0; f < theory.size(); ++f) {
    const Field<T>& field = theory.field(f);
    soft_[field.mass] |= theory.spectrum().is_long_range(field);
    if (field.is_physical()) particle_[field.mass] = f;
  }
  for (const Mass<T>& m : masses_) {
    a0_.push_back(rounded(a0(m.mass_sq.value, theory.scale_sq()), 2 * m.mass_sq.error));
    const auto is_twin = [&](const Mass<T>& other) { return &other == &m || other.mass_sq.value == m.mass_sq.value; };
    twin_.push_back(std::ranges::find_if(masses_, is_twin) - masses_.begin());
  }
}

// A photon or gluon leaves a particle as it is. A massless scalar may turn it into another of the same mass.
template <Real T>
bool Integrals<T>::is_soft_emission(int line, int from, int to) const {
  if (soft_[line] == 0 || from < 0) return false;
  if (theory_.field(particle_[line]).massless_gauge) return from == to;
  return twin_[from] == twin_[to] && !is_zero(mass_sq(from));
}

/// A massless boson beside the external particle itself is exactly on the threshold, whatever the rounding.
template <Real T>
double Integrals<T>::distance(const T& p_sq, int mass, int first, int second) const {
  if (p_sq <= 0 || is_soft_emission(first, mass, second) || is_soft_emission(second, mass, first)) return 1;
  const T threshold = masses_[first].mass.value + masses_[second].mass.value;
  return std::max(magnitude(T(1 - threshold * threshold / p_sq)) / 2, epsilon<T>());
}

template <Real T>
typename Integrals<T>::Bubble Integrals<T>::compute(const T& p_sq, int mass, int first, int second) const {
  const double apart = distance(p_sq, mass, first, second);
  return {two_point(p_sq, mass_sq(first), mass_sq(second), theory_.scale_sq()), apart, 1 / std::sqrt(apart)};
}

template <Real T>
typename Integrals<T>::Table Integrals<T>::tabulate(int leg) const {
  const Mass<T>& external = theory_.mass(leg);
  Table table{masses_.size(), std::vector<std::uint32_t>(masses_.size() * masses_.size()), {}};
  // What is not in the table must not pass for a number.
  const Integral<T> absent{std::numeric_limits<T>::quiet_NaN(), std::numeric_limits<double>::infinity()};
  table.bubbles.push_back({{absent, absent, absent, absent}});
  constexpr bool kInDouble = std::is_same_v<T, double>;
  const auto position = [&](int first, int second) -> auto& { return table.position[first * masses_.size() + second]; };
  const auto append = [&](int first, int second, Bubble bubble) {
    if constexpr (kInDouble) bubble.side = triangle_side(external.mass_sq.value, mass_sq(first), mass_sq(second));
    position(first, second) = table.bubbles.size();
    table.bubbles.push_back(bubble);
  };
  const auto add = [&](int light, int heavy) {
    if (position(light, heavy) != 0) return;
    if (mass_sq(heavy) < mass_sq(light)) std::swap(light, heavy);
    Bubble bubble = compute(external.mass_sq.value, theory_.field(leg).mass, light, heavy);
    append(light, heavy, bubble);
    if (light == heavy) return;
    if (twin_[light] != twin_[heavy]) bubble.value = exchanged(bubble.value);
    append(heavy, light, bubble);
  };
  // Another precision may keep a vertex that cancels in this one, and have its triangles computed here.
  for (const auto vertices : {theory_.cubic(leg), kInDouble ? theory_.cancelled(leg) : std::span<const Vertex<T>>()}) {
    for (const Vertex<T>& v : vertices) {
      const int first = theory_.field(v.a).mass;
      const int second = theory_.field(v.b).mass;
      add(first, second);
      for (std::size_t level = 0; level < MassClusters::kLevels && kInDouble; ++level)
        add(theory_.clusters().member(first, level).lightest, theory_.clusters().member(second, level).lightest);
    }
  }
  return table;
}

template <Real T>
const typename Integrals<T>::Table& Integrals<T>::table(int leg) const {
  const int particle = std::min(leg, theory_.conjugate(leg));
  return tables_[particle].get([&] { return tabulate(particle); });
}

template <Real T>
void Integrals<T>::seagull(const Lines& lines, IntegralParts<T>& result) const {
  result.absorptive = false;
  // In the finite part each topology sets all the integrals that it uses.
  if (part_ != LoopPart::finite) result = {};
  if (part_ == LoopPart::uv) result.real.a0 = {masses_[lines[0]].mass_sq, masses_[lines[1]].mass_sq};
  if (part_ != LoopPart::finite) return;
  result.real.a0 = {a0_[lines[0]], a0_[lines[1]]};
  if (!theory_.dimensional_reduction()) result.real.r = rounded(T(1));
}

template <Real T>
void Integrals<T>::store_bubble(const Bubble& bubble, IntegralParts<T>& result) const {
  const double sensitivity = bubble.sensitivity;
  store(bubble.value.b0, sensitivity, &LoopIntegrals<T>::b0, result);
  store(bubble.value.b1, sensitivity, &LoopIntegrals<T>::b1, result);
  store(bubble.value.b00, sensitivity, &LoopIntegrals<T>::b00, result);
}

template <Real T>
void Integrals<T>::bubble(int leg, const Lines& lines, IntegralParts<T>& result) const {
  if (part_ != LoopPart::finite) return bubble_at(theory_.mass(leg).mass_sq, lines, result);
  seagull(lines, result);
  store_bubble(find(leg, lines[0], lines[1]), result);
}

template <Real T>
void Integrals<T>::bubble_at(const Estimate<T>& p_sq, const Lines& lines, IntegralParts<T>& result) const {
  seagull(lines, result);
  if (part_ == LoopPart::uv) result.real = uv_poles(p_sq, masses_[lines[0]].mass_sq, masses_[lines[1]].mass_sq);
  if (part_ != LoopPart::finite) return;
  Bubble bubble = compute(p_sq.value, -1, lines[0], lines[1]);
  // With a massless line, the threshold is only a kink of the form x ln x.
  if (soft_[lines[0]] || soft_[lines[1]]) bubble.sensitivity = std::min(bubble.sensitivity, 32.0);
  store_bubble(bubble, result);
}

template <Real T>
void Integrals<T>::add_derivatives(int leg, const Lines& lines, IntegralParts<T>& result) const {
  const int mass = leg < 0 ? -1 : theory_.field(leg).mass;
  const T p_sq = leg < 0 ? T(0) : mass_sq(mass);
  const bool first_is_soft = is_soft_emission(lines[0], mass, lines[1]);
  if (first_is_soft || is_soft_emission(lines[1], mass, lines[0])) {
    const Regulator<T> regulator(theory_, std::array{leg});
    if (part_ == LoopPart::uv || (part_ == LoopPart::ir && regulator.is_fixed)) return;
    const auto soft = soft_two_point_derivative(p_sq, first_is_soft ? 0 : 1, theory_.scale_sq(), regulator.mass_sq);
    store(part_ == LoopPart::ir ? soft.log : soft.value, 0, result);
  } else if (part_ == LoopPart::finite) {
    store(two_point_derivative(p_sq, mass_sq(lines[0]), mass_sq(lines[1]), theory_.scale_sq()),
          1 / distance(p_sq, mass, lines[0], lines[1]), result);
  }
}

template <Real T>
void Integrals<T>::slope(int leg, int other, const Lines& lines, IntegralParts<T>& result) const {
  unscreened_slope(leg, other, lines, result);
  if (part_ != LoopPart::finite || !theory_.cures_singularities() || theory_.field(leg).spin != Spin::scalar) return;
  const T factor = light_scalar_screening(theory_, {leg, other, particle_[lines[0]], particle_[lines[1]]});
  if (factor != 1) result.real.db0 = scaled(result.real.db0, factor);
}

template <Real T>
void Integrals<T>::unscreened_slope(int leg, int other, const Lines& lines, IntegralParts<T>& result) const {
  bubble(leg, lines, result);
  const T& p_sq = theory_.mass(leg).mass_sq.value;
  const int mass = theory_.field(leg).mass;
  const int other_mass = theory_.field(other).mass;
  const bool is_soft = is_soft_emission(lines[0], mass, lines[1]) || is_soft_emission(lines[1], mass, lines[0]);
  if (part_ == LoopPart::finite && theory_.cures_singularities() && add_smeared_slope(leg, other, lines, result))
    return;
  if (other_mass == mass || (is_soft && twin_[other_mass] == twin_[mass])) return add_derivatives(leg, lines, result);
  if (part_ != LoopPart::finite) return;
  const T& q_sq = theory_.mass(other).mass_sq.value;
  add_slope(p_sq, q_sq, lines,
            std::min(distance(p_sq, mass, lines[0], lines[1]), distance(q_sq, other_mass, lines[0], lines[1])), result);
  if (theory_.field(leg).spin == Spin::vector) add_b00_slope(p_sq, q_sq, lines, result);
}

template <Real T>
void Integrals<T>::add_slope(const T& p_sq, const T& q_sq, const Lines& lines, double near,
                             IntegralParts<T>& result) const {
  const auto difference = two_point_slope(p_sq, q_sq, mass_sq(lines[0]), mass_sq(lines[1]));
  const double apart = magnitude(T(p_sq - q_sq)) / std::max(magnitude(p_sq), std::numeric_limits<double>::min());
  store(TwoPointDerivative<T>{difference.b0, difference.b1, {}},
        1 / std::sqrt(near * std::max(near, std::min(apart, 1.0))), result);
}

// Vectors need it only where their masses are close or equal. It has no singularity, so the mean of its derivative at
// the nodes of the two-point Gauss rule serves where the plain difference would lose its digits.
template <Real T>
void Integrals<T>::add_b00_slope(const T& p_sq, const T& q_sq, const Lines& lines, IntegralParts<T>& result) const {
  using std::sqrt;
  const T& first = mass_sq(lines[0]);
  const T& second = mass_sq(lines[1]);
  const T gap = p_sq - q_sq;
  Integral<T> slope;
  if (magnitude(gap) > std::pow(epsilon<T>(), 0.25) * magnitude(p_sq)) {
    const auto b00 = [&](const T& at) { return two_point(at, first, second, theory_.scale_sq()).b00; };
    slope = (b00(p_sq) - b00(q_sq)) / rounded(gap, 2 * epsilon<T>() * magnitude(p_sq));
  } else {
    for (const int side : {-1, 1}) {
      const T at = (p_sq + q_sq + side * gap / sqrt(T(3))) / 2;
      slope += scaled(two_point_derivative(at, first, second, theory_.scale_sq()).db00, T(0.5));
    }
  }
  store(slope, 1, &LoopIntegrals<T>::db00, result);
  result.absorptive = false;
}

template <Real T>
bool Integrals<T>::add_smeared_slope(int leg, int other, const Lines& lines, IntegralParts<T>& result) const {
  T p_sq = theory_.mass(leg).mass_sq.value;
  T q_sq = theory_.mass(other).mass_sq.value;
  if (!Threshold<T>::may_reach(magnitude(p_sq), magnitude(masses_[lines[0]].mass.value),
                               magnitude(masses_[lines[1]].mass.value)))
    return false;
  const Threshold<T> threshold(theory_, particle_[lines[0]], particle_[lines[1]], {leg, other});
  const T share = threshold.share(p_sq, q_sq);
  if (is_zero(share)) return false;
  p_sq = threshold.off_threshold(p_sq);
  q_sq = threshold.off_threshold(q_sq);
  const double near = std::min(distance(p_sq, -1, lines[0], lines[1]), distance(q_sq, -1, lines[0], lines[1]));
  add_slope(p_sq, q_sq, lines, near, result);
  const Estimate<T> smearing = scaled(threshold.smearing(p_sq, q_sq), share);
  result.real.db0 += smearing;
  result.real.db1 += scaled(smearing, threshold.b1_over_b0());
  if (theory_.field(leg).spin == Spin::vector) add_b00_slope(p_sq, q_sq, lines, result);
  return true;
}

template <Real T>
bool Integrals<T>::is_near_threshold(int leg, const Lines& lines) const {
  // Just below the threshold, p^2 dB0/dp^2 grows like sqrt(ma mb) / (M sqrt(distance)).
  constexpr double kEnhancement = 5;
  const double product = magnitude(masses_[lines[0]].mass.value) * magnitude(masses_[lines[1]].mass.value);
  const double distance = find(leg, lines[0], lines[1]).distance;
  const double mass_sq = magnitude(theory_.mass(leg).mass_sq.value);
  return distance <= 4 * epsilon<T>() || (distance < 0.1 && product > kEnhancement * kEnhancement * mass_sq * distance);
}

template <Real T>
int Integrals<T>::soft_line(const Legs& legs, const Lines& lines) const {
  const auto [a, b, c] = lines;
  const auto emits = [&](int line, int leg, int to) {
    return is_soft_emission(line, theory_.field(legs[leg]).mass, to);
  };
  if (emits(c, 1, a) && emits(c, 2, b)) return 0;
  if (emits(a, 0, b) && emits(a, 1, c)) return 1;
  if (emits(b, 0, a) && emits(b, 2, c)) return 2;
  return -1;
}

template <Real T>
void Integrals<T>::triangle(const Legs& legs, const Lines& lines, double enough, IntegralParts<T>& result) const {
  using std::log;
  const auto [a, b, c] = lines;
  if (part_ != LoopPart::finite) bubble(legs[0], lines, result);
  const int soft = soft_line(legs, lines);
  const Regulator<T> regulator(theory_, legs);
  if (part_ == LoopPart::uv || (part_ == LoopPart::ir && (soft < 0 || regulator.is_fixed))) return;
  const auto p_sq = [&](int k) -> const T& { return theory_.mass(legs[k]).mass_sq.value; };
  const ThreePointArguments<T> arguments{p_sq(1), p_sq(0), p_sq(2), mass_sq(c), mass_sq(a), mass_sq(b)};
  const Bubble& b12 = find(legs[1], c, a);
  const Bubble& b23 = find(legs[0], a, b);
  const Bubble& b13 = find(legs[2], c, b);
  if (part_ == LoopPart::finite) {
    seagull(lines, result);
    store_bubble(b23, result);
  }
  const double sensitivity = Integrals::sensitivity(b12, b23, b13);
  const bool three_vectors = std::ranges::all_of(legs, [&](int f) { return theory_.field(f).spin == Spin::vector; });
  if (soft < 0) {
    const auto within = [&](double accuracy) {
      return three_point(arguments, theory_.scale_sq(), accuracy, b12.value, b23.value, b13.value);
    };
    const auto twin_of_leg = [&](int k) { return twin_[theory_.field(legs[k]).mass]; };
    ThreePoint<T> value;
    if (three_vectors) {
      value = within(kAccuracyOfThreeVectors * epsilon<T>());
    } else if (!std::is_same_v<T, double> && enough >= kModestNeed * epsilon<T>()) {
      const Key key{twin_of_leg(0), twin_of_leg(1), twin_of_leg(2), twin_[a], twin_[b], twin_[c]};
      value = shared_[key].get([&] { return within(kSharedAccuracy * epsilon<T>()); });
    } else {
      value = within(std::max(kAccuracy * epsilon<T>(), enough));
    }
    store(value, 4 * sensitivity, result);
    if (three_vectors) store(third_rank(arguments, value, b23.value), 4 * sensitivity, result);
    return;
  }
  auto [value, logarithm] = soft_three_point(arguments, soft, theory_.scale_sq(), regulator.mass_sq);
  const T shift = log(std::max({p_sq(0), p_sq(1), p_sq(2)}) / regulator.mass_sq);
  using C = ThreePoint<T>;
  for (const auto member : {&C::c0, &C::c1, &C::c2, &C::c00, &C::c11, &C::c12, &C::c22}) {
    (value.*member).value += Complex<T>(0, shift * (logarithm.*member).value.imag());
  }
  if (theory_.cures_singularities() && !three_vectors) remove_coulomb_singularity(arguments, soft, value);
  store(part_ == LoopPart::ir ? logarithm : value, 4 * sensitivity * sensitivity, result);
  if (three_vectors && part_ == LoopPart::finite)
    store(third_rank(arguments, value, b23.value), 4 * sensitivity * sensitivity, result);
}

#define INSTANTIATE(T) template class Integrals<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
