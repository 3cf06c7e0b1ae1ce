#include "gravitino/off_shell.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numbers>

#include "gravitino/cuts.hpp"
#include "hadrons/cuts.hpp"
#include "hadrons/mesons.hpp"

namespace decayscan {
namespace {

constexpr double kTolerance = 5e-7;

/// The integral of ds / pi Gamma(s) sqrt(s) Gamma_mode(s) / ((s - m^2)^2 + m^2 Gamma^2). The mass goes as the squared
/// sine of an angle, which removes the square roots at both ends.
Estimate<double> fold(const LineShape& line, const LineShape::Mode& mode, double second_mass,
                      const MassDependence& decay) {
  constexpr double kPi = std::numbers::pi;
  const double threshold = std::max(mode.first.mass + second_mass, hadronic_threshold(mode.first.pdg, mode.second.pdg));
  if (decay.energy <= threshold) return {};
  // Light modes of a vector all start at 0, so that they have the same nodes.
  const double start = mode.is_of_vector && threshold < decay.energy / 30 ? 0 : threshold, range = decay.energy - start;
  const auto integrand = [&](double angle) {
    const double sine = std::sin(angle), mass = start + range * sine * sine;
    if (mass <= threshold) return 0.0;
    const double off_shell = (mass - line.mass) * (mass + line.mass), damping = line.mass * line.width;
    const double line_shape = mass * mode.width(mass, second_mass) / (off_shell * off_shell + damping * damping);
    return sine * std::cos(angle) * mass * line_shape * decay.width(mass).value;
  };
  std::vector<double> breaks;
  for (const double widths : {-12, -3, -1, 0, 1, 3, 12})
    breaks.push_back(std::asin(std::sqrt(std::clamp((line.mass + widths * line.width - start) / range, 0.0, 1.0))));
  return scaled(adaptive_integral(integrand, 0, kPi / 2, breaks, kTolerance), 4 * range / kPi);
}

/// The modes of a W share most of their nodes, and each costs an integral if a top comes before it.
MassDependence remembered(const MassDependence& decay) {
  const auto width = [decay, known = std::make_shared<std::map<double, Estimate<double>>>()](double mass) {
    const auto [place, is_new] = known->try_emplace(mass);
    if (is_new) place->second = decay.width(mass);
    return place->second;
  };
  return {width, decay.energy};
}

OtherChannel with_daughter(OtherChannel row, const LineShape& daughter, double energy) {
  row.daughters.insert(std::ranges::upper_bound(row.daughters, daughter.pdg), daughter.pdg);
  if (is_confined(daughter.pdg) && energy - daughter.mass < cuts::kSlowParton) row.flags.add(ChannelStatus::hadronic);
  return row;
}

/// The rows of one mode, with their resonant part.
std::vector<OtherChannel> rows_of_mode(const OtherChannel& spectators, const LineShape& line,
                                       const LineShape::Mode& mode, const MassDependence& decay) {
  const MassDependence chain{[&](double mass) { return fold(line, mode, mass, decay); },
                             decay.energy - mode.first.mass};
  std::vector<OtherChannel> rows;
  add_folded_rows(with_daughter(spectators, mode.first, decay.energy), mode.second,
                  mode.second.modes.empty() ? chain : remembered(chain), rows);
  return rows;
}

}  // namespace

double LineShape::Mode::width(double mass, double second_mass) const {
  const double x = first.mass / mass, y = second_mass / mass, xx = x * x, yy = y * y;
  if (x + y >= 1) return 0;
  const double phase_space = mass * std::sqrt(kallen(1.0, x, y)) / std::numbers::pi;
  if (is_of_vector)
    return phase_space / 24 * (squares * (1 - (xx + yy + (xx - yy) * (xx - yy)) / 2) + 6 * interference * x * y);
  return phase_space / 32 * (squares * ((1 - xx) * (1 - xx) / yy + 1 + xx - 2 * yy) - 12 * interference * x);
}

void normalise(LineShape& line) {
  double sum = 0;
  for (const LineShape::Mode& mode : line.modes) sum += mode.width(line.mass, mode.second.mass);
  if (line.width == 0) line.width = sum;
  if (sum == 0) line.modes.clear();
  for (LineShape::Mode& mode : line.modes) {
    mode.squares *= line.width / sum;
    mode.interference *= line.width / sum;
  }
}

bool feels_line_shape(const LineShape& daughter, double energy) {
  return daughter.width > 0 && cuts::kGravitinoPartnerOnShell((energy - daughter.mass) / daughter.width) < 1;
}

void add_folded_rows(const OtherChannel& spectators, const LineShape& daughter, const MassDependence& decay,
                     std::vector<OtherChannel>& rows) {
  const auto [on_shell, error] = daughter.mass < decay.energy ? decay.width(daughter.mass) : Estimate<double>{};
  std::vector<OtherChannel> decayed;
  for (const LineShape::Mode& mode : daughter.modes) {
    if (feels_line_shape(daughter, decay.energy))
      std::ranges::move(rows_of_mode(spectators, daughter, mode, decay), std::back_inserter(decayed));
  }
  double folded = 0;
  for (const OtherChannel& row : decayed) folded += static_cast<double>(row.width);
  const double weight =
      folded > 0 ? 1 - cuts::kGravitinoPartnerOnShell((decay.energy - daughter.mass) / daughter.width) : 0;
  const double excess = weight * (folded - on_shell);
  if (on_shell > 0) {
    OtherChannel& row = rows.emplace_back(with_daughter(spectators, daughter, decay.energy));
    row.lo = on_shell;
    row.width = on_shell + std::min(excess, 0.0);
    row.rel_error += error / on_shell;
  }
  if (excess <= 0) return;
  for (OtherChannel& row : decayed) {
    row.lo = row.width = row.width * (excess / folded);
    rows.push_back(std::move(row));
  }
}

}  // namespace decayscan
