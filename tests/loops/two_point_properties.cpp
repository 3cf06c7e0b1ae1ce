#include "loops/compare.hpp"
#include "loops/samples.hpp"
#include "support/catch.hpp"

namespace decayscan::testing {
namespace {

constexpr double mu_sq = 1e4;

template <Real T>
Integrals<T> all_two_point(const samples::Arguments& a) {
  return list(two_point<T>(a.p1_sq, a.m1_sq, a.m2_sq, mu_sq),
              two_point_derivative<T>(a.p1_sq, a.m1_sq, a.m2_sq, mu_sq));
}

TEST_CASE("Two-point integrals in double are within their estimates, which are small") {
  for (const auto& family : samples::families) {
    for (const auto& a : samples::draw(family, 1000, 1)) {
      CAPTURE(family.name, a.p1_sq, a.m1_sq, a.m2_sq);
      const auto found = all_two_point<double>(a);
      CHECK(deviation(found, all_two_point<Quad>(a)).ratio <= 1);
      CHECK(found[0].error <= 1e-13);
      if (!is_nan(found[4])) CHECK(found[4].error <= 1e-10 * magnitude(found[4].value));
    }
  }
}

TEST_CASE("Divided differences in double are within their estimates, which are small") {
  samples::Random random(2);
  for (const auto& family : samples::families) {
    for (const auto& a : samples::draw(family, 150, 2)) {
      const double q_sq = random.chance(0.5) ? a.p1_sq * random.almost_one() : a.p2_sq;
      CAPTURE(family.name, a.p1_sq, q_sq, a.m1_sq, a.m2_sq);
      const Deviation found = deviation(list(two_point_slope(a.p1_sq, q_sq, a.m1_sq, a.m2_sq)),
                                        list(two_point_slope<Quad>(a.p1_sq, q_sq, a.m1_sq, a.m2_sq)));
      CHECK(found.ratio <= 1);
      CHECK(found.estimate <= 1e-10);
    }
  }
}

TEST_CASE("The divided difference of equal momenta is the derivative") {
  const auto derivative = two_point_derivative(900.0, 400.0, 25.0, mu_sq);
  const auto slope = two_point_slope(900.0, 900.0, 400.0, 25.0);
  CHECK(slope.b0.value == derivative.db0.value);
  CHECK(slope.b1.value == derivative.db1.value);
}

TEST_CASE("B1 reduces to A0 and B0") {
  for (const auto& narrow : samples::draw(samples::families[1], 200, 3)) {
    const auto a = samples::widen<Quad>(narrow);
    const auto b = two_point<Quad>(a.p1_sq, a.m1_sq, a.m2_sq, mu_sq);
    const Complex<Quad> residue = 2 * a.p1_sq * b.b1.value + (a.p1_sq + a.m1_sq - a.m2_sq) * b.b0.value -
                                  a0<Quad>(a.m1_sq, mu_sq) + a0<Quad>(a.m2_sq, mu_sq);
    CHECK(magnitude(residue) <= 1e-31 * magnitude(a.p1_sq + a.m1_sq + a.m2_sq));
  }
}

TEST_CASE("Massless lines") {
  CHECK(a0(0.0, mu_sq) == 0);
  CHECK(two_point_derivative(8192.0, 0.0, 0.0, mu_sq).db0.value == -1 / 8192.0);
  const auto scaleless = two_point(0.0, 0.0, 0.0, mu_sq);
  CHECK(is_nan(scaleless.b0));
  CHECK(scaleless.b00.value == 0.0);
  const auto on_shell = two_point_derivative(64.0, 0.0, 64.0, mu_sq);
  CHECK(is_nan(on_shell.db0));
  CHECK(on_shell.db1.value == -1 / 128.0);
}

TEST_CASE("Soft derivatives are the limit of a light photon") {
  const int soft_line = GENERATE(0, 1);
  const Quad m_sq = 30;
  const auto with_mass = [&](const Quad& lambda_sq) {
    const auto d =
        two_point_derivative<Quad>(m_sq, soft_line == 0 ? lambda_sq : m_sq, soft_line == 0 ? m_sq : lambda_sq, mu_sq);
    return list<Quad>({}, d);
  };
  const auto soft = soft_two_point_derivative<Quad>(m_sq, soft_line, mu_sq, 1e-50);
  CHECK(deviation(list<Quad>({}, soft.value), with_mass(1e-50)).error < 1e-24);
  Integrals<Quad> moved = list<Quad>({}, soft.value);
  const Integrals<Quad> coefficient = list<Quad>({}, soft.log);
  for (std::size_t i = 0; i < moved.size(); ++i) moved[i].value += log(Quad(1e-60) / 1e-50) * coefficient[i].value;
  CHECK(deviation(moved, with_mass(1e-60)).error < 1e-24);
}

TEST_CASE("A negative or undefined squared mass gives NaN in two-point integrals") {
  const double bad = GENERATE(-1.0, std::numeric_limits<double>::quiet_NaN());
  CHECK(std::isnan(a0(bad, mu_sq)));
  for (const auto& integral : all_two_point<double>({5, 0, 0, 2, bad, 0})) CHECK(is_nan(integral));
  CHECK(is_nan(two_point_slope(5.0, 6.0, bad, 2.0).b0));
}

}  // namespace
}  // namespace decayscan::testing
