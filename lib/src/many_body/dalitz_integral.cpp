#include "many_body/dalitz_integral.hpp"

#include <algorithm>

namespace decayscan::many_body {
namespace {

/// A pole further from a panel's centre, in half lengths, needs no correction.
constexpr double kPoleReach = 3;
/// The logarithms of a line that is this wide beside the range need no breakpoint.
constexpr double kBroadLine = 0.02;
constexpr std::size_t kUsualPanels = 12;
/// Breakpoints that are closer than this fraction of the range are one.
constexpr double kSamePlace = 1e-9;

}  // namespace

template <Real T>
DalitzIntegral<T>::DalitzIntegral(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz, double negligible)
    : diagrams_(diagrams),
      dalitz_(dalitz),
      numerators_(diagrams, dalitz),
      moments_(diagrams, dalitz, numerators_),
      negligible_(negligible),
      inverses_(diagrams.all().size()),
      rests_(inverses_.size()),
      real_moments_(monomial_count(numerators_.degree())),
      complex_moments_(real_moments_.size()) {
  const Lines lines = find_lines();
  for (const Line& line : lines) {
    const int k = line.spectator;
    if (!leaves_out(line, lines)) own_[k].insert(line.has_width() ? own_[k].begin() + wide_[k]++ : own_[k].end(), line);
  }
  share_out_interference();
}

// Without its chain, a resonance is no larger than a pole at a quarter of its distance from the nearer end.
template <Real T>
typename DalitzIntegral<T>::Lines DalitzIntegral<T>::find_lines() const {
  const double root_of_area = std::sqrt(magnitude(T(dalitz_.range(1) * dalitz_.range(2) / (2 * dalitz_.mass[0]))));
  Lines lines;
  for (std::size_t j = 0; j < diagrams_.all().size(); ++j) {
    const Exchange<T>& diagram = diagrams_.all()[j];
    if (numerators_.size(j) == 0) continue;
    if (diagram.spectator == 0) {
      lines.push_back({j, lines.empty() ? 1 : lines.back().spectator, std::nullopt, root_of_area});
      continue;
    }
    const Propagator<T> line(diagrams_.tree(), dalitz_, diagram.spectator, diagram.line);
    lines.push_back(
        {j, diagram.spectator, line, root_of_area * (line.is_resonant() ? 4 : 1) / magnitude(line.margin())});
  }
  return lines;
}

template <Real T>
bool DalitzIntegral<T>::leaves_out(const Line& line, const Lines& others) {
  double bound = 0;
  for (const Line& other : others) {
    for (const Complex<T>& c : numerators_.coefficients(line.diagram, other.diagram))
      bound += 2 * magnitude(c) * line.reach * other.reach;
  }
  if (!(bound <= (negligible_ - left_out_) / 2)) return false;
  left_out_ += bound;
  return true;
}

// A resonance is cheaper as a pole than as two logarithms, and a vector is cheaper as the spectator.
template <Real T>
void DalitzIntegral<T>::share_out_interference() {
  const auto claim = [&](int k) { return std::tuple(wide_[k] > 0, diagrams_.leg(k).spin == Spin::vector, k); };
  for (int k = 1; k <= 3; ++k) {
    const auto [other, taker] = std::minmax({k, next(k)}, [&](int a, int b) { return claim(a) < claim(b); });
    for (const Line& line : own_[other]) {
      if (!leaves_out(line, own_[taker])) crossed_[taker].push_back(line);
    }
  }
}

template <Real T>
std::vector<PairMass<T>> DalitzIntegral<T>::breakpoints(int spectator) const {
  const T range = dalitz_.range(spectator);
  std::vector<PairMass<T>> places{{0, range}, {range, 0}};
  for (const auto& [diagram, other, line, reach] : crossed_[spectator]) {
    if (!line || !line->is_resonant() || line->damping > kBroadLine * dalitz_.range(other)) continue;
    for (const int side : {-1, 1}) {
      const T below_highest = 2 * dalitz_.mass[0] * dalitz_.slice(other, line->pole).at(side)[spectator];
      const auto is_apart = [&](const PairMass<T>& known) {
        return magnitude(T(known.below_highest - below_highest)) > kSamePlace * range;
      };
      if (std::ranges::all_of(places, is_apart)) places.push_back({range - below_highest, below_highest});
    }
  }
  std::ranges::sort(places, {}, &PairMass<T>::above_lowest);
  return places;
}

template <Real T>
template <class Place>
T DalitzIntegral<T>::clear_fraction(int spectator, const Place& place) const {
  const auto clearance = [&](double fraction) {
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t j = 0; j < wide_[spectator]; ++j)
      least = std::min(least, magnitude(own_[spectator][j].propagator->offset(place(T(fraction)))));
    return least;
  };
  return std::max({0.5, 0.40625, 0.59375}, [&](double a, double b) { return clearance(a) < clearance(b); });
}

