// The decays of a colourless boson to two quarks or gluons, where hadrons matter.
#pragma once

#include <complex>
#include <map>

#include "decayscan/result.hpp"
#include "theory/point.hpp"

namespace decayscan {

/// Of qbar gamma^mu (vector + axial gamma5) q'.
struct QuarkCoupling {
  std::complex<double> vector, axial;
};

struct LightBoson {
  int pdg = 0;
  Estimate<double> mass;
  /// Of a vector, by the codes {quark, antiquark} that it makes, as far as those have spectral functions.
  std::map<std::array<int, 2>, QuarkCoupling> couplings{};
};

/// A boson above this mass has no row that hadrons change.
double heaviest_light_boson();

/// As hadronise_two_body(), without `precision`.
std::vector<OtherChannel> hadronise_boson(const LightBoson& boson, const MeasuredConstants& constants,
                                          std::span<Channel> rows);

}  // namespace decayscan
