// Time per call of the loop integrals, over seeded families of arguments too long for the branch predictor to learn.
#include <benchmark/benchmark.h>

#include <string>

#include "loops/batch.hpp"

namespace decayscan {
namespace {

constexpr double mu_sq = 1e6;

/// Registers call(arguments, edges) for one family, with the two-point integrals of the edges computed beforehand.
template <Real T, class Call>
void add(const std::string& name, const samples::Family& family, Call call) {
  constexpr bool is_double = std::is_same_v<T, double>;
  const std::string title = name + (is_double ? "/double/" : "/quad/") + std::string(family.name);
  benchmark::RegisterBenchmark(title.c_str(), [family, call](benchmark::State& state) {
    std::vector<std::pair<ThreePointArguments<T>, std::array<TwoPoint<T>, 3>>> cases;
    for (const auto& narrow : samples::draw(family, is_double ? 10000 : 4000, 1)) {
      const auto a = samples::widen<T>(narrow);
      cases.push_back({a,
                       {two_point<T>(a.p1_sq, a.m1_sq, a.m2_sq, mu_sq), two_point<T>(a.p2_sq, a.m2_sq, a.m3_sq, mu_sq),
                        two_point<T>(a.p1p2_sq, a.m1_sq, a.m3_sq, mu_sq)}});
    }
    while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(cases.size()))) {
      for (const auto& [a, edges] : cases) benchmark::DoNotOptimize(call(a, edges));
    }
  });
}

template <Real T>
bool add_all(double accuracy) {
  const samples::Family spectrum{"mssm", samples::mssm};
  add<T>("two_point", spectrum,
         [](const auto& a, const auto&) { return two_point<T>(a.p1_sq, a.m1_sq, a.m2_sq, mu_sq); });
  add<T>("two_point_derivative", spectrum,
         [](const auto& a, const auto&) { return two_point_derivative<T>(a.p1_sq, a.m1_sq, a.m2_sq, mu_sq); });
  add<T>("two_point_slope", spectrum,
         [](const auto& a, const auto&) { return two_point_slope<T>(a.p1_sq, a.p2_sq, a.m1_sq, a.m2_sq); });
  add<T>("soft_three_point", spectrum, [](const auto& a, const auto&) {
    return soft_three_point<T>({a.p1_sq, a.p2_sq, a.p1p2_sq, 0, a.p1_sq, a.p1p2_sq}, 0, mu_sq, 1);
  });
  add<T>("three_point_with_edges", samples::families[0],
         [accuracy](const auto& a, const auto&) { return three_point<T>(a, mu_sq, accuracy); });
  for (const auto& family : samples::families) {
    add<T>("three_point", family, [accuracy](const auto& a, const auto& edges) {
      return three_point<T>(a, mu_sq, accuracy, edges[0], edges[1], edges[2]);
    });
  }
  return true;
}

/// Per triangle of a full batch whose sides are given, as in a vertex correction.
void triangle_batch(benchmark::State& state) {
  const auto triangles = samples::draw(samples::families[0], 1024, 1);
  std::vector<TriangleBatch> batches;
  for (std::size_t n = 0; n + TriangleBatch::kCapacity <= triangles.size(); n += TriangleBatch::kCapacity) {
    const auto& legs = triangles[n];
    TriangleBatch& batch = batches.emplace_back(legs.p1_sq, legs.p2_sq, legs.p1p2_sq, mu_sq);
    if (!batch.is_usable()) return state.SkipWithError("no vector instructions");
    for (std::size_t slot = 0; slot < TriangleBatch::kCapacity; ++slot)
      samples::fill(batch, slot, legs, triangles[n + slot], mu_sq);
  }
  while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(batches.size() * TriangleBatch::kCapacity))) {
    for (TriangleBatch& batch : batches) batch.evaluate(TriangleBatch::kCapacity);
  }
}
BENCHMARK(triangle_batch);

[[maybe_unused]] const bool registered = add_all<double>(1e-9) && add_all<Quad>(1e-26);

}  // namespace
}  // namespace decayscan
