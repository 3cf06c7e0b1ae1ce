// Seeded inputs for the emission tests.
#pragma once

#include <algorithm>
#include <ostream>
#include <random>

#include "decayscan/kernels/spin_sum.hpp"

namespace samples {

using decayscan::FormFactors;
using decayscan::Masses;
using decayscan::Process;
using decayscan::Quad;

inline constexpr std::array processes{Process::f_fs, Process::f_fv, Process::s_ff, Process::s_ss, Process::s_sv,
                                      Process::s_vv, Process::v_ff, Process::v_ss, Process::v_sv, Process::v_vv};

/// The same numbers with every standard library.
class Random {
 public:
  double uniform(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11U), -53);
  }

  double logarithmic(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }

  FormFactors<double> form_factors() {
    FormFactors<double> result;
    for (auto& value : result) value = {uniform(-1, 1), uniform(-1, 1)};
    return result;
  }

  /// An open channel whose gap and daughters' masses are each ordinary or tiny, down to 1e-12 and 1e-15 of the largest.
  Masses<double> stressed_masses() {
    const double scale = logarithmic(1e-3, 1e4);
    const auto part = [&](double least) { return scale * logarithmic(uniform(0, 1) < 0.5 ? least : 0.05, 1); };
    const double m1 = part(1e-15);
    const double m2 = part(1e-15);
    return {m1 + m2 + part(1e-12), m1, m2};
  }

 private:
  std::mt19937_64 engine_{1};
};

/// A photon mass far below every scale of the decay. A larger one can make a logarithm, and so the result, pass zero.
inline double regulator(const Masses<double>& mass) {
  return 1e-6 * std::min({decayscan::mass_gap(mass), mass[1], mass[2]});
}

inline Masses<Quad> widen(const Masses<double>& mass) { return {mass[0], mass[1], mass[2]}; }

/// Infinite if either is NaN, so that a running maximum cannot lose it.
inline double relative_error(const Quad& found, const Quad& exact) {
  if (found == exact) return 0;
  const double error = decayscan::magnitude<Quad>((found - exact) / exact);
  return std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
}

/// The worst of many results, each compared with a better one.
struct Calibration {
  template <class T>
  void add(const decayscan::Estimate<T>& found, const Quad& exact) {
    const double actual = relative_error(found.value, exact);
    const double claimed = found.error / decayscan::magnitude(exact);
    worst_actual = std::max(worst_actual, actual);
    worst_claimed = std::max(worst_claimed, claimed);
    underestimates += actual <= claimed ? 0 : 1;
  }

  double worst_actual = 0;   ///< relative error
  double worst_claimed = 0;  ///< relative error estimate
  int underestimates = 0;

  friend std::ostream& operator<<(std::ostream& out, const Calibration& c) {
    return out << "worst error " << c.worst_actual << ", worst estimate " << c.worst_claimed;
  }
};

}  // namespace samples