template <Real T>
std::vector<Panel<T>> DalitzIntegral<T>::cover() {
  std::vector<Panel<T>> panels;
  panels.reserve(kUsualPanels);
  for (int k = 1; k <= 3; ++k) {
    if (own_[k].empty()) continue;
    const std::vector<PairMass<T>> places = breakpoints(k);
    for (std::size_t n = 1; n < places.size(); ++n) {
      const PairMass<T>& low = places[n - 1];
      const T length = places[n].above_lowest - low.above_lowest;
      const T fraction = clear_fraction(k, [&](const T& x) { return Panel<T>{k, low, x * length}.at(1); });
      integrate(panels.emplace_back(Panel<T>{k, low, fraction * length}));
      integrate(panels.emplace_back(Panel<T>{k, places[n], (fraction - 1) * length}));
    }
  }
  return panels;
}

template <Real T>
Panel<T> DalitzIntegral<T>::split(Panel<T>& panel) {
  const auto place = [&](const T& x) -> T { return panel.from + x * (panel.to - panel.from); };
  Panel<T> rest = panel;
  rest.from = panel.to = place(clear_fraction(panel.spectator, [&](const T& x) { return panel.at(place(x)); }));
  integrate(panel);
  integrate(rest);
  return rest;
}

template <Real T>
void DalitzIntegral<T>::add_interference(int spectator) {
  const Lines& own = own_[spectator];
  for (const Line& other : crossed_[spectator]) {
    const auto add = [&](const auto* moments) {
      for (std::size_t j = 0; j < own.size(); ++j)
        add_polynomial(rests_[j], numerators_.coefficients(own[j].diagram, other.diagram), moments);
    };
    if (!other.propagator) {
      add(moments_.plain());
    } else if (other.has_width()) {
      moments_.over(other.spectator, *other.propagator, complex_moments_.data());
      add(complex_moments_.data());
    } else {
      moments_.over(other.spectator, *other.propagator, real_moments_.data());
      add(real_moments_.data());
    }
  }
}

// A rough size is enough for the errors.
template <Real T>
void DalitzIntegral<T>::add_sizes(Panel<T>& panel, const Lanes<T>& measure) const {
  panel.size = panel.uncertainty = 0;
  for (std::size_t j = 0; j < own_[panel.spectator].size(); ++j) {
    const auto& [diagram, spectator, line, reach] = own_[panel.spectator][j];
    const double largest =
        line && line->is_resonant() ? 1 / squared_size(line->margin()) : std::numeric_limits<double>::infinity();
    double square = 0;
    for (std::size_t n = 0; n < kNodes / 2; ++n)
      square += std::min(squared_size(inverses_[j].at(2 * n + 1)), largest) * magnitude(gauss_.weights[n]) *
                magnitude(measure.at(2 * n + 1));
    panel.size += square *= numerators_.size(diagram);
    panel.uncertainty += square * squared_size(diagrams_.all()[diagram].rel_error);
  }
}

template <Real T>
Lanes<T> DalitzIntegral<T>::sample(Panel<T>& panel) {
  using std::abs;
  const Lines& own = own_[panel.spectator];
  const std::size_t wide = wide_[panel.spectator];
  const T half = (panel.to - panel.from) / 2;
  const Lanes<T> u =
      panel.from + half * Lanes<T>::from([&](std::size_t k) { return 1 + kronrod_.nodes[std::min(k, kNodes - 1)]; });
  const Lanes<T> jacobian = u * T(2 * abs(panel.length) * half);
  const Lanes<T> step = u * u * panel.length;
  moments_.move_to(panel.spectator, {panel.end.above_lowest + step, panel.end.below_highest - step});

  for (std::size_t j = 0; j < own.size(); ++j) {
    const auto& line = own[j].propagator;
    rests_[j] = ComplexLanes<T>();
    inverses_[j] = line ? reciprocal(ComplexLanes<T>{line->offset(panel.end) + step, Lanes<T>::all(line->damping)})
                        : ComplexLanes<T>::all(T(1));
  }
  add_sizes(panel, jacobian * moments_.plain()[0]);
  add_interference(panel.spectator);
  // Each product comes twice, but for the squares.
  samples_.resize(wide * (wide + 1));
  Lanes<T> sum{};
  for (std::size_t j = 0; j < own.size(); ++j) {
    ComplexLanes<T> with_poles{};
    for (std::size_t k = j; k < own.size(); ++k) {
      ComplexLanes<T> product{};
      add_polynomial(product, numerators_.coefficients(own[j].diagram, own[k].diagram), moments_.plain());
      ComplexLanes<T>& part = k < wide ? with_poles : rests_[j];
      part = part + times(product, conj(inverses_[k])) * T(k == j ? 0.5 : 1);
      if (k >= wide) continue;
      samples_[j * (wide + 1) + k] = product * jacobian;
      if (k > j) samples_[k * (wide + 1) + j] = conj(product) * jacobian;
    }
    if (j < wide) samples_[j * (wide + 1) + wide] = rests_[j] * jacobian;
    sum = sum + times(inverses_[j], with_poles + rests_[j]).real;
  }
  return (jacobian + jacobian) * sum;
}

