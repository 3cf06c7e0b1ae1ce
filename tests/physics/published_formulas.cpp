// The loop-induced widths are those of Djouadi's reviews, hep-ph/0503172 and hep-ph/0503173.
#include <boost/math/quadrature/tanh_sinh.hpp>

#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

using C = std::complex<double>;
const double kPi = pi<double>();

double entry(const Sample& sample, const std::string& address) {
  return sample.input.entries.at(address).value.value();
}

double alpha_s(const Sample& sample) { return std::pow(entry(sample, "GAUGE.3"), 2) / (4 * kPi); }

double alpha(const Sample& sample) {
  return 1 / (4 * kPi * (std::pow(entry(sample, "GAUGE.1"), -2) + std::pow(entry(sample, "GAUGE.2"), -2)));
}

/// In units of alpha_s / pi.
double qcd_correction(const Sample& sample, int parent, int first, int second) {
  const PointResult with_gluons = sample.compute();
  const double difference =
      nlo(with_gluons, parent, first, second) - nlo(sample.with({{"g3", 0}}).compute(), parent, first, second);
  return difference / lo(with_gluons, parent, first, second) / (alpha_s(sample) / kPi);
}

double dilogarithm(double x) {
  return boost::math::quadrature::tanh_sinh<double>().integrate([](double t) { return -std::log1p(-t) / t; }, 0.0, x);
}

// tau = M^2 / (4 m^2)
C f(double tau) {
  if (tau <= 1) return std::pow(std::asin(std::sqrt(tau)), 2);
  return -std::pow(C(2 * std::acosh(std::sqrt(tau)), -kPi), 2) / 4.0;
}

C g(double tau) {
  if (tau <= 1) return std::sqrt(1 / tau - 1) * std::asin(std::sqrt(tau));
  return std::sqrt(1 - 1 / tau) / 2 * C(2 * std::acosh(std::sqrt(tau)), -kPi);
}

C scalar_fermion_loop(double tau) { return 2.0 * (tau + (tau - 1) * f(tau)) / (tau * tau); }
C pseudoscalar_fermion_loop(double tau) { return 2.0 * f(tau) / tau; }
C w_loop(double tau) { return -(2 * tau * tau + 3 * tau + 3 * (2 * tau - 1) * f(tau)) / (tau * tau); }

struct Fermion {
  int pdg;
  double colours, charge, isospin;
};

std::vector<Fermion> charged_fermions() {
  std::vector<Fermion> all;
  for (const int k : {0, 2, 4})
    all.insert(all.end(), {{1 + k, 3, -1.0 / 3, -0.5}, {2 + k, 3, 2.0 / 3, 0.5}, {11 + k, 1, -1, -0.5}});
  return all;
}

void compare_two_bosons(const Sample& sample, int parent, double v,
                        const std::function<C(const Fermion&, double)>& fermion_loop, bool has_w_loop) {
  const PointResult result = sample.compute();
  const double m = mass(result, parent);
  const auto tau = [&](int pdg) { return std::pow(m / (2 * mass(result, pdg)), 2); };
  C photons = has_w_loop ? w_loop(tau(24)) : 0;
  C gluons = 0;
  for (const Fermion& fermion : charged_fermions()) {
    const C loop = fermion_loop(fermion, tau(fermion.pdg));
    photons += fermion.colours * fermion.charge * fermion.charge * loop;
    if (fermion.colours == 3) gluons += loop;
  }
  const double unit = m * m * m / (std::pow(kPi, 3) * v * v);
  CHECK(nlo(result, parent, 22, 22) ==
        Approx(unit * std::pow(alpha(sample), 2) / 256 * std::norm(photons)).epsilon(1e-10).margin(0));
  CHECK(nlo(result, parent, 21, 21) ==
        Approx(unit * std::pow(alpha_s(sample), 2) / 128 * std::norm(gluons)).epsilon(1e-10).margin(0));
}

}  // namespace

TEST_CASE("The QCD correction to t -> W b is that of Jezabek and Kühn") {
  const Sample sample = reference("sm/heavy400").with({{"YD.3.3", 1e-5}, {"YD.2.2", 1e-6}, {"YD.1.1", 1e-7}});
  const PointResult result = sample.compute();
  const double w = std::pow(mass(result, 24) / mass(result, 6), 2);
  const double rational = 4 * w * (1 - w - 2 * w * w) * std::log(w) +
                          2 * (1 - w) * (1 - w) * (5 + 4 * w) * std::log(1 - w) - (1 - w) * (5 + 9 * w - 6 * w * w);
  const double expected =
      kPi * kPi + 2 * dilogarithm(w) - 2 * dilogarithm(1 - w) + rational / (2 * (1 - w) * (1 - w) * (1 + 2 * w));
  CHECK(qcd_correction(sample, 6, 5, 24) == Approx(-2.0 / 3 * expected).epsilon(1e-7));
}

