#include "evaluation.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

TEST_CASE("With neutrinos near 0.05 eV, the lightest neutralino's widths in quad agree with 60 digits") {
  const Sample sample = light_neutrinos();
  const PointResult quad = sample.compute({Precision::quad, 1e-6, {1000022}});
  REQUIRE(mass(quad, 16) == Approx(5e-11).epsilon(0.1).margin(0));

  const CompiledModel& compiled = sample.model.compiled();
  const PointMap map(compiled, sample.input, sample.settings());
  const Evaluation<Reference> point(compiled, find_spectrum<Reference>(compiled, map, sample.values()),
                                    map.options(sample.values()), nullptr);
  std::vector<Decay> decays = point.decays({{1000022}});
  std::erase_if(decays, [](const Decay& d) { return d.codes[2] < 23 && d.codes[1] != -24; });
  const std::vector<Channel> exact = point.widths(decays);
  REQUIRE(exact.size() == 12);
  for (const Channel& c : exact) {
    const Channel& found = channel(quad, c.parent, c.daughters[0], c.daughters[1]);
    const auto error =
        static_cast<double>(std::max(abs(found.lo - c.lo), abs(found.nlo - c.nlo)) / std::max(abs(c.lo), abs(c.nlo)));
    INFO(label(c));
    CHECK(error < 1e-12);
    CHECK(error <= found.rel_error);
  }
}
