#include "many_body/branch.hpp"

namespace decayscan::many_body {
namespace {

/// Covers what the estimates leave out: the coarse bins, and the logarithms of interference.
constexpr double kSafety = 1.1;

/// The sum over spins of a vertex's Lorentz structure, with two transverse states for a vector. `flip` is
/// 2 |L R| / (|L|^2 + |R|^2).
std::array<double, 3> structure_sq(const std::array<Spin, 3>& spins, double m1, double m2, double flip) {
  const auto vectors = std::ranges::count(spins, Spin::vector);
  const double factor = vectors > 0 ? 2 : 1;
  if (spins[0] == Spin::fermion) {
    const auto [fermion, boson] = spins[1] == Spin::fermion ? std::pair(m1, m2) : std::pair(m2, m1);
    return {factor * (fermion - boson) * (fermion + boson), 2 * factor * flip * fermion, factor};
  }
  if (spins[1] == Spin::fermion) return {factor * (2 * flip * m1 * m2 - m1 * m1 - m2 * m2), 0, factor};
  if (vectors % 2 == 0) return {vectors == 0 ? 1.0 : 2.0, 0, 0};
  if (vectors == 3) return {0, 0, 4};
  if (spins[0] == Spin::vector) return {-(m1 + m2) * (m1 + m2), 0, 1};
  const double scalar = spins[1] == Spin::scalar ? m1 : m2;
  return {scalar * scalar, -2 * scalar, 1};
}

double velocity(double mass, double sum, double difference) {
  return mass > sum ? std::sqrt((mass - sum) * (mass + sum) * (mass - difference) * (mass + difference)) / (mass * mass)
                    : 0;
}

}  // namespace

Strength strength_of(const Junction<double>& vertex, unsigned line, double m1, double m2, double colour_factor) {
  Strength strength{};
  for (unsigned goldstones = 0; goldstones < vertex.value.size(); ++goldstones) {
    const double left_sq = std::norm(vertex.value[goldstones][0]);
    const double right_sq = std::norm(vertex.value[goldstones][1]);
    const double size_sq = left_sq + right_sq;
    if (size_sq == 0) continue;
    std::array<Spin, 3> spins = vertex.spins;
    for (unsigned k = 0; k < 3; ++k) spins[k] = (goldstones >> k & 1U) != 0 ? Spin::scalar : spins[k];
    const auto structure = structure_sq(spins, m1, m2, 2 * std::sqrt(left_sq * right_sq) / size_sq);
    for (std::size_t n = 0; n < structure.size(); ++n)
      strength[goldstones >> line & 1U].coefficient[n] += colour_factor * size_sq * structure[n];
  }
  return strength;
}

// The bins are even in asinh((s - m^2) / scale), where the scale is the distance of the pole from the range, or for a
// resonance from the nearer end.
Branch::Branch(const Junction<double>& production, double colour_factor, double parent_mass, double spectator_mass,
               const Line& line)
    : bins_{},
      states_(Body<double>{line.spin}.spin_states()),
      mass_sq_(line.mass * line.mass),
      damping_(line.mass * line.width) {
  const double lowest = line.lowest * line.lowest;
  const double highest = (parent_mass - spectator_mass) * (parent_mass - spectator_mass);
  const double peak = std::clamp(mass_sq_, lowest, highest);
  // The two tails of a vector nearly cancel.
  const double margin = std::min(peak - lowest, highest - peak) * (line.spin == Spin::vector ? 1 : 0.5);
  peak_width_ = std::max({damping_, margin, 1e-12 * (highest - lowest)});
  const double scale = std::abs(peak - mass_sq_) + peak_width_;
  const double from = std::asinh((lowest - peak) / scale);
  const double ratio = std::exp((std::asinh((highest - peak) / scale) - from) / (2 * kBins));
  const double norm = kSafety / (256 * pi<double>() * pi<double>() * pi<double>() * parent_mass * states_ *
                                 Body<double>{production.spins[0]}.spin_states());
  double exponential = std::exp(from);
  const auto step = [&] { return exponential *= ratio, peak + scale * (exponential - 1 / exponential) / 2; };
  double bottom = lowest;
  for (Bin& bin : bins_) {
    const double s = std::clamp(step(), bottom, highest);
    const double top = &bin == &bins_.back() ? highest : std::clamp(step(), s, highest);
    const double mass = bin.middle = std::sqrt(s);
    bin.top = std::sqrt(top);
    const Strength strength = strength_of(production, 2, spectator_mass, mass, colour_factor);
    const double own = strength[0].at(parent_mass);
    const double goldstone = strength[1].at(parent_mass);
    const double measure = norm * (top - bottom) * velocity(parent_mass, spectator_mass + mass, spectator_mass - mass);
    const double over_denominator = measure / ((s - mass_sq_) * (s - mass_sq_) + peak_width_ * peak_width_);
    // A vector has a longitudinal state and a part of spin 0; a fermion has its mass in the numerator.
    bin.weight[0] = over_denominator *
                    (line.spin == Spin::fermion ? own * std::max(1.0, mass_sq_ / s) : own + goldstone * mass_sq_ / s);
    bin.weight[1] = measure * states_ * goldstone / (s * s);
    for (std::size_t k = 0; k < 2; ++k) {
      auto& [zeroth, first, second] = moments_[k];
      moments_[k] = {zeroth + bin.weight[k], first + bin.weight[k] * mass, second + bin.weight[k] * s};
    }
    bottom = top;
  }
}

double Branch::width(const Outlet& outlet) const {
  double sum = 0;
  for (const auto& [middle, top, weight] : bins_) {
    if (!(top > outlet.threshold)) continue;
    const double mass = std::max(middle, outlet.threshold + (top - middle) / 4);
    sum += velocity(top, outlet.threshold, outlet.splitting) *
           (weight[0] * outlet.strength[0].at(mass) + weight[1] * outlet.strength[1].at(mass));
  }
  // Near the pair's threshold, the line's tail goes as the inverse root of the distance.
  const double distance = std::abs(outlet.threshold * outlet.threshold - mass_sq_) + damping_;
  return distance < peak_width_ ? sum * std::sqrt(peak_width_ / distance) : sum;
}

}  // namespace decayscan::many_body
