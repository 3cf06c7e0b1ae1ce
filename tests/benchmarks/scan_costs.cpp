// What a scan spends besides computing, step by step:  mpirun -n 2 scan_costs SCAN.toml SCRATCH_FOLDER
// It computes all of a grid, random or Sobol card on one thread, and holds the results in memory.
#include <fmt/format.h>

#include <chrono>
#include <filesystem>

#include "decayscan/io/scan/evaluator.hpp"
#include "decayscan/io/scan/rows.hpp"
#include "results_writer.hpp"
#include "slab.hpp"

namespace decayscan::scan {
namespace {

template <class Function>
double seconds_of(const Function& function) {
  const auto start = std::chrono::steady_clock::now();
  function();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// A request and its answer. The round trip is an upper bound on the root's share of it.
void measure_messages(const Communicator& world) {
  constexpr int count = 100'000;
  const Bytes message(40, 0);
  const double seconds = seconds_of([&] {
    for (int i = 0; i < count; ++i) {
      if (!world.is_root()) world.send(0, message);
      while (!world.poll()) continue;
      if (world.is_root()) world.send(1, message);
    }
  });
  if (world.is_root()) fmt::print("request and answer  {:.2f} us\n", 1e6 * seconds / count);
}

void measure_storage(const Communicator& world, const std::string& card_path, const std::string& folder) {
  const Card card = read_card(card_path);
  const Definition& definition = card.definition;
  const PointSource source(card.sampling, {});
  const Evaluator evaluate(definition);
  std::vector<PointRecord> records;
  const double computing = seconds_of([&] {
    for (Index i = 0; i < definition.points; ++i) records.push_back(evaluate(source(i)));
  });

  const std::string log = folder + "/costs.log", output = folder + "/costs.h5";
  const double logging = seconds_of([&] {
    LogWriter writer(log);
    std::vector<Outcome> outcomes;
    for (std::size_t bytes = 0; const PointRecord& record : records) {
      bytes += outcomes.emplace_back(encode(record)).record.size();
      if (bytes < 4 << 20 && &record != &records.back()) continue;
      writer.append(std::exchange(outcomes, {}));
      bytes = 0;
    }
  });
  LogIndex index;
  const double surveying = seconds_of([&] { index.add_log(log); });
  const Layout layout(definition, index.extents(), definition.points);
  std::vector<Chunk> chunks;
  const double compressing = seconds_of([&] {
    for (Index number = 0; number < layout.slabs(); ++number) {
      Slab slab(layout, layout.columns_of(number));
      index.read(slab.columns(), [&](const PointRecord& record) { slab.put(record.input.index, record); });
      std::ranges::move(slab.compress(), std::back_inserter(chunks));
    }
  });
  const double copying = seconds_of([&] {
    ResultsWriter writer(world, 1, output, definition);
    {
      std::vector<std::optional<h5::Dataset>> datasets(layout.datasets.size());
      for (const Chunk& chunk : chunks) {
        if (!datasets[chunk.dataset])
          datasets[chunk.dataset].emplace(writer.file().create(layout.datasets[chunk.dataset]));
        datasets[chunk.dataset]->write_chunk(chunk.row, chunk.column, chunk.bytes);
      }
    }
    writer.close();
    File::open(output).sync();
  });

  const auto points = static_cast<double>(definition.points);
  const auto print = [&](const char* step, double seconds) {
    fmt::print("{:<19} {:.3g} ms per point, {:.2f}% of computing\n", step, 1e3 * seconds / points,
               100 * seconds / computing);
  };
  print("computing", computing);
  print("writing the log", logging);
  print("checking the log", surveying);
  print("sorting, packing", compressing);
  print("copying at the root", copying);
  print("all storage", logging + surveying + compressing + copying);
  for (const std::string& path : {log, output}) {
    fmt::print("{:<19} {:.3g} kB per point\n", path == log ? "log" : "results file",
               static_cast<double>(std::filesystem::file_size(path)) / points / 1e3);
    std::filesystem::remove(path);
  }
}

}  // namespace
}  // namespace decayscan::scan

int main(int argc, char** argv) {
  using namespace decayscan::scan;
  const Communicator world;
  if (argc != 3 || world.size() > 2) {
    fmt::print(stderr, "usage: mpirun -n 2 scan_costs SCAN.toml SCRATCH_FOLDER\n");
    return 2;
  }
  if (world.size() == 2) measure_messages(world);
  if (world.is_root()) with_threads(1, [&] { measure_storage(world, argv[1], argv[2]); });
}
