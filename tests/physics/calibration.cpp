#include <cstdio>
#include <cstdlib>
#include <string>

#include "physics/stress_families.hpp"
#include "support/catch.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

constexpr double kTolerance = 1e-6;

struct Tally {
  int channels = 0;
  /// The error of double, or of its repair, is above its estimate.
  int underestimated = 0;
  /// Under `auto`: redone in quad; still unstable; absent though quad finds a width.
  int promoted = 0, unstable = 0, missing = 0;
};

double true_error(const Channel& found, const Channel& exact, bool with_width = false) {
  const auto error =
      std::max(abs(found.lo - exact.lo), abs(found.nlo - exact.nlo)) / std::max(abs(exact.lo), abs(exact.nlo));
  const auto in_width = abs(found.width - exact.width) / std::max({abs(exact.lo), abs(exact.nlo), exact.width});
  return static_cast<double>(with_width ? std::max(error, in_width) : error);
}

void compare_with_quad(const StressPoint& point, Tally& tally, bool with_width = false) {
  // The remainders of three bodies have their own errors, and their own test.
  const Sample sample = point.sample.with({{"many_body", 0}});
  const PointResult rough = sample.compute({Precision::double_precision, kTolerance, point.parents});
  const PointResult exact = sample.compute({Precision::quad, kTolerance, point.parents});
  REQUIRE(rough.status == exact.status);
  for (const Channel& c : exact.channels) {
    const Channel* found = find_channel(rough, c.parent, c.daughters[0], c.daughters[1]);
    if (found == nullptr) {
      ++tally.missing;
      // Only what is far below the rounding of the total width may go unnoticed.
      INFO(label(c));
      CHECK(static_cast<double>(abs(c.nlo)) < 1e-24 * mass(exact, std::abs(c.parent)));
      continue;
    }
    ++tally.channels;
    const double error = true_error(*found, c, with_width);
    INFO(label(c) << ": error " << error << ", estimate " << found->rel_error << ", lo " << c.lo << " " << found->lo
                  << ", nlo " << c.nlo << " " << found->nlo);
    tally.underestimated += static_cast<int>(error > found->rel_error && found->rel_error < 0.1);
    tally.promoted += static_cast<int>(found->status == ChannelStatus::unstable);
    tally.unstable += static_cast<int>(c.status == ChannelStatus::unstable);
    if (found->status == ChannelStatus::ok || (with_width && found->status != ChannelStatus::unstable))
      CHECK(error <= kTolerance);
  }
  if (std::ranges::count(rough.channels, ChannelStatus::unstable, &Channel::status) > 0) {
    const PointResult repaired = sample.compute({Precision::automatic, kTolerance, point.parents});
    for (const Channel& c : repaired.channels) {
      if (c.precision != Precision::quad) continue;
      const Channel* truth = find_channel(exact, c.parent, c.daughters[0], c.daughters[1]);
      INFO(label(c) << " after the repair, estimate " << c.rel_error);
      REQUIRE(truth != nullptr);
      CHECK((c.status == ChannelStatus::unstable) == (truth->status == ChannelStatus::unstable));
      if (c.status != ChannelStatus::unstable) CHECK(true_error(c, *truth, with_width) <= kTolerance);
      tally.underestimated += static_cast<int>(true_error(c, *truth, with_width) > c.rel_error + truth->rel_error);
    }
  }
  for (const Channel& c : rough.channels) {
    INFO(label(c) << " is absent in quad");
    if (c.status != ChannelStatus::unstable)
      CHECK(find_channel(exact, c.parent, c.daughters[0], c.daughters[1]) != nullptr);
  }
}

enum class Treatment { paper, by_default };

void calibrate(Treatment treatment, int channels_per_family, bool print) {
  const char* const only = std::getenv("FAMILY");
  Tally total;
  if (print)
    std::printf("%-22s %9s %15s %11s %9s %8s\n", "family", "channels", "underestimated", "left double", "unstable",
                "missing");
  for (const StressFamily& family : stress_families()) {
    if (only != nullptr && family.name != only) continue;
    Random random(20261220);  // NOLINT(cert-msc51-cpp)
    Tally tally;
    for (int point = 0; tally.channels < channels_per_family; ++point) {
      INFO(family.name << ", point " << point);
      StressPoint drawn = family.draw(random);
      if (treatment == Treatment::by_default) drawn.sample = drawn.sample.with_default_options();
      compare_with_quad(drawn, tally, treatment == Treatment::by_default);
    }
    if (print)
      std::printf("%-22s %9d %15d %11d %9d %8d\n", family.name.c_str(), tally.channels, tally.underestimated,
                  tally.promoted, tally.unstable, tally.missing);
    std::fflush(stdout);
    if (&family == stress_families().data()) CHECK(tally.promoted < 0.02 * tally.channels);
    total.channels += tally.channels;
    total.underestimated += tally.underestimated;
  }
  // The bound is on the sum over all families.
  if (only == nullptr) CHECK(total.underestimated <= 1e-3 * total.channels);
}

int channels_per_family() {
  const char* channels = std::getenv("CHANNELS_PER_FAMILY");
  return channels != nullptr ? std::stoi(channels) : 9100;
}

}  // namespace

TEST_CASE("Error estimates hold against quad on a few stressed points") {
  calibrate(GENERATE(Treatment::paper, Treatment::by_default), 150, false);
}

TEST_CASE("A mixing of neutrinos that rounding hides counts in the error") {
  Random random(20261220);  // NOLINT(cert-msc51-cpp)
  const StressFamily& family = stress_families()[1];
  for (int skipped = 0; skipped < 5; ++skipped) family.draw(random);
  Tally tally;
  compare_with_quad({family.draw(random).sample, {1000022}}, tally);
  CHECK(tally.promoted > 0);
  CHECK(tally.unstable == 0);
}

TEST_CASE("A splitting of sneutrinos that rounding hides counts in the error") {
  Random random(20261220);  // NOLINT(cert-msc51-cpp)
  const StressFamily& family = stress_families()[1];
  for (int skipped = 0; skipped < 80; ++skipped) family.draw(random);
  const Sample sample = family.draw(random).sample;
  Options options{Precision::double_precision, kTolerance, {25}};
  options.channels = {{25, 14, 16}};
  const Channel rough = sample.compute(options).channels.at(0);
  options.precision = Precision::quad;
  CHECK(true_error(rough, sample.compute(options).channels.at(0)) <= rough.rel_error);
}

TEST_CASE("A decay to a photon does not rest on a mixing of neutrinos that rounding hides") {
  Random random(20261220);  // NOLINT(cert-msc51-cpp)
  const StressFamily& family = stress_families()[1];
  for (int skipped = 0; skipped < 20; ++skipped) family.draw(random);
  const Sample sample = family.draw(random).sample.with_default_options();
  Options options{Precision::double_precision, kTolerance, {1000013}};
  options.channels = {{1000013, -24, 22}};
  const Channel rough = sample.compute(options).channels.at(0);
  options.precision = Precision::quad;
  CHECK(true_error(rough, sample.compute(options).channels.at(0)) <= rough.rel_error);
}

TEST_CASE("Error estimates hold against quad on 100,000 stressed channels", "[.calibration]") {
  calibrate(Treatment::by_default, channels_per_family(), true);
}

TEST_CASE("The same holds for the paper's treatments", "[.paper_calibration]") {
  calibrate(Treatment::paper, channels_per_family(), true);
}