TEST_CASE("The QCD correction to H and A -> light quarks is 17/3 with the MSbar coupling at their mass") {
  CHECK(qcd_correction(reference("sm/heavy400"), 25, -1, 1) == Approx(17.0 / 3).epsilon(1e-7));
  CHECK(qcd_correction(reference("thdm-ii/heavyHp"), 36, -2, 2) ==
        Approx(17.0 / 3 + 4 * std::log(450.0 / 380)).epsilon(1e-7));
}

TEST_CASE("H -> gamma gamma and g g") {
  for (const char* point : {"sm/tab2_Q125", "sm/heavy400"}) {
    const Sample sample = reference(point);
    compare_two_bosons(
        sample, 25, entry(sample, "HMIX.3"), [](const Fermion&, double tau) { return scalar_fermion_loop(tau); }, true);
  }
}

TEST_CASE("A -> gamma gamma and g g, which are wholly parity-odd") {
  const Sample sample = reference("thdm-ii/heavyHp");
  const double v1 = entry(sample, "HMIX.102");
  const double v2 = entry(sample, "HMIX.103");
  const auto loop = [&](const Fermion& fermion, double tau) {
    return (fermion.isospin > 0 ? v1 / v2 : v2 / v1) * pseudoscalar_fermion_loop(tau);
  };
  compare_two_bosons(sample, 36, std::hypot(v1, v2), loop, false);
}

TEST_CASE("H -> Z gamma") {
  for (const char* point : {"sm/tab2_Q125", "sm/heavy400"}) {
    const Sample sample = reference(point);
    const PointResult result = sample.compute();
    const double mh = mass(result, 25);
    const double mz = mass(result, 23);
    const double mw = mass(result, 24);
    const double cw = mw / mz;
    const double sw_sq = 1 - cw * cw;
    const auto integrals = [&](double m) {
      const double t = std::pow(2 * m / mh, 2);
      const double l = std::pow(2 * m / mz, 2);
      const C df = f(1 / t) - f(1 / l);
      const C first = t * l / (2 * (t - l)) + t * t * l * l / (2 * (t - l) * (t - l)) * df +
                      t * t * l / ((t - l) * (t - l)) * (g(1 / t) - g(1 / l));
      return std::pair(first, -t * l / (2 * (t - l)) * df);
    };
    const double t = std::pow(2 * mw / mh, 2);
    const auto [w1, w2] = integrals(mw);
    C sum = cw * (4 * (3 - sw_sq / (cw * cw)) * w2 + ((1 + 2 / t) * sw_sq / (cw * cw) - (5 + 2 / t)) * w1);
    for (const Fermion& fermion : charged_fermions()) {
      const auto [first, second] = integrals(mass(result, fermion.pdg));
      sum +=
          fermion.colours * fermion.charge * (2 * fermion.isospin - 4 * fermion.charge * sw_sq) / cw * (first - second);
    }
    const double fermi = 1 / (std::sqrt(2.0) * std::pow(entry(sample, "HMIX.3"), 2));
    const double expected = std::pow(fermi * mw, 2) * alpha(sample) * std::pow(mh - mz * mz / mh, 3) /
                            (64 * std::pow(kPi, 4)) * std::norm(sum);
    CHECK(nlo(result, 25, 22, 23) == Approx(expected).epsilon(1e-10).margin(0));
  }
}

TEST_CASE("Tree-level widths have the colour factors of their representations") {
  const PointResult result =
      exotic("colours.toml")
          .with({{"YU.3.3", 1e-6}, {"YU.2.2", 1e-7}, {"YU.1.1", 1e-8}, {"YD.3.3", 1e-3}, {"YE.3.3", 1e-3}})
          .compute({Precision::double_precision, 1e-6, {42, 61}});
  const auto per_colour = [&](int parent) { return 0.25 * 0.25 * mass(result, parent) / (16 * kPi); };
  CHECK(lo(result, 42, 6, 15) == Approx(per_colour(42)).epsilon(1e-6));
  CHECK(lo(result, 42, -6, -5) == Approx(2 * per_colour(42)).epsilon(1e-6));
  CHECK(lo(result, 61, 6, 6) == Approx(2 * per_colour(61)).epsilon(1e-6));
}
