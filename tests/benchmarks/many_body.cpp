// What the rows beyond two bodies add to the time of seeded pMSSM points, on one thread:  many_body [POINTS]
#include <fmt/format.h>
#include <sys/resource.h>
#include <tbb/global_control.h>

#include <ctime>
#include <iostream>

#include "support/pmssm.hpp"

namespace decayscan::test {
namespace {

/// The fastest of three runs, in ms of CPU time, and the result.
std::pair<double, PointResult> run(const Sample& point, int level) {
  const Sample sample = point.with({{"many_body", level}});
  const Calculator calculator(sample.model, sample.input, sample.settings());
  std::pair<double, PointResult> best{std::numeric_limits<double>::infinity(), {}};
  for (int round = 0; round < 3; ++round) {
    const std::clock_t start = std::clock();
    best.second = calculator.compute(sample.values());
    best.first = std::min(best.first, 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return best;
}

void print(const std::string& name, std::vector<double> values) {
  std::ranges::sort(values);
  double sum = 0;
  for (const double value : values) sum += value;
  fmt::print("{:28} median {:<8.3g} mean {:<8.3g} 90% {:<8.3g} largest {:.3g}\n", name, values[values.size() / 2],
             sum / static_cast<double>(values.size()), values[values.size() * 9 / 10], values.back());
}

void measure(std::size_t points) {
  std::vector<double> two_body;
  std::vector<double> added;
  std::vector<double> rows;
  std::vector<double> bounds;
  for (const Sample& point : pmssm_points(points)) {
    two_body.push_back(run(point, 0).first);
    const auto [time, result] = run(point, 1);
    added.push_back(time - two_body.back());
    rows.push_back(static_cast<double>(result.other_channels.size()));
    for (const Particle& particle : result.particles) {
      if (particle.width > 0) bounds.push_back(particle.omitted_width / static_cast<double>(particle.width));
    }
  }
  print("two bodies, ms", two_body);
  print("added by the default, ms", added);
  print("other rows", rows);
  print("omitted_width / width", bounds);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("peak memory {:.0f} MB\n", static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
}

}  // namespace
}  // namespace decayscan::test

int main(int argc, char** argv) try {
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  decayscan::test::measure(argc > 1 ? std::stoul(argv[1]) : 200);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
