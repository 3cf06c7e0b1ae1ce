#include "decayscan/kernels/triangle_batch.hpp"

#include "loops/batch.hpp"
#include "loops/compare.hpp"
#include "support/catch.hpp"

namespace decayscan::testing {
namespace {

constexpr double mu_sq = 1e4;

/// Errors above this are not of first order, and say only that the value is useless.
constexpr double useless = 1e-3;

/// Compares with quad on `count` triangles of every family. Each shares its batch with the lines of others.
void calibrate(std::size_t count) {
  std::vector<double> ratios;
  for (const auto& family : samples::families) {
    const auto triangles = samples::draw(family, count, 11);
    std::size_t accurate = 0;
    for (std::size_t n = 0; n < count; ++n) {
      const samples::Arguments& a = triangles[n];
      TriangleBatch batch(a.p1_sq, a.p2_sq, a.p1p2_sq, mu_sq);
      if (!batch.is_usable()) continue;
      for (std::size_t slot = 0; slot < 7; ++slot)
        samples::fill(batch, slot, a, triangles[(n + count + slot - n % 7) % count], mu_sq);
      batch.evaluate(7);
      if (!(batch.relative_error(n % 7, 0) < useless)) continue;
      ThreePoint<double> c;
      batch.read(n % 7, c);
      auto found = list(c);
      auto exact = list(three_point<Quad>(samples::widen<Quad>(a), mu_sq, 1e-20));
      const std::size_t claimed = batch.relative_error(n % 7, 2) < useless   ? 7
                                  : batch.relative_error(n % 7, 1) < useless ? 3
                                                                             : 1;
      found.resize(claimed);
      ratios.push_back(deviation(found, exact).ratio);
      CAPTURE(family.name, a.p1_sq, a.p2_sq, a.p1p2_sq, a.m1_sq, a.m2_sq, a.m3_sq);
      CHECK(ratios.back() <= 1);
      accurate += batch.relative_error(n % 7, 2) < 1e-9 ? 1 : 0;
    }
    if (family.name == "generic" && !ratios.empty()) CHECK(accurate > count / 2);
  }
  if (ratios.empty()) {
    WARN("this build or processor has no vectors");
    return;
  }
  std::sort(ratios.begin(), ratios.end());
  WARN("of " << ratios.size() << " sets, error over estimate has the median " << ratios[ratios.size() / 2]
             << " and the maximum " << ratios.back());
}

TEST_CASE("A batch of triangles is within its error estimates") { calibrate(1000); }

TEST_CASE("A batch of triangles is within its error estimates on a large sample", "[.calibration]") {
  calibrate(20000);
}

TEST_CASE("A batch claims nothing for a divergent triangle") {
  const samples::Arguments soft{4, 100, 9, 0, 4, 9};
  const samples::Arguments collinear{0, 100, 9, 0, 0, 50};
  for (const auto& a : {soft, collinear}) {
    TriangleBatch batch(a.p1_sq, a.p2_sq, a.p1p2_sq, mu_sq);
    samples::fill(batch, 0, a, a, mu_sq);
    batch.evaluate(1);
    CHECK_FALSE((batch.is_usable() && batch.relative_error(0, 0) < useless));
  }
  CHECK_FALSE(TriangleBatch(4, 25, 9, mu_sq).is_usable());
}

TEST_CASE("A triangle has the same bits whatever else is in its batch") {
  const auto triangles = samples::draw(samples::families[0], 200, 12);
  for (std::size_t n = 0; n + 4 < triangles.size(); ++n) {
    const samples::Arguments& a = triangles[n];
    TriangleBatch batch(a.p1_sq, a.p2_sq, a.p1p2_sq, mu_sq);
    for (std::size_t slot = 0; slot < 8; ++slot)
      samples::fill(batch, slot, a, triangles[n + (slot < 4 ? slot : 0)], mu_sq);
    batch.evaluate(8);
    std::array<ThreePoint<double>, 2> c;
    batch.read(0, c[0]);
    batch.read(5, c[1]);
    CHECK(deviation(list(c[0]), list(c[1])).error == 0);
  }
}

}  // namespace
}  // namespace decayscan::testing
