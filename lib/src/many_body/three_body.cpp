#include "many_body/three_body.hpp"

#include "many_body/chains.hpp"
#include "many_body/dalitz_integral.hpp"

namespace decayscan::many_body {
namespace {

constexpr std::size_t kMostPanels = 400;
/// The rest of the tolerance is left to rounding, and to an estimate that is too low by accident.
constexpr double kMargin = 0.7;
/// The part of the tolerance that goes to products of diagrams that are left out.
constexpr double kLeftOut = 0.2;
/// However large the chains, the remainder itself is known to this fraction.
constexpr double kRemainderAccuracy = 1e-2;

/// Of all panels, with the errors of the quadrature and of rounding.
template <Real T>
struct Sum {
  T remainder = 0;
  double sizes = 0, quadrature = 0, rounding = 0;

  Sum(const std::vector<Panel<T>>& panels, double inner_error, std::size_t diagrams) {
    double squares = 0;
    double uncertainty = 0;
    for (const Panel<T>& panel : panels) {
      remainder += panel.remainder;
      sizes += magnitude(panel.remainder);
      quadrature += panel.error;
      squares += panel.size;
      uncertainty += panel.uncertainty;
    }
    uncertainty *= static_cast<double>(diagrams);
    rounding = inner_error * squares + 2 * std::sqrt(uncertainty * magnitude(remainder)) + uncertainty;
  }
};

/// The sum of Gamma(A -> x R) BR(R -> y z).
template <Real T>
double resonant_chains(const TreeLevel<T>& tree, const Final& state) {
  double sum = 0;
  for (const Chain& chain : chains_of(tree, state)) sum += chain.width;
  return sum;
}

}  // namespace

template <Real T>
std::optional<Remainder> three_body_width(const TreeLevel<T>& tree, const Final& state, double tolerance,
                                          double least_width) {
  const ThreeBodyDiagrams<T> diagrams(tree, state);
  const Dalitz<T> dalitz = diagrams.dalitz();
  if (diagrams.all().empty() || !(dalitz.release > 0)) return std::nullopt;
  const T& mass = dalitz.mass[0];
  const T phase_space = 1 / (128 * pi<T>() * pi<T>() * pi<T>() * mass * mass * averaging_factor(tree, state));
  const double chains = resonant_chains(tree, state) / magnitude(phase_space);

  DalitzIntegral<T> integral(diagrams, dalitz, kLeftOut * tolerance * least_width / magnitude(phase_space));
  std::vector<Panel<T>> panels = integral.cover();
  if (panels.empty()) return std::nullopt;
  const auto add_up = [&] { return Sum<T>(panels, integral.inner_error(), diagrams.all().size()); };
  const auto is_settled = [&](const Sum<T>& sum) {
    const double scale = std::max(magnitude(sum.remainder) + chains, least_width / magnitude(phase_space));
    const double wanted = std::min(kMargin * tolerance * scale, kRemainderAccuracy * sum.sizes);
    return !(sum.quadrature > std::max(wanted, sum.rounding / 10));
  };
  Sum<T> sum = add_up();
  for (; !is_settled(sum) && panels.size() < kMostPanels; sum = add_up())
    panels.push_back(integral.split(*std::ranges::max_element(panels, {}, &Panel<T>::error)));

  // Diagrams that cancel exactly, or within the digits of quad, leave no channel.
  const bool vanishes = std::is_same_v<T, double> ? sum.sizes == 0 : sum.sizes <= sum.rounding;
  if (vanishes && chains == 0) return std::nullopt;

  // A width goes with up to the seventh power of the gap.
  double mass_error = 0;
  for (int k = 0; k <= 3; ++k) mass_error += 7 * diagrams.leg(k).mass_error / magnitude(dalitz.release);
  const double error =
      (sum.quadrature + sum.rounding + integral.left_out()) / (magnitude(sum.remainder) + chains) + mass_error;
  const Precision precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
  // A massless scalar that a stable particle emits makes the integral diverge. The parent's other rows still hold.
  if (!std::isfinite(magnitude(sum.remainder)))
    return Remainder{0, 0, std::numeric_limits<double>::infinity(), precision};
  return Remainder{narrow<Quad>(T(phase_space * sum.remainder)), chains * magnitude(phase_space),
                   std::isfinite(error) ? error : std::numeric_limits<double>::infinity(), precision};
}

#define INSTANTIATE(T) \
  template std::optional<Remainder> three_body_width(const TreeLevel<T>&, const Final&, double, double);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
