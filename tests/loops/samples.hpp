// Seeded families of three-point arguments, for the tests and the benchmarks.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <random>
#include <string_view>
#include <utility>
#include <vector>

#include "decayscan/kernels/three_point.hpp"

namespace decayscan::samples {

using Arguments = ThreePointArguments<double>;

/// Masses, not squared. Leg i is opposite line i.
struct Diagram {
  std::array<double, 3> legs, lines;
};

/// Draws without the standard distributions, whose results differ between libraries.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) { return low + (high - low) * std::ldexp(double(engine_() >> 11), -53); }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }
  std::size_t index(std::size_t count) { return engine_() % count; }
  bool chance(double probability) { return uniform(0, 1) < probability; }

  template <class List>
  auto pick(const List& list) {
    return list[index(list.size())];
  }

  /// 1 plus or minus something between 1e-12 and 1e-2.
  double almost_one() {
    const double offset = log_uniform(1e-12, 1e-2);
    return chance(0.5) ? 1 + offset : 1 - offset;
  }

 private:
  std::mt19937_64 engine_;
};

inline Diagram open_decay(Random& random, double lightest, double heaviest) {
  Diagram d{};
  do {
    for (double& mass : d.legs) mass = random.log_uniform(lightest, heaviest);
  } while (d.legs[0] <= d.legs[1] + d.legs[2]);
  for (double& mass : d.lines) mass = random.log_uniform(lightest, heaviest);
  return d;
}

inline Diagram generic(Random& random) { return open_decay(random, 50, 2000); }
inline Diagram hierarchical(Random& random) { return open_decay(random, 0.1, 4000); }

/// The spectrum of the MSSM benchmark point at m = 1 TeV: R-even particles, and R-odd ones.
constexpr std::array even_masses{0.0,  0.0,  0.00049, 0.103, 1.75, 0.0023, 0.047,  2.45,   0.0011, 0.53,
                                 148., 78.1, 78.1,    89.7,  89.7, 87.9,   1732.1, 1732.0, 1733.8};
constexpr std::array odd_masses{707.49, 1000.32, 1001.65, 1010.25, 1011.6,  1415.4, 709.22, 998.66, 999.37,
                                1008.6, 1009.3,  1427.2,  501.898, 501.901, 502.04, 506.41, 507.44, 1001.0,
                                496.04, 501.06,  998.03,  295.15,  491.93,  502.93, 765.86, 488.1,  765.81,
                                295.15, 491.93,  502.93,  765.86,  488.1,   765.81, 2500.};

/// Any open decay of that spectrum, with any loop that R-parity allows.
inline Diagram mssm(Random& random) {
  const auto draw = [&](bool odd) { return odd ? random.pick(odd_masses) : random.pick(even_masses); };
  for (;;) {
    const std::array<bool, 3> odd{random.chance(0.5), random.chance(0.5), random.chance(0.5)};
    Diagram d{};
    for (std::size_t i = 0; i < 3; ++i) {
      d.lines[i] = draw(odd[i]);
      d.legs[i] = draw(odd[(i + 1) % 3] != odd[(i + 2) % 3]);
    }
    if (d.legs[0] > d.legs[1] + d.legs[2]) return d;
  }
}

/// Decays with small gaps or light daughters, and loop masses that repeat each other or the legs.
inline Diagram extreme(Random& random) {
  constexpr std::array<std::array<double, 3>, 8> decays{{{1000, 999.9, 0.0005},
                                                         {1732, 0.0005, 0.0005},
                                                         {90, 0.001, 0.001},
                                                         {2500, 1000, 0.002},
                                                         {500, 480, 0},
                                                         {125, 0, 0},
                                                         {173, 4, 80},
                                                         {0.1, 0.0005, 0}}};
  Diagram d{random.pick(decays), {}};
  for (std::size_t i = 0; i < 3; ++i) {
    d.lines[i] = random.chance(0.5) ? random.pick(odd_masses) : random.pick(even_masses);
    if (random.chance(0.25)) d.lines[i] = random.pick(d.legs);
    if (i > 0 && random.chance(0.3)) d.lines[i] = d.lines[random.index(i)];
    if (random.chance(0.15)) d.lines[i] *= 1 + random.log_uniform(1e-12, 1e-6);
  }
  return d;
}

inline Diagram threshold(Random& random) {
  Diagram d = random.chance(0.5) ? generic(random) : hierarchical(random);
  const std::size_t i = random.index(3);
  const double sign = random.chance(0.5) ? 1 : -1;
  d.legs[i] = std::fabs(d.lines[(i + 1) % 3] + sign * d.lines[(i + 2) % 3]) * random.almost_one();
  return d;
}

