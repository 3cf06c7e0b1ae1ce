#include <boost/math/quadrature/gauss.hpp>

#include "decayscan/kernels/three_point.hpp"
#include "support/catch.hpp"

using namespace decayscan;

TEST_CASE("The third rank is the integral over Feynman parameters") {
  const double mu_sq = 3;
  for (const ThreePointArguments<double>& a : {ThreePointArguments<double>{1, 9, 0.5, 4, 6, 5}, {2, -3, 0, 1, 2, 4}}) {
    const auto integral = [&](const auto& integrand) {
      using Rule = boost::math::quadrature::gauss<double, 30>;
      return Rule::integrate(
          [&](double x) {
            return Rule::integrate(
                [&](double y) {
                  const double z = 1 - x - y;
                  return integrand(
                      x, y,
                      z * a.m1_sq + x * a.m2_sq + y * a.m3_sq - z * x * a.p1_sq - x * y * a.p2_sq - z * y * a.p1p2_sq);
                },
                0, 1 - x);
          },
          0, 1);
    };
    const auto [c001, c002, c112, c122] =
        third_rank(a, three_point(a, mu_sq, 1e-14), two_point(a.p2_sq, a.m2_sq, a.m3_sq, mu_sq));
    const auto compare = [&](const Integral<double>& found, const auto& integrand) {
      CHECK(std::abs(found.value - integral(integrand)) <= found.error + 1e-15);
      CHECK(found.error < 1e-11);
    };
    compare(c001, [&](double x, double, double d) { return x * std::log(d / mu_sq) / 2; });
    compare(c002, [&](double, double y, double d) { return y * std::log(d / mu_sq) / 2; });
    compare(c112, [](double x, double y, double d) { return x * x * y / d; });
    compare(c122, [](double x, double y, double d) { return x * y * y / d; });
  }
}
