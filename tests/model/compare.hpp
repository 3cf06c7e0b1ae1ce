// Comparisons of whole results.
#pragma once

#include "support/catch.hpp"
#include "support/points.hpp"

namespace decayscan::test {

/// The same channels, with widths that differ by no more than their errors and `slack`.
inline void require_same_widths(const PointResult& a, const PointResult& b, double slack = 0) {
  INFO(a.reason << b.reason);
  REQUIRE(!a.channels.empty());
  REQUIRE(a.channels.size() == b.channels.size());
  for (const Channel& x : a.channels) {
    INFO(label(x));
    const Channel& y = channel(b, x.parent, x.daughters[0], x.daughters[1]);
    const double size = std::max(magnitude(x.lo), magnitude(x.nlo));
    CHECK(magnitude(Quad(x.lo - y.lo)) / size <= x.rel_error + y.rel_error + slack);
    CHECK(magnitude(Quad(x.nlo - y.nlo)) / size <= x.rel_error + y.rel_error + slack);
  }
}

/// In double, for these parents or else all.
inline Options only(std::vector<int> parents) { return {Precision::double_precision, 1e-6, std::move(parents)}; }

inline const Changes kTreeMasses{{"loop_masses", 0}, {"u_factors", 0}, {"loop_induced_masses", 0}};

inline Sample example(const std::string& model_name, const std::string& file) {
  return {model(model_name), read_slha(DECAYSCAN_SOURCE_DIR "/examples/" + file + ".slha"), {}};
}

}  // namespace decayscan::test