// D_j = length (u^2 - root^2) has two zeros. At both, conj D_k is m_j^2 - m_k^2 - i (m Gamma)_j - i (m Gamma)_k. The
// chain is the part -i pi delta(s - m^2) of 1 / D_j, and is taken from the same polynomial as the whole.
template <Real T>
T DalitzIntegral<T>::pole_terms(const Panel<T>& panel, const Rule<T>& rule, std::size_t stride) const {
  using std::abs, std::sqrt;
  const Lines& own = own_[panel.spectator];
  const std::size_t wide = wide_[panel.spectator];
  const T half = (panel.to - panel.from) / 2;
  const T centre = panel.from + half;
  T whole = 0;
  T chains = 0;
  for (std::size_t j = 0; j < wide; ++j) {
    const Propagator<T>& line = *own[j].propagator;
    const Complex<T> root_sq = Complex<T>(line.offset(panel.end), line.damping) / T(-panel.length);
    const Complex<T> root = square_root(root_sq);
    Samples missed{};
    for (const Complex<T>& u : {root, Complex<T>(-root)}) {
      const Complex<T> z = (u - centre) / half;
      if (magnitude(z) > kPoleReach) continue;
      rule.add_interpolation(z, times(rule.missed(z), reciprocal(Complex<T>(u * T(2 * panel.length * half)))),
                             missed.data());
    }
    Samples on_shell{};
    if (const T u = sqrt(abs(root_sq.real())); root_sq.real() > 0 && u >= panel.from && u < panel.to)
      rule.add_interpolation(T((u - centre) / half), {0, -pi<T>() / (2 * abs(panel.length) * u * half)},
                             on_shell.data());
    for (std::size_t k = 0; k <= wide; ++k) {
      const auto twice_real_part = [&](const Samples& weights) {
        Complex<T> sum;
        for (std::size_t n = 0; n < rule.nodes.size(); ++n)
          sum += times(weights[n], samples_[j * (wide + 1) + k].at(stride * (n + 1) - 1));
        if (k == wide) return T(2 * sum.real());
        const Propagator<T>& other = *own[k].propagator;
        return T(2 * times(sum, reciprocal(Complex<T>(other.offset(line.pole), -line.damping - other.damping))).real());
      };
      whole += twice_real_part(missed);
      if (k < wide) chains += twice_real_part(on_shell);
    }
  }
  return whole - chains;
}

// Light daughters shape the integrand within their masses of an end. Both rules may have too few nodes there.
template <Real T>
double DalitzIntegral<T>::unseen_near_end(const Panel<T>& panel, double first_value) const {
  constexpr double kResolved = 1e-2;
  const bool is_lowest = is_zero(panel.end.above_lowest);
  if (!is_zero(panel.from) || (!is_lowest && !is_zero(panel.end.below_highest))) return 0;
  const T threshold = dalitz_.threshold(panel.spectator);
  const T scale = is_lowest ? T(threshold * threshold) : T(4 * dalitz_.mass[0] * dalitz_.mass[panel.spectator]);
  const double share = magnitude(T(scale / (panel.length * panel.to * panel.to)));
  if (share > kResolved) return 0;
  const double first_node = magnitude(T((1 + kronrod_.nodes[0]) / 2));
  // Towards the highest s the integrand vanishes at least linearly.
  return 4 * first_value / first_node * share * (is_lowest ? 1 : std::min(1.0, share / (first_node * first_node)));
}

// Their masses also spoil the polynomial from which a resonance is taken, if the panel starts near that end.
template <Real T>
double DalitzIntegral<T>::unseen_at_resonances(const Panel<T>& panel) const {
  constexpr double kNear = 0.1;
  if (!is_zero(panel.from) || panel.length < 0) return 0;
  const T threshold = dalitz_.threshold(panel.spectator);
  const T start = threshold * threshold + panel.end.above_lowest;
  double unseen = 0;
  for (std::size_t j = 0; j < wide_[panel.spectator]; ++j) {
    const T& pole = own_[panel.spectator][j].propagator->pole.above_lowest;
    if (start < kNear * pole && pole < panel.at(panel.to).above_lowest)
      unseen += magnitude(T(panel.remainder * threshold * threshold / pole));
  }
  return unseen;
}

template <Real T>
void DalitzIntegral<T>::integrate(Panel<T>& panel) {
  const Lanes<T> values = sample(panel);
  T sum = 0;
  T rough = 0;
  for (std::size_t node = 0; node < kNodes; ++node) {
    sum += kronrod_.weights[node] * values.at(node);
    if (node % 2 == 1) rough += gauss_.weights[node / 2] * values.at(node);
  }
  panel.remainder = sum + pole_terms(panel, kronrod_, 1);
  panel.error = magnitude(T(panel.remainder - rough - pole_terms(panel, gauss_, 2))) +
                unseen_near_end(panel, magnitude(values.at(0))) + unseen_at_resonances(panel);
}

#define INSTANTIATE(T) template class DalitzIntegral<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
