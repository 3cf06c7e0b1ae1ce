// Time and memory of one point on one thread:  point MODEL INPUT.slha [double|quad|auto] [--benchmark_...]
#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <iostream>

#include "decayscan/calculator.hpp"
#include "decayscan/io/model_file.hpp"
#include "decayscan/io/options.hpp"
#include "decayscan/io/slha.hpp"

namespace decayscan {
namespace {

std::string model_name;
Input input;
Options options;

void report(benchmark::State& state, const PointResult& result) {
  if (result.status != PointStatus::ok) state.SkipWithError(result.reason.c_str());
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["channels"] = static_cast<double>(result.channels.size());
  state.counters["in_quad"] =
      static_cast<double>(std::ranges::count(result.channels, Precision::quad, &Channel::precision));
  state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

/// What a scan pays for each point.
void further_point(benchmark::State& state) {
  const Calculator calculator(load_model(model_name), input, {}, options);
  PointResult result = calculator.compute();
  while (state.KeepRunning()) result = calculator.compute();
  report(state, result);
}
BENCHMARK(further_point)->Unit(benchmark::kMillisecond);

/// What the point command pays.
void model_and_first_point(benchmark::State& state) {
  PointResult result;
  while (state.KeepRunning()) result = Calculator(load_model(model_name), input, {}, options).compute();
  report(state, result);
}
BENCHMARK(model_and_first_point)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace decayscan

int main(int argc, char** argv) try {
  using namespace decayscan;
  benchmark::Initialize(&argc, argv);
  if (argc != 3 && argc != 4) throw InputError("usage: point MODEL INPUT.slha [double|quad|auto]");
  model_name = argv[1];
  input = read_slha(argv[2]);
  options.precision = parse_precision(argc == 4 ? argv[3] : "double", {});
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  benchmark::RunSpecifiedBenchmarks();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
