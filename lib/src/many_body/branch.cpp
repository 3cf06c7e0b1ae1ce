#include "many_body/branch.hpp"

namespace decayscan::many_body {
namespace {

/// The sum over spins of a vertex's Lorentz structure, with two transverse states for a vector.
Linear structure_sq(const std::array<Spin, 3>& spins, double m1, double m2) {
  const auto vectors = std::ranges::count(spins, Spin::vector);
  const double factor = vectors > 0 ? 2 : 1;
  if (spins[0] == Spin::fermion) {
    // (m0 + fermion)^2 - boson^2, which is exact at the threshold
    const auto [fermion, boson] = spins[1] == Spin::fermion ? std::pair(m1, m2) : std::pair(m2, m1);
    return {factor * (fermion - boson) * (fermion + boson), factor * (fermion > 0 ? 1 + 2 * fermion / (m1 + m2) : 1)};
  }
  if (spins[1] == Spin::fermion) return {0, factor};
  if (vectors % 2 == 0) return {vectors == 0 ? 1.0 : 3.0, 0};
  if (vectors == 3) return {0, 8};
  const double scalar = spins[1] == Spin::scalar ? m1 : m2;
  return spins[0] == Spin::vector ? Linear{0, 1} : Linear{-2 * scalar * scalar, 2};
}

double velocity(double s, double sum, double difference) {
  return s > sum * sum ? std::sqrt((s - sum * sum) * (s - difference * difference)) / s : 0;
}

}  // namespace

Strength strength_of(const Junction<double>& vertex, unsigned line, double m1, double m2, double colour_factor) {
  Strength strength{};
  for (unsigned goldstones = 0; goldstones < vertex.value.size(); ++goldstones) {
    const double size_sq = std::norm(vertex.value[goldstones][0]) + std::norm(vertex.value[goldstones][1]);
    if (size_sq == 0) continue;
    std::array<Spin, 3> spins = vertex.spins;
    for (unsigned k = 0; k < 3; ++k) spins[k] = (goldstones >> k & 1U) != 0 ? Spin::scalar : spins[k];
    const auto [constant, slope] = structure_sq(spins, m1, m2);
    Linear& sum = strength[goldstones >> line & 1U];
    sum.constant += colour_factor * size_sq * constant;
    sum.slope += colour_factor * size_sq * slope;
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
  const double parent_sq = parent_mass * parent_mass;
  const double lowest = line.lowest * line.lowest;
  const double highest = (parent_mass - spectator_mass) * (parent_mass - spectator_mass);
  const double peak = std::clamp(mass_sq_, lowest, highest);
  peak_width_ = std::max({damping_, std::min(peak - lowest, highest - peak), 1e-12 * (highest - lowest)});
  const double scale = std::abs(peak - mass_sq_) + peak_width_;
  const double from = std::asinh((lowest - peak) / scale);
  const double ratio = std::exp((std::asinh((highest - peak) / scale) - from) / (2 * kBins));
  const double norm = 1 / (256 * pi<double>() * pi<double>() * pi<double>() * parent_mass * states_ *
                           Body<double>{production.spins[0]}.spin_states());
  double exponential = std::exp(from);
  const auto step = [&] { return exponential *= ratio, peak + scale * (exponential - 1 / exponential) / 2; };
  double bottom = lowest;
  for (Bin& bin : bins_) {
    const double s = bin.middle = std::clamp(step(), bottom, highest);
    bin.top = &bin == &bins_.back() ? highest : std::clamp(step(), s, highest);
    const double mass = std::sqrt(s);
    const Strength strength = strength_of(production, 2, spectator_mass, mass, colour_factor);
    const double own = std::max(strength[0].at(parent_sq), 0.0);
    const double goldstone = std::max(strength[1].at(parent_sq), 0.0);
    const double measure =
        norm * (bin.top - bottom) * velocity(parent_sq, spectator_mass + mass, spectator_mass - mass);
    const double over_denominator = measure / ((s - mass_sq_) * (s - mass_sq_) + peak_width_ * peak_width_);
    // A vector has a longitudinal state and a part of spin 0; a fermion has its mass in the numerator.
    bin.weight[0] = over_denominator *
                    (line.spin == Spin::fermion ? own * std::max(1.0, mass_sq_ / s) : own + goldstone * mass_sq_ / s);
    bin.weight[1] = measure * states_ * goldstone / (s * s);
    for (std::size_t k = 0; k < 2; ++k)
      sums_[k] = {sums_[k].constant + bin.weight[k], sums_[k].slope + bin.weight[k] * s};
    bottom = bin.top;
  }
}

double Branch::width(const Outlet& outlet) const {
  double sum = 0;
  const double lowest = outlet.threshold * outlet.threshold;
  for (const auto& [middle, top, weight] : bins_) {
    if (!(top > lowest)) continue;
    const double s = std::max(middle, lowest);
    sum += velocity(top, outlet.threshold, outlet.splitting) *
           (weight[0] * outlet.strength[0].at(s) + weight[1] * outlet.strength[1].at(s));
  }
  // Just below the pair's threshold, the line's tail goes as the inverse root of the distance.
  const double below = lowest - mass_sq_;
  return below > 0 && below + damping_ < peak_width_ ? sum * std::sqrt(peak_width_ / (below + damping_)) : sum;
}

}  // namespace decayscan::many_body
