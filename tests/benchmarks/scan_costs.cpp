// What a scan spends besides computing.
//   scan_costs OUT.h5 SCRATCH_FOLDER   stores the points of a finished scan again, on one thread
//   mpirun -n 2 scan_costs             passes messages
#include <fmt/format.h>

#include <chrono>
#include <ctime>
#include <filesystem>

#include "chunk_index.hpp"
#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/io/scan/results_writer.hpp"
#include "decayscan/scan/evaluator.hpp"
#include "other_block.hpp"

namespace decayscan::scan {
namespace {

constexpr Index most_stored_points = 8192, most_computed_points = 32, indexed_points = 1'000'000;

/// In seconds.
struct Cost {
  double cpu = 0, clock = 0;
};

/// For each of `count` things that `function` does.
template <class Function>
Cost cost_of(Index count, const Function& function) {
  const auto start = std::chrono::steady_clock::now();
  const std::clock_t cpu_start = std::clock();
  function();
  const auto things = static_cast<double>(count);
  return {static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC / things,
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / things};
}

/// A request and its answer. The round trip is an upper bound on the root's share of it.
void measure_messages(const Communicator& world) {
  constexpr int count = 100'000;
  const Bytes message(40, 0);
  const Cost cost = cost_of(count, [&] {
    for (int i = 0; i < count; ++i) {
      if (!world.is_root()) world.send(0, message);
      while (!world.poll()) continue;
      if (world.is_root()) world.send(1, message);
    }
  });
  if (world.is_root()) fmt::print("request and answer: {:.2f} us\n", 1e6 * cost.clock);
}

void write_log(LogWriter& writer, const std::vector<PointRecord>& records) {
  std::vector<Outcome> outcomes;
  for (std::size_t bytes = 0; const PointRecord& record : records) {
    bytes += outcomes.emplace_back(encode(record)).record.size();
    if (bytes < 2 << 20 && &record != &records.back()) continue;
    writer.append(std::exchange(outcomes, {}));
    bytes = 0;
  }
}

/// All that the root alone does for a million points, whose chunks have the sizes of these.
Cost cost_of_index(const ResultsFile& scan, const std::vector<PointRecord>& records, const std::string& path) {
  const Layout layout(scan.definition(), scan.extents(), indexed_points);
  Slab slab(layout, layout.columns_of(0));
  OtherBlock block(layout, 0);
  for (Index i = 0; i < layout.slab_points; ++i) {
    slab.put(i, records[i % records.size()]);
    block.put(i, records[i % records.size()].result.other_channels);
  }
  Chunks chunks = std::move(slab).compress();
  block.compress_into(chunks);
  const Bytes sizes = pack(chunks.sizes);
  const Index slabs = indexed_points / layout.slab_points;
  const Cost cost = cost_of(slabs * layout.slab_points, [&] {
    h5::Group file = h5::create_file(path);
    {
      const std::vector<h5::ChunkedDataset> specs = layout.all_datasets();
      Datasets datasets(specs.size());
      for (std::size_t i = 0; i < datasets.size(); ++i) {
        if (!specs[i].path.empty()) datasets[i].emplace(file.create(specs[i]));
      }
      ChunkIndex index(file, layout, std::move(datasets));
      for (Index i = 0; i < slabs; ++i) index.place(unpack<ChunkSizes>(sizes));
      index.flush();
    }
    file.close();
    File::open(path).sync();
  });
  fmt::print("a slab: {} points, {} bytes of sizes\n", layout.slab_points, sizes.size());
  std::filesystem::remove(path);
  return cost;
}

void measure_storage(Communicator& alone, const ResultsFile& scan, const std::string& folder) {
  const Index count = std::min(scan.points().size(), most_stored_points);
  const RangeSet points(Range{scan.points().first, scan.points().first + count});
  std::vector<PointRecord> records;
  scan.read(points, [&](const PointRecord& record) { records.push_back(record); });

  const Evaluator evaluate(scan.definition());
  const Index sample = std::min(count, most_computed_points);
  std::ignore = evaluate(records.at(0).input);
  const Cost computing = cost_of(sample, [&] {
    for (Index i = 0; i < sample; ++i) std::ignore = evaluate(records[i * count / sample].input);
  });

  const std::string log = folder + "/costs.log", output = folder + "/costs.h5";
  const Cost indexing = cost_of_index(scan, records, output);
  LogWriter log_writer(log);
  const Cost logging = cost_of(count, [&] { write_log(log_writer, records); });
  const Cost writing = cost_of(count, [&] {
    const LogIndex& index = log_writer.index();
    ResultsWriter writer(alone, 1, output, scan.definition());
    writer.write_points("/", points, index.extents(),
                        [&](const RangeSet& slab, const RecordVisitor& visit) { index.read(slab.ranges()[0], visit); });
    writer.close();
  });

  std::size_t open = 0;
  for (const PointRecord& record : records) open += record.result.channels.size();
  fmt::print("{} channels, of which {} are open at a mean point\n", scan.extents().channels.size(),
             open / records.size());
  fmt::print("{:<28}{:>10}{:>10}{:>18}\n", "ms per point", "CPU", "clock", "CPU / computing");
  const auto print = [&](const char* step, Cost cost) {
    fmt::print("{:<28}{:>10.3g}{:>10.3g}{:>17.2f}%\n", step, 1e3 * cost.cpu, 1e3 * cost.clock,
               100 * cost.cpu / computing.cpu);
  };
  print("computing", computing);
  print("writing the log", logging);
  print("writing the results file", writing);
  print("  of that, at the root alone", indexing);
  print("all storage", {logging.cpu + writing.cpu, logging.clock + writing.clock});
  for (const std::string& path : {log, output}) {
    fmt::print("{}: {:.3g} kB per point\n", path == log ? "log" : "results file",
               static_cast<double>(std::filesystem::file_size(path)) / static_cast<double>(count) / 1e3);
    std::filesystem::remove(path);
  }
}

}  // namespace
}  // namespace decayscan::scan

int main(int argc, char** argv) {
  using namespace decayscan::scan;
  Communicator world;
  if (world.size() == 2 && argc == 1) {
    measure_messages(world);
  } else if (world.size() == 1 && argc == 3) {
    with_threads(1, [&] { measure_storage(world, ResultsFile(argv[1]), argv[2]); });
  } else {
    fmt::print(stderr, "usage: scan_costs OUT.h5 SCRATCH_FOLDER, or mpirun -n 2 scan_costs\n");
    return 2;
  }
}
