#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

/// The SM with the Higgs at this multiple of twice the top mass.
Sample near_top_threshold(double ratio) {
  const Sample sm = reference("sm/heavy400");
  return sm.with({{"lambda", 2 * std::pow(ratio * sm.input.entries.at("YU.3.3").value.value(), 2)}});
}

/// Every parameter with a mass dimension, multiplied by `factor` to that power.
Sample rescaled(Sample sample, double factor) {
  const std::map<std::string, int> dimensions{
      {"HMIX.1", 1},   {"HMIX.3", 1},   {"HMIX.4", 2}, {"HMIX.101", 2},
      {"HMIX.102", 1}, {"HMIX.103", 1}, {"MSOFT", 1},  {"MSQ2", 2},
      {"MSU2", 2},     {"MSD2", 2},     {"MSL2", 2},   {"MSE2", 2},
      {"TU", 1},       {"TD", 1},       {"TE", 1},     {"DECAYOPTIONS.1201", 1}};
  for (auto& [address, entry] : sample.input.entries) {
    if (entry.scale) *entry.scale *= factor;
    for (const std::string& key : {address, address.substr(0, address.find('.'))}) {
      if (dimensions.contains(key)) *entry.value *= std::pow(factor, dimensions.at(key));
    }
  }
  return sample;
}

}  // namespace

TEST_CASE("Scaling every mass scales every width") {
  const Sample sample =
      reference("mssm/mixing").with({{"loop_masses", 1}, {"u_factors", 1}, {"loop_induced_masses", 1}});
  const PointResult expected = sample.compute();
  // Powers of two near 1e6 and 1e-6, so that the points are exactly alike.
  for (const double factor : {std::ldexp(1.0, 20), std::ldexp(1.0, -20)}) {
    const PointResult found = rescaled(sample, factor).compute();
    REQUIRE(found.channels.size() == expected.channels.size());
    for (const Channel& c : expected.channels) {
      INFO(label(c));
      const double difference =
          nlo(found, c.parent, c.daughters[0], c.daughters[1]) / factor - static_cast<double>(c.nlo);
      CHECK(std::abs(difference) <= c.rel_error * static_cast<double>(std::max(c.lo, abs(c.nlo))));
    }
  }
}

TEST_CASE("Physical trouble has its own statuses") {
  CHECK(channel(near_top_threshold(1.001).compute(), 25, -6, 6).status == ChannelStatus::coulomb);
  CHECK(channel(near_top_threshold(1.2).compute(), 25, -6, 6).status == ChannelStatus::ok);
  CHECK(channel(reference("sm/heavy400").with({{"g2", 0.65}, {"lambda", std::pow(0.65 * (1 - 1e-7), 2)}}).compute(), 25,
                -5, 5)
            .status == ChannelStatus::internal_threshold);
  const Channel massless = channel(reference("sm/heavy400").with({{"YD.1.1", 0}}).with(kCkm).compute(), 6, 1, 24);
  CHECK(massless.status == ChannelStatus::massless_charge);
  CHECK(massless.lo > 0);
}

TEST_CASE("Where the tree coupling nearly vanishes, branching ratios use the squared amplitude") {
  const Sample aligned =
      reference("thdm-ii/heavyH").with({{"lambda2", 0.25}, {"lambda3", 1.25}, {"lambda4", -0.5}, {"lambda5", -0.5}});
  const auto heavy_to_zz = [&](double detuning) {
    return channel(aligned.with({{"lambda1", 0.25 + detuning}}).compute(), 35, 23, 23);
  };
  const Channel exact = heavy_to_zz(0);
  const std::array near{heavy_to_zz(1e-3), heavy_to_zz(-1e-3)};
  CHECK(exact.lo == 0);
  CHECK(exact.nlo > 0);
  CHECK(std::ranges::count(near, ChannelStatus::negative, &Channel::status) == 1);
  for (const Channel& c : near) {
    CHECK(c.nlo_squared > 10 * abs(c.nlo));
    CHECK(c.branching_ratio > 0);
  }
}

TEST_CASE("Only what misses the tolerance is redone in quad, and what misses it there is unstable") {
  const Sample sample = near_top_threshold(1 + 1e-11);
  CHECK(channel(sample.compute({Precision::double_precision}), 25, -6, 6).status == ChannelStatus::unstable);
  const PointResult automatic = sample.compute();
  CHECK(channel(automatic, 25, -6, 6).precision == Precision::quad);
  CHECK(channel(automatic, 25, -6, 6).rel_error < 1e-15);
  CHECK(channel(automatic, 6, 5, 24).precision == Precision::double_precision);
  CHECK(channel(sample.compute({Precision::automatic, 1e-28}), 25, -6, 6).status == ChannelStatus::unstable);
}

TEST_CASE("Branching ratios are not negative and sum to one") {
  const PointResult result = light_neutrinos().compute({Precision::automatic, 1e-6, {35, 1000022}});
  std::map<int, double> sums;
  for (const Channel& c : result.channels) {
    CHECK(c.branching_ratio >= 0);
    sums[c.parent] += c.branching_ratio;
  }
  for (const OtherChannel& c : result.other_channels) {
    CHECK(c.branching_ratio >= 0);
    sums[c.parent] += c.branching_ratio;
  }
  REQUIRE(sums.size() == 2);
  for (const auto& [parent, sum] : sums) CHECK(sum == Approx(1).epsilon(1e-12));
}
