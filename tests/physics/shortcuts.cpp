// What saves time must stay within the error that it claims.
#include "physics/engine.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

TEST_CASE("Leaving out and merging small triangles, in double and beside quad, stays within the errors") {
  const auto compare = [](const Sample& sample, const std::vector<std::array<int, 3>>& channels) {
    Options options{Precision::quad};
    options.channels = channels;
    for (const auto& codes : channels) options.parents.push_back(codes[0]);
    const PointResult exact = sample.compute(options);
    options.precision = Precision::automatic;
    const PointResult quick = sample.compute(options);
    REQUIRE(exact.channels.size() == channels.size());
    for (const Channel& c : exact.channels) {
      const Channel& found = channel(quick, c.parent, c.daughters[0], c.daughters[1]);
      INFO(label(c));
      CHECK(found.rel_error <= 1e-6);
      CHECK(abs(found.nlo - c.nlo) <= found.rel_error * std::max(c.lo, abs(c.nlo)));
    }
  };
  compare(reference("mssm-brpv/mixing_small"), {{1000022, 13, 24},
                                                {1000022, 16, 25},
                                                {1000022, 12, 23},
                                                {25, 12, 12},
                                                {23, -11, 13},
                                                {23, 12, 16},
                                                {35, 12, 14},
                                                {35, 14, 14},
                                                {1000019, 35, 36},
                                                {35, -15, 15},
                                                {1000023, 22, 1000022}});
  compare(reference("mssm/bench1000_loopmass_U1"), {{35, 25, 25}, {1000011, -1000024, 12}, {1000037, 23, 1000024}});
}

TEST_CASE("A choice of channels gives their widths as they are among all, and no totals") {
  const Sample sample = reference("mssm/mixing");
  Options options{Precision::automatic, 1e-6, {25, 6}};
  options.channels = {{25, 5, -5}};
  const PointResult some = sample.compute(options);
  const PointResult all = sample.compute();
  CHECK(nlo(some, 25, -5, 5) == nlo(all, 25, -5, 5));
  CHECK(std::ranges::count(some.channels, 25, &Channel::parent) == 1);
  CHECK(std::isnan(channel(some, 25, -5, 5).branching_ratio));
  CHECK(channel(some, 6, 5, 24).branching_ratio == channel(all, 6, 5, 24).branching_ratio);
}

TEST_CASE("Double stands in for quad only where both have the same states") {
  const Sample sample = reference("mssm/bench1000").with({{"MSL2.1.1", 250000}, {"MSL2.2.2", 250000}});
  const auto same = [](const Sample& point) {
    return have_same_states(theory_of<double>(point).spectrum(), theory_of<Quad>(point).spectrum());
  };
  CHECK(same(sample));
  CHECK(same(reference("mssm-brpv/mixing_small")));
  // Only the guard digits of quad see that this mixes two sneutrinos in full.
  CHECK_FALSE(same(sample.with({{"MSL2.1.2", 1e-32}})));
}