/// On either side of the decay's threshold.
inline Diagram small_gram(Random& random) {
  Diagram d = random.chance(0.5) ? generic(random) : random.chance(0.5) ? hierarchical(random) : mssm(random);
  d.legs[0] = (d.legs[1] + d.legs[2]) * random.almost_one();
  return d;
}

inline Diagram zero_gram(Random& random) {
  Diagram d = random.chance(0.5) ? generic(random) : mssm(random);
  // Eighths have exact squares.
  for (double& mass : d.legs) mass = std::round(8 * mass) / 8;
  if (random.chance(0.5)) d.legs[2] = 0;
  d.legs[0] = d.legs[1] + d.legs[2];
  if (random.chance(0.3)) d.lines[1] = d.lines[0];
  return d;
}

inline Diagram closed(Random& random) {
  Diagram d = random.chance(0.5) ? generic(random) : random.chance(0.5) ? hierarchical(random) : mssm(random);
  d.legs[0] = random.uniform(std::fabs(d.legs[1] - d.legs[2]), d.legs[1] + d.legs[2]);
  return d;
}

inline Diagram massless_leg(Random& random) {
  Diagram d = random.chance(0.5) ? generic(random) : hierarchical(random);
  d.legs[2] = 0;
  if (random.chance(0.3)) d.legs[1] = 0;
  if (random.chance(0.3)) d.legs[1] = d.legs[0] * random.almost_one();
  d.lines[1] = d.lines[0] * (random.chance(0.7) ? 1 : random.almost_one());
  if (random.chance(0.3)) d.lines[2] = d.lines[0];
  return d;
}

inline Diagram tiny_mass(Random& random) {
  constexpr std::array masses{0.0, 1e-11, 1e-11, 3e-11, 0.000511, 0.000511, 80.4, 91.2, 125.1, 300., 1000., 2000.};
  Diagram d{};
  for (double& mass : d.legs) mass = random.pick(masses);
  for (double& mass : d.lines) mass = random.pick(masses);
  return d;
}

inline Diagram equal_mass(Random& random) {
  Diagram d = random.chance(0.5) ? generic(random) : hierarchical(random);
  const double common = random.chance(0.3) ? random.pick(d.legs) : d.lines[0];
  for (double& mass : d.lines) mass = random.chance(0.3) ? common : common * random.almost_one();
  if (random.chance(0.3)) d.lines[random.index(3)] = 0;
  return d;
}

inline Diagram small_momenta(Random& random) {
  Diagram d = random.chance(0.5) ? equal_mass(random) : hierarchical(random);
  const double factor = random.chance(0.1) ? 0 : random.log_uniform(1e-8, 1e-1);
  for (double& mass : d.legs) mass *= factor;
  return d;
}

struct Family {
  std::string_view name;
  Diagram (*draw)(Random&);
};

constexpr std::array families{Family{"generic", generic},
                              Family{"hierarchical", hierarchical},
                              Family{"mssm", mssm},
                              Family{"extreme", extreme},
                              Family{"threshold", threshold},
                              Family{"small_gram", small_gram},
                              Family{"zero_gram", zero_gram},
                              Family{"closed", closed},
                              Family{"massless_leg", massless_leg},
                              Family{"tiny_mass", tiny_mass},
                              Family{"equal_mass", equal_mass},
                              Family{"small_momenta", small_momenta}};

/// Whether C0 has a soft, a collinear or a threshold singularity.
inline bool singular(const Diagram& d) {
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t j = (i + 1) % 3;
    const std::size_t k = (i + 2) % 3;
    if (d.lines[i] == 0 && d.legs[j] == d.lines[k] && d.legs[k] == d.lines[j]) return true;
    if (d.legs[i] == 0 && d.lines[j] == 0 && d.lines[k] == 0) return true;
  }
  return false;
}

/// Finite integrals of a family, with their lines in random order.
inline std::vector<Arguments> draw(const Family& family, std::size_t count, std::uint64_t seed) {
  Random random(seed);
  std::vector<Arguments> result;
  while (result.size() < count) {
    const Diagram d = family.draw(random);
    if (singular(d)) continue;
    const std::size_t i = random.index(3);
    const std::size_t j = (i + 1 + random.index(2)) % 3;
    const std::size_t k = 3 - i - j;
    const auto square = [](double mass) { return mass * mass; };
    result.push_back({square(d.legs[k]), square(d.legs[i]), square(d.legs[j]), square(d.lines[i]), square(d.lines[j]),
                      square(d.lines[k])});
  }
  return result;
}

template <Real T>
ThreePointArguments<T> widen(const Arguments& a) {
  return {a.p1_sq, a.p2_sq, a.p1p2_sq, a.m1_sq, a.m2_sq, a.m3_sq};
}

}  // namespace decayscan::samples
