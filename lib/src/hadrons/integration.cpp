#include "hadrons/integration.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <numbers>
#include <utility>

namespace decayscan {
namespace {

struct Panel {
  double from, to, value, error;
};

/// Kronrod's 15 points, whose even ones are Gauss's 7.
Panel kronrod_panel(const RealFunction& f, double from, double to) {
  using Kronrod = boost::math::quadrature::gauss_kronrod<double, 15>;
  using Gauss = boost::math::quadrature::gauss<double, 7>;
  const double middle = (from + to) / 2, half = (to - from) / 2;
  double fine = 0, coarse = 0;
  for (std::size_t k = 0; k < Kronrod::abscissa().size(); ++k) {
    const double step = half * Kronrod::abscissa()[k];
    const double values = k == 0 ? f(middle) : f(middle - step) + f(middle + step);
    fine += Kronrod::weights()[k] * values;
    if (k % 2 == 0) coarse += Gauss::weights()[k / 2] * values;
  }
  return {from, to, half * fine, half * std::abs(fine - coarse)};
}

}  // namespace

Estimate<double> adaptive_integral(const RealFunction& f, double from, double to, std::vector<double> breaks,
                                   double tolerance) {
  constexpr std::size_t kMaxPanels = 100;
  if (!(from < to)) return {};
  std::erase_if(breaks, [&](double x) { return !(from < x && x < to); });
  breaks.insert(breaks.end(), {from, to});
  std::ranges::sort(breaks);
  std::vector<Panel> panels;
  for (std::size_t k = 1; k < breaks.size(); ++k) panels.push_back(kronrod_panel(f, breaks[k - 1], breaks[k]));
  while (true) {
    Estimate<double> sum;
    for (const Panel& panel : panels) sum += {panel.value, panel.error};
    if (!(sum.error > tolerance * std::abs(sum.value)) || panels.size() >= kMaxPanels) return sum;
    Panel& worst = *std::ranges::max_element(panels, {}, &Panel::error);
    const Panel upper = kronrod_panel(f, (worst.from + worst.to) / 2, worst.to);
    worst = kronrod_panel(f, worst.from, upper.from);
    panels.push_back(upper);
  }
}

ChebyshevSeries::ChebyshevSeries(const RealFunction& f, double from, double to, int nodes)
    : middle_((from + to) / 2), half_((to - from) / 2), coefficients_(nodes) {
  for (int node = 0; node < nodes; ++node) {
    const double x = std::cos(std::numbers::pi * (node + 0.5) / nodes);
    const double value = f(middle_ + half_ * x) * 2 / nodes;
    double previous = x, polynomial = 1;
    for (double& coefficient : coefficients_) {
      coefficient += value * polynomial;
      previous = std::exchange(polynomial, 2 * x * polynomial - previous);
    }
  }
}

// Clenshaw's recurrence.
double ChebyshevSeries::operator()(double x) const {
  const double y = (x - middle_) / half_;
  double next = 0, after = 0;
  for (std::size_t k = coefficients_.size() - 1; k > 0; --k)
    after = std::exchange(next, 2 * y * next - after + coefficients_[k]);
  return y * next - after + coefficients_[0] / 2;
}

double ChebyshevSeries::error() const { return std::abs(coefficients_.end()[-1]) + std::abs(coefficients_.end()[-2]); }

bool ChebyshevSeries::vanishes() const {
  return std::ranges::all_of(coefficients_, [](double c) { return c == 0; });
}

}  // namespace decayscan
