#include <atomic>
#include <bit>
#include <random>

#include "decayscan/io/scan/job_lock.hpp"
#include "decayscan/io/scan/log.hpp"
#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/io/scan/results_writer.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace decayscan::scan {
namespace {

using namespace std::chrono_literals;

PointRecord record_of(Index index) {
  PointRecord record{{index, {0.5}, {}}, Precision::quad, {}};
  record.result.channels.push_back(
      {.parent = 6, .daughters = {static_cast<int>(index), 24}, .nlo = Quad(1) / (index + 3)});
  return record;
}

TEST_CASE("Three doubles hold every bit of a quad") {
  for (const double scale : {1e-250, -1.0, 1e300}) {
    for (int n = 1; n < 200; ++n) {
      const Quad value = scale * sqrt(Quad(n));
      if (join(split(value)) != value) FAIL(n);
    }
  }
  CHECK(split(Quad(0.1)) == QuadParts{0.1, 0, 0});
  CHECK(split(1 + Quad(0x1p-54) + Quad(0x1p-112)) == QuadParts{1, 0x1p-54, 0x1p-112});
  CHECK(isnan(join(split(std::numeric_limits<Quad>::quiet_NaN()))));
}

TEST_CASE("A double of any size passes through a quad with every bit") {
  using Limits = std::numeric_limits<double>;
  std::vector<double> values{0.0, 1.0, Limits::min(), Limits::denorm_min(), Limits::max(), Limits::infinity()};
  std::mt19937_64 generator(5);
  for (int n = 0; n < 5000; ++n) values.push_back(std::bit_cast<double>(generator() >> (1 + n % 3 * 6)));
  std::erase_if(values, [](double value) { return std::isnan(value); });
  for (const double magnitude : values) {
    for (const double value : {magnitude, -magnitude}) {
      const Quad joined = join({value, 0, 0});
      if (joined != Quad(value) || pack(split(joined)) != pack(QuadParts{value, 0, 0})) FAIL(value);
    }
  }
  CHECK(split(2 * Quad(Limits::max()))[0] == Limits::infinity());
  CHECK(split(1 + Quad(0x1p-53)) == QuadParts{1, 0x1p-53, 0});
}

TEST_CASE("A record keeps each detail, and channels in any order") {
  for (std::size_t k = 0; k < kChannelDetails.size(); ++k) {
    PointRecord record = record_of(5);
    record.result.channels.push_back({.parent = -6, .daughters = {-24, -5}});
    record.result.channels[1].details.*kChannelDetails[k].second = 0.25;
    const Bytes bytes = encode(record).record;
    Unpacker unpacker(bytes);
    const PointRecord decoded = decode(unpacker);
    CHECK(pack(decoded.result.channels[1].details) == pack(record.result.channels[1].details));
    Extents extents;
    extents.include(decoded);
    CHECK(extents.channels == std::vector<ChannelKey>{{-6, -24, -5}, {6, 5, 24}});
    CHECK(contains(extents.details, k));
  }
}

TEST_CASE("The journal and the results file keep a width to its last bit, and all flags") {
  PointRecord record = record_of(0);
  Channel& channel = record.result.channels.front();
  channel.width = Quad(1) / 7;
  for (const ChannelStatus status : kStatusesByGravity) channel.flags.add(status);
  record.result.particles.push_back({.pdg = 6});
  record.result.particles.front().flags.add(ChannelStatus::large_mass_shift);

  const test::Scratch scratch;
  LogWriter log(scratch.path("log"));
  log.append({encode(record)});
  Definition definition;
  definition.particles.emplace_back().pdg = 6;
  definition.parameters = {"x"};
  definition.options = {{"defaults", 0.2}, {"loop_scale", 91.5}};
  Communicator world;
  ResultsWriter writer(world, 1, scratch.path("out.h5"), definition);
  writer.write_points("/", RangeSet(Range{0, 1}), log.index().extents(),
                      [&](const RangeSet&, const RecordVisitor& visit) {
                        log.index().read({0, 1}, visit);
                      });
  writer.close();

  const ResultsFile file(scratch.path("out.h5"));
  PointResult stored;
  file.read(RangeSet(file.points()), [&](const PointRecord& found) { stored = found.result; });
  CHECK(bool(stored.channels.at(0).width == channel.width));
  CHECK(stored.channels.at(0).flags == channel.flags);
  CHECK(to_string(stored.particles.at(0).flags) == "large_mass_shift");
  CHECK(file.census().by_flag.size() == kStatusesByGravity.size());
  CHECK(pack(file.definition().options) == pack(definition.options));
}

TEST_CASE("A log that is cut or damaged anywhere keeps the entries before that place, and no others") {
  const test::Scratch scratch;
  LogWriter writer(scratch.path("log"));
  writer.append({encode(record_of(3)), encode(record_of(4))});
  const std::size_t first_entry = std::filesystem::file_size(scratch.path("log"));
  writer.append({encode(record_of(9))});
  const Bytes whole = File::open(scratch.path("log")).read(0, 1 << 20);
  const auto points_in = [&](const Bytes& bytes) {
    LogIndex index;
    index.add_log(scratch.write("copy", bytes));
    index.read({0, 10}, [](const PointRecord& record) {
      if (encode(record).record != encode(record_of(record.input.index)).record) FAIL("another record");
    });
    return index.points().describe();
  };
  CHECK(points_in(whole + Bytes(100, 0)) == "3-4, 9");
  for (std::size_t place = 0; place < whole.size(); ++place) {
    Bytes damaged = whole;
    damaged[place] ^= 0x40;
    const std::string expected = place < first_entry ? "" : "3-4";
    if (points_in(whole.substr(0, place)) != expected || points_in(damaged) != expected) FAIL(place);
  }
}

TEST_CASE("A lock keeps others out until its job ends") {
  const test::Scratch scratch;
  const JobLock::Timing timing{50ms, 10s, 20ms};
  std::optional<JobLock> first(std::in_place, scratch.path("j"), timing);
  CHECK_ERROR(JobLock(scratch.path("j"), timing), "another job is at work");
  first.reset();
  CHECK(JobLock(scratch.path("j"), timing).job() == 2);
}

TEST_CASE("The lock of another host holds while it changes") {
  const test::Scratch scratch;
  File foreign = File::create(scratch.path("job-4.lock"));
  foreign.append("1          far 77 table 5\n");
  std::atomic<bool> beating = true;
  std::thread heart([&] {
    for (int beat = 2; beating; std::this_thread::sleep_for(1ms)) foreign.write(0, std::to_string(beat++));
  });
  CHECK_ERROR(JobLock(scratch.path(""), {50ms, 60s, 20ms}), "process 77 on far");
  beating = false;
  heart.join();
  const JobLock heir(scratch.path(""), {50ms, 30ms, 20ms});
  CHECK(heir.job() == 5);
  CHECK_NOTHROW(heir.confirm());
  scratch.write("job-6.lock", "");
  CHECK_ERROR(heir.confirm(), "another job has taken over");
}

}  // namespace
}  // namespace decayscan::scan
