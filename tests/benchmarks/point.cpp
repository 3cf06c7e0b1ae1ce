// Time and memory of one point on one thread:  point MODEL INPUT.slha [double|quad|auto [KEY=VALUE]...]
// [--benchmark_...]
#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <iostream>

#include "decayscan/calculator.hpp"
#include "decayscan/io/model_file.hpp"
#include "decayscan/io/options.hpp"
#include "decayscan/io/slha.hpp"
#include "two_body/decay.hpp"
#include "vacuum/make_theory.hpp"

namespace decayscan {
namespace {

std::string model_name;
Input input;
Options options;
std::vector<Setting> settings;
std::vector<double> values;

/// Of the vertex corrections to all open decays at tree-level masses, with none left out.
void count_diagrams(benchmark::State& state, const CompiledModel& model) {
  const Theory<double> theory =
      make_theory(model, find_spectrum<double>(model, PointMap(model, input, settings), values));
  double diagrams = 0;
  double triangles = 0;
  for (const Decay& decay : open_decays(theory, [](int) { return true; })) {
    std::set<std::array<std::uint16_t, 3>> distinct;
    const Plan<double> plan = plan_vertex(theory, decay.legs);
    for (const Diagram<double>& diagram : plan.diagrams) {
      ++diagrams;
      if (diagram.generic->topology == Topology::triangle) distinct.insert(diagram.masses);
    }
    triangles += static_cast<double>(distinct.size());
  }
  state.counters["diagrams"] = diagrams;
  state.counters["triangles"] = triangles;
}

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
  const Model model = load_model(model_name);
  const Calculator calculator(model, input, settings, options);
  PointResult result;
  while (state.KeepRunning()) result = calculator.compute(values);
  report(state, result);
  count_diagrams(state, model.compiled());
}
BENCHMARK(further_point)->Unit(benchmark::kMillisecond);

/// What the point command pays.
void model_and_first_point(benchmark::State& state) {
  PointResult result;
  while (state.KeepRunning()) result = Calculator(load_model(model_name), input, settings, options).compute(values);
  report(state, result);
}
BENCHMARK(model_and_first_point)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace decayscan

int main(int argc, char** argv) try {
  using namespace decayscan;
  benchmark::Initialize(&argc, argv);
  if (argc < 3) throw InputError("usage: point MODEL INPUT.slha [double|quad|auto [KEY=VALUE]...]");
  model_name = argv[1];
  input = read_slha(argv[2]);
  options.precision = parse_precision(argc > 3 ? argv[3] : "auto", {});
  for (int k = 4; k < argc; ++k) {
    const std::string text = argv[k];
    settings.push_back({text.substr(0, text.find('=')), {}});
    values.push_back(std::stod(text.substr(text.find('=') + 1)));
  }
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  benchmark::RunSpecifiedBenchmarks();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
