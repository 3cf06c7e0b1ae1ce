// The rows beyond two bodies on their way through the journal and a results file.
#include <algorithm>
#include <filesystem>

#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/io/scan/results_writer.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace decayscan::scan {
namespace {

constexpr Index kPoints = 70, kCrowdedPoint = 40, kFailedPoint = 33, kEmptyPoint = 5;

/// Each point has other rows than its neighbours. One has so many that the file needs several blocks.
PointRecord record_of(Index index) {
  PointRecord record{{index, {0.5}, {}}, Precision::automatic, {}};
  PointResult& result = record.result;
  if (index == kFailedPoint) {
    result.status = PointStatus::tachyon;
    return record;
  }
  result.particles.push_back({.pdg = 6, .omitted_width = 0.25 * static_cast<double>(index)});
  const int rows = index == kCrowdedPoint ? 15000 : index == kEmptyPoint ? 0 : 120;
  for (int row = 0; row < rows; ++row) {
    if ((row + index) % 3 == 0) continue;
    OtherChannel& c = result.other_channels.emplace_back();
    c.parent = row < 10 ? -6 : 6;
    // A key that begins another, and goes on with a negative code.
    c.daughters = {row / 4 - 5000, -24};
    c.daughters.insert(c.daughters.end(), row % 4, -11);
    c.lo = Quad(row - 7) / (index + 3);
    c.width = row % 2 == 0 ? Quad(row) / 7 : Quad(row);
    c.branching_ratio = 1.0 / (row + 1);
    c.rel_error = 1e-9 * static_cast<double>(index);
    c.precision = row % 2 == 0 ? Precision::quad : Precision::double_precision;
    if (row == 17 && index == 2) c.flags.add(c.status = ChannelStatus::unstable);
  }
  return record;
}

ResultsFile written(const test::Scratch& scratch, const std::string& name, int threads) {
  LogWriter log(scratch.path(name + ".log"));
  for (Index index = 0; index < kPoints; ++index) log.append({encode(record_of(index))});
  Definition definition;
  definition.particles.emplace_back().pdg = 6;
  definition.parameters = {"x"};
  definition.other_channels = {{6, -11, 5, 12}, {6, 5, 211}};
  Communicator world;
  ResultsWriter writer(world, threads, scratch.path(name), definition);
  writer.write_points(
      "/", RangeSet(Range{0, kPoints}), log.index().extents(),
      [&](const RangeSet& slab, const RecordVisitor& visit) { log.index().read(slab.ranges().front(), visit); });
  writer.close();
  return ResultsFile(scratch.path(name));
}

TEST_CASE("The journal and the results file keep every bit of the other channels") {
  const test::Scratch scratch;
  const ResultsFile file = written(scratch, "out.h5", 1);
  CHECK(file.definition().other_channels == std::vector<OtherKey>{{6, -11, 5, 12}, {6, 5, 211}});

  for (const RangeSet& points : {RangeSet(file.points()), RangeSet({{7, 8}, {31, 34}, {69, 70}})}) {
    Index count = 0;
    file.read(points, [&](const PointRecord& record) {
      if (encode(record).record != encode(record_of(record.input.index)).record) FAIL(record.input.index);
      ++count;
    });
    CHECK(count == points.size());
  }

  // One final state over all points.
  std::vector<Index> expected, found;
  for (Index index = 0; index < kPoints; ++index) {
    if ((17 + index) % 3 != 0 && index != kFailedPoint && index != kEmptyPoint) expected.push_back(index);
  }
  for (const auto& [point, channel] : file.other_channel(6, {-11, -24, -4996})) {
    found.push_back(point);
    if (channel.lo != Quad(10) / (point + 3)) FAIL(point);
  }
  CHECK(found == expected);
  CHECK(file.other_channel(6, {1, 2, 3}).empty());

  CHECK(file.trouble().repairable.describe() == "2");
  CHECK(file.census().by_flag == std::map<ChannelStatus, Index>{{ChannelStatus::unstable, 1}});

  // Room for the crowded point's rows at every point would take 50 MB.
  CHECK(std::filesystem::file_size(file.path()) < 3 << 20);
  const ResultsFile threaded = written(scratch, "two.h5", 2);
  CHECK(bool(File::open(threaded.path()).read(0, 4 << 20) == File::open(file.path()).read(0, 4 << 20)));
}

}  // namespace
}  // namespace decayscan::scan
