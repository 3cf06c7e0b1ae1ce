#include "loops/compare.hpp"
#include "loops/samples.hpp"
#include "support/catch.hpp"

namespace decayscan::testing {
namespace {

constexpr double mu_sq = 1e4;

/// Compares double with quad on `count` integrals of every family.
void calibrate(std::size_t count, double accuracy) {
  std::vector<double> ratios;
  std::size_t missed = 0;
  for (const auto& family : samples::families) {
    for (const auto& a : samples::draw(family, count, 7)) {
      auto found = list(three_point(a, mu_sq, accuracy));
      auto exact = list(three_point<Quad>(samples::widen<Quad>(a), mu_sq, 1e-20));
      ratios.push_back(deviation(found, exact).ratio);
      // C00 can vanish, so its accuracy is promised only against a term of order 1.
      found.erase(found.begin() + 3);
      exact.erase(exact.begin() + 3);
      const Deviation relative = deviation(found, exact);
      CAPTURE(family.name, a.p1_sq, a.p2_sq, a.p1p2_sq, a.m1_sq, a.m2_sq, a.m3_sq);
      CHECK(relative.error <= 1e-9);
      missed += relative.error > std::max(accuracy, 1e-12) ? 1 : 0;
    }
  }
  std::sort(ratios.begin(), ratios.end());
  const auto beyond = ratios.end() - std::upper_bound(ratios.begin(), ratios.end(), 1.0);
  WARN("accuracy " << accuracy << ": of " << ratios.size() << " sets " << missed << " miss it (or 1e-12) and " << beyond
                   << " their estimate; error over estimate has the median " << ratios[ratios.size() / 2]
                   << " and the maximum " << ratios.back());
  CHECK(1000 * missed <= ratios.size());
  CHECK(1000 * static_cast<std::size_t>(beyond) <= ratios.size());
  CHECK(ratios[ratios.size() / 2] > 0.01);
}

TEST_CASE("Error estimates are honest but not timid") { calibrate(1000, GENERATE(1e-9, 100 * epsilon<double>())); }

TEST_CASE("Error estimates are honest on a large sample", "[.calibration]") {
  calibrate(20000, GENERATE(1e-9, 100 * epsilon<double>()));
}

TEST_CASE("Scaling all masses scales the integrals") {
  // Powers of two leave the arguments exact.
  const double factor = GENERATE(0x1p-40, 0x1p40);
  for (const auto& family : samples::families) {
    for (const auto& a : samples::draw(family, 100, 8)) {
      const samples::Arguments scaled{factor * a.p1_sq, factor * a.p2_sq, factor * a.p1p2_sq,
                                      factor * a.m1_sq, factor * a.m2_sq, factor * a.m3_sq};
      auto found = list(three_point(scaled, factor * mu_sq, 1e-9));
      for (std::size_t i = 0; i < found.size(); ++i) found[i].value *= i == 3 ? 1 : factor;
      CAPTURE(family.name, a.p1_sq, a.p2_sq, a.p1p2_sq, a.m1_sq, a.m2_sq, a.m3_sq);
      CHECK(deviation(found, list(three_point(a, mu_sq, 1e-9))).error == 0);
    }
  }
}

TEST_CASE("Renumbering the lines mixes the tensors as it mixes the Feynman parameters") {
  for (const auto& family : samples::families) {
    for (const auto& narrow : samples::draw(family, 50, 9)) {
      const auto a = samples::widen<Quad>(narrow);
      const auto c = three_point<Quad>(a, mu_sq, 1e-24);
      const auto turned = three_point<Quad>({a.p2_sq, a.p1p2_sq, a.p1_sq, a.m2_sq, a.m3_sq, a.m1_sq}, mu_sq, 1e-24);
      const double allowed =
          1e-23 * magnitude(c.c0.value) + 1e-23 * magnitude(c.c1.value) + 1e-23 * magnitude(c.c2.value);
      CAPTURE(family.name, narrow.p1_sq, narrow.p2_sq, narrow.p1p2_sq, narrow.m1_sq, narrow.m2_sq, narrow.m3_sq);
      CHECK(magnitude(turned.c0.value - c.c0.value) <= allowed);
      CHECK(magnitude(turned.c1.value - c.c2.value) <= allowed);
      CHECK(magnitude(turned.c2.value + c.c0.value + c.c1.value + c.c2.value) <= allowed);
      CHECK(magnitude(turned.c11.value - c.c22.value) <= allowed);
      CHECK(magnitude(turned.c12.value + c.c2.value + c.c12.value + c.c22.value) <= allowed);
      CHECK(magnitude(turned.c00.value - c.c00.value) <= 1e-23 * (1 + magnitude(c.c00.value)));
    }
  }
}

/// A photon of squared mass `photon_sq` on the line `soft_line`, between the first and last leg of a sample.
template <Real T>
ThreePointArguments<T> with_photon(const samples::Arguments& a, int soft_line, const T& photon_sq) {
  if (soft_line == 0) return {a.p1_sq, a.p2_sq, a.p1p2_sq, photon_sq, a.p1_sq, a.p1p2_sq};
  if (soft_line == 1) return {a.p1p2_sq, a.p1_sq, a.p2_sq, a.p1p2_sq, photon_sq, a.p1_sq};
  return {a.p2_sq, a.p1p2_sq, a.p1_sq, a.p1_sq, a.p1p2_sq, photon_sq};
}

TEST_CASE("Soft integrals in double are within their estimates, which are small") {
  int soft_line = 0;
  for (const auto& family : samples::families) {
    for (const auto& a : samples::draw(family, 500, 10)) {
      soft_line = (soft_line + 1) % 3;
      CAPTURE(family.name, soft_line, a.p1_sq, a.p2_sq, a.p1p2_sq);
      const auto found = soft_three_point(with_photon(a, soft_line, 0.0), soft_line, mu_sq, 1e-40);
      const auto exact = soft_three_point<Quad>(with_photon<Quad>(a, soft_line, 0), soft_line, mu_sq, 1e-40);
      const Deviation value = deviation(list(found.value), list(exact.value));
      CHECK(value.ratio <= 1);
      CHECK(value.estimate <= 1e-9);
      CHECK(deviation(list(found.log), list(exact.log)).ratio <= 1);
    }
  }
}

TEST_CASE("Soft integrals are the limit of a light photon") {
  const int soft_line = GENERATE(0, 1, 2);
  for (const auto& family : {samples::Family{"open", samples::generic}, samples::Family{"closed", samples::closed}}) {
    for (const auto& a : samples::draw(family, 20, 11)) {
      if (a.p1_sq == 0 || a.p1p2_sq == 0) continue;
      const Quad photon_sq = 1e-50;
      const auto soft = soft_three_point<Quad>(with_photon<Quad>(a, soft_line, 0), soft_line, mu_sq, 1);
      auto moved = list(soft.value);
      for (std::size_t i = 0; i < moved.size(); ++i) moved[i].value += log(photon_sq) * list(soft.log)[i].value;
      CAPTURE(family.name, soft_line, a.p1_sq, a.p2_sq, a.p1p2_sq);
      CHECK(deviation(moved, list(three_point<Quad>(with_photon(a, soft_line, photon_sq), mu_sq, 1e-20))).error <
            1e-18);
    }
  }
}

TEST_CASE("Without a regulator, only the divergent integrals are NaN") {
  const auto soft = three_point<double>({4, 100, 9, 0, 4, 9}, mu_sq, 1e-12);
  CHECK(is_nan(soft.c0));
  CHECK(soft.c1.value == soft_three_point<double>({4, 100, 9, 0, 4, 9}, 0, mu_sq, 1).value.c1.value);

  // The first leg and both its lines are massless.
  const auto collinear = three_point<double>({0, 100, 9, 0, 0, 16}, mu_sq, 1e-12);
  const auto regulated = three_point<double>({0, 100, 9, 1e-30, 1e-30, 16}, mu_sq, 1e-12);
  CHECK((is_nan(collinear.c0) && is_nan(collinear.c1) && is_nan(collinear.c11)));
  CHECK(deviation<double, double>({collinear.c2, collinear.c00, collinear.c12, collinear.c22},
                                  {regulated.c2, regulated.c00, regulated.c12, regulated.c22})
            .error < 1e-11);
}

TEST_CASE("A negative or undefined argument gives NaN in three-point integrals") {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (const samples::Arguments& a :
       {samples::Arguments{1, 9, 2, 3, -1, 5}, {1, 9, 2, 3, nan, 5}, {nan, 9, 2, 3, 1, 5}}) {
    for (const auto& integral : list(three_point(a, mu_sq, 1e-9))) CHECK(is_nan(integral));
  }
}

TEST_CASE("A sum rule among the masses, which puts a dilogarithm on its cut, does no harm") {
  // As mH+^2 = mA^2 + mW^2 in the MSSM, with legs that cannot decay into each other.
  for (int n = 0; n < 200; ++n) {
    const double w = 6203.5 + 0.37 * n;
    const double a = 166439.1 / (1 + 0.05 * n);
    const ThreePointArguments<double> arguments{20567.42, w, 34150.12, 40224.43, a, a + w};
    const auto found = three_point(arguments, 1e4, 1e-9).c0;
    const auto exact = three_point(samples::widen<Quad>(arguments), Quad(1e4), 1e-26).c0.value;
    const auto nearby =
        three_point<double>({20567.42, w * (1 + 1e-9), 34150.12, 40224.43, a, a + w}, 1e4, 1e-9).c0.value;
    CHECK(magnitude(Complex<Quad>(exact - Complex<Quad>(found.value.real(), found.value.imag()))) <= found.error);
    CHECK(magnitude(found.value - nearby) < 1e-6 * magnitude(nearby));
  }
}

}  // namespace
}  // namespace decayscan::testing
