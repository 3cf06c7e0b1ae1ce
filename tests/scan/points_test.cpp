// Which points there are, and who computes them.
#include <set>

#include "decayscan/scan/cores.hpp"
#include "decayscan/scan/driver.hpp"
#include "decayscan/scan/sampler.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace decayscan::scan {
namespace {

Parameter range(const std::string& name, double from, double to, Index steps = 0, bool logarithmic = false) {
  return {name, {}, Parameter::Kind::range, {from, to}, steps, logarithmic, ""};
}

TEST_CASE("Sets of ranges behave as sets of numbers") {
  const RangeSet set({{10, 20}, {0, 3}, {3, 5}, {12, 15}, {30, 30}});
  CHECK(set.describe() == "0-4, 10-19");
  CHECK(set.size() == 15);
  CHECK(set.without(RangeSet({{1, 2}, {4, 11}, {19, 40}})).describe() == "0, 2-3, 11-18");
  CHECK(set.within({4, 11}).describe() == "4, 10");
  CHECK(set.slice({3, 7}).describe() == "3-4, 10-11");
  CHECK(unpack<RangeSet>(pack(set)).ranges() == set.ranges());
}

TEST_CASE("Parts cover every point once, however they divide") {
  for (const Index parts : {1, 3, 7, 10, 32}) {
    Index next = 0;
    for (Index part = 1; part <= parts; ++part) {
      const Range points = part_of(10, part, parts);
      CHECK(points.first == next);
      CHECK(points.size() - 10 / parts <= 1);
      next = points.end;
    }
    CHECK(next == 10);
  }
}

TEST_CASE("A grid has its ends and round numbers exactly") {
  const Sampler grid({Method::grid, 0, {range("a", 300, 2500, 45), range("b", -1e-7, -1e-3, 5, true)}});
  CHECK(grid.values(0) == std::vector{300.0, -1e-7});
  CHECK(grid.values(14 * 5 + 3) == std::vector{1000.0, -1e-4});
  CHECK(grid.values(45 * 5 - 1) == std::vector{2500.0, -1e-3});
}

TEST_CASE("256 Sobol points put one in each of 16 by 16 cells") {
  const Sampler sobol({Method::sobol, 7, {range("a", 0, 16), range("b", 1, 1e16, 0, true)}});
  std::set<std::pair<int, int>> cells;
  for (Index i = 0; i < 256; ++i) cells.emplace(sobol.values(i)[0], std::log10(sobol.values(i)[1]));
  CHECK(cells.size() == 256);
}

TEST_CASE("Random points are uniform and independent") {
  const Sampler random({Method::random, 7, {range("a", 0, 10), range("b", 0, 10)}});
  std::vector<int> cells(1000);
  for (Index i = 0; i < 20000; ++i) {
    const auto here = random.values(i), next = random.values(i + 1);
    ++cells.at(100 * static_cast<int>(here[0]) + 10 * static_cast<int>(here[1]) + static_cast<int>(next[0]));
  }
  double chi_sq = 0;
  for (const int count : cells) chi_sq += (count - 20) * (count - 20) / 20.0;
  CHECK(chi_sq == Approx(1000).margin(200));
  CHECK(Sampler({Method::random, 7, {range("b", 0, 10)}}).values(5)[0] == random.values(5)[1]);
}

TEST_CASE("A rank gets one thread for each core that is its own") {
  const CoreSet all = 0xFF, low = 0x0F, high = 0xF0;
  CHECK(plan_threads({all, {all}, 8}, 0).threads == 8);
  CHECK(plan_threads({all, {all, all}, 8}, 0).threads == 4);
  CHECK(plan_threads({low, {low, low, high, high}, 8}, 0).threads == 2);
  CHECK(plan_threads({all, std::vector(32, all), 8}, 0).threads == 1);
  CHECK(plan_threads({all, {all, all}, 4}, 0).threads == 2);
  CHECK(plan_threads({low, {low, high}, 8}, 0).warning.empty());
  CHECK(plan_threads({1, {1, 2}, 8}, 0).warning.find("bound to 2 of this node's 8 cores") != std::string::npos);
  CHECK(plan_threads({low, {low, high}, 8}, 6).warning == "6 threads share the 4 cores of their rank");
}

TEST_CASE("The driver saves each point once, and what it has before an error") {
  const Communicator world;
  std::vector<Range> saved;
  Work work{.compute =
                [](Index index) {
                  return index < 5000 ? Outcome{index, "", {1}} : throw std::runtime_error("bad");
                },
            .save =
                [&](const std::vector<Outcome>& outcomes) {
                  for (const Outcome& outcome : outcomes) saved.push_back({outcome.index, outcome.index + 1});
                },
            .progress = [](const Tally&) {},
            .threads = 3};
  const RangeSet points({{2, 3}, {10, 3000}});
  CHECK(distribute(world, points, work));
  CHECK(saved.size() == points.size());
  CHECK(RangeSet(saved).ranges() == points.ranges());

  saved.clear();
  work.threads = 1;
  CHECK_ERROR(distribute(world, RangeSet(Range{4990, 6000}), work), "bad");
  CHECK(RangeSet(saved).describe() == "4990-4999");
}

}  // namespace
}  // namespace decayscan::scan
