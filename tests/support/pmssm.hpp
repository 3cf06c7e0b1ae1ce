// Seeded points of the pMSSM, flat in its 19 parameters.
#pragma once

#include <random>

#include "support/points.hpp"

namespace decayscan::test {

inline Sample random_pmssm(std::mt19937_64& random) {
  const auto flat = [&](double from, double to) {
    return from + (to - from) * std::ldexp(static_cast<double>(random() >> 11U), -53);
  };
  const auto either_sign = [&](double from) { return flat(from, 4000) * (random() % 2 == 0 ? 1 : -1); };
  Changes changes{
      {"MSOFT.1", either_sign(50)},  {"MSOFT.2", either_sign(100)}, {"MSOFT.3", flat(400, 4000)},
      {"HMIX.1", either_sign(100)},  {"HMIX.2", flat(2, 50)},       {"HMIX.4", std::pow(flat(100, 4000), 2)},
      {"AU.3.3", flat(-8000, 8000)}, {"AD.3.3", flat(-4000, 4000)}, {"AE.3.3", flat(-4000, 4000)}};
  for (const int first : {31, 34, 41, 44, 47}) {
    const auto entry = [&](int generation) -> double& {
      return changes["MSOFT." + std::to_string(first + generation)];
    };
    entry(0) = entry(1) = flat(first < 41 ? 100 : 400, 4000);
    entry(2) = flat(first < 41 ? 100 : 200, 4000);
  }
  static const Input input = read_slha(kData + "cases/equal_soft_masses.slha");
  return {model("mssm"), input, changes};
}

/// The first `count` that have a spectrum, with a neutralino as the lightest superpartner.
inline std::vector<Sample> pmssm_points(std::size_t count) {
  constexpr int kNeutralino = 1000022;
  std::mt19937_64 random(19);
  std::vector<Sample> points;
  while (points.size() < count) {
    const Sample sample = random_pmssm(random);
    const PointResult spectrum = sample.with({{"many_body", 0}}).compute({.parents = {kNeutralino}});
    const auto is_lighter = [&](const Particle& p) { return p.pdg > 1000000 && p.mass < mass(spectrum, kNeutralino); };
    if (spectrum.status == PointStatus::ok && std::ranges::none_of(spectrum.particles, is_lighter))
      points.push_back(sample);
  }
  return points;
}

}  // namespace decayscan::test
