#include "many_body/cascade.hpp"

#include "theory/lazy.hpp"

namespace decayscan::many_body {
namespace {

/// The sines of a Gauss rule's angles from 0 to pi / 2, and their weights.
const std::vector<std::pair<double, double>>& sine_rule(int count) {
  static const std::array<Lazy<std::vector<std::pair<double, double>>>, kMostGaussNodes + 1> rules;
  return rules.at(count).get([&] {
    const Rule<double>& rule = gauss_rule<double>(count);
    std::vector<std::pair<double, double>> sines(count);
    for (int k = 0; k < count; ++k) {
      const double angle = pi<double>() / 4 * (1 + rule.nodes[k]);
      sines[k] = {std::sin(angle), pi<double>() / 4 * std::cos(angle) * rule.weights[k]};
    }
    return sines;
  });
}

}  // namespace

// With mass = centre + scale sinh(u), each side of a peak is flat in u. And u is a sine of the Gauss variable.
std::vector<MassNode> mass_nodes(double lowest, double highest, const Peak& peak, int count) {
  const double range = highest - lowest;
  const double centre = std::clamp(peak.mass, lowest, highest);
  const double scale = std::clamp(std::abs(peak.mass - centre) + peak.width / 2, 1e-9 * range, 1e3 * range);
  const bool is_inside = lowest < centre && centre < highest;
  std::vector<MassNode> nodes;
  nodes.reserve(2 * sine_rule(count).size());
  for (const double end : {lowest, highest}) {
    if (end == centre) continue;
    const double length = std::asinh((end - centre) / scale);
    for (const auto& [sine, weight] : sine_rule(count)) {
      const double u = length * (is_inside ? sine : sine * sine);
      const double slope = length * weight * (is_inside ? 1 : 2 * sine);
      const double growth = std::expm1(u);
      const double twice_sinh = growth + growth / (1 + growth);
      const double mass = centre + scale * twice_sinh / 2;
      nodes.push_back({mass, mass * scale * (2 * (1 + growth) - twice_sinh) * std::abs(slope)});
    }
  }
  return nodes;
}

std::array<Momentum<double>, 2> split(const Momentum<double>& parent, const Masses<double>& mass, double cosine,
                                      double azimuth) {
  const double p = breakup_momentum(mass[0], mass[1], mass[2]);
  const double across = p * std::sqrt(1 - cosine * cosine);
  const Momentum<double> first{0, across * std::cos(azimuth), across * std::sin(azimuth), p * cosine};
  const double along = first[1] * parent[1] + first[2] * parent[2] + first[3] * parent[3];
  std::array<Momentum<double>, 2> daughters{};
  for (int k = 0; k < 2; ++k) {
    const double sign = k == 0 ? 1 : -1;
    const double energy = std::sqrt(p * p + mass[k + 1] * mass[k + 1]);
    const double boost = (sign * along / (parent[0] + mass[0]) + energy) / mass[0];
    daughters[k][0] = (energy * parent[0] + sign * along) / mass[0];
    for (int i = 1; i <= 3; ++i) daughters[k][i] = sign * first[i] + boost * parent[i];
  }
  return daughters;
}

}  // namespace decayscan::many_body
