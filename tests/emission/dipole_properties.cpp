#include "decayscan/kernels/real_emission.hpp"
#include "samples.hpp"
#include "support/catch.hpp"

using namespace decayscan;
using samples::relative_error;

namespace {

constexpr std::array all_charged{true, true, true};

/// The powers of mass in a width, for form factors that do not scale.
int width_dimension(Process process) {
  return process == Process::s_ss || process == Process::s_vv || process == Process::v_sv ? -1 : 1;
}

/// The tree width of S -> SS with a unit coupling.
double scalar_tree_width(const Masses<double>& mass) {
  return std::sqrt(kallen(mass[0], mass[1], mass[2])) / (16 * pi<double>() * std::pow(mass[0], 3));
}

}  // namespace

TEST_CASE("Dipoles in double lie within their error of those in quad") {
  samples::Random random;
  samples::Calibration widths;
  double worst_log = 0;
  for (int n = 0; n < 6000; ++n) {
    const Process process = samples::processes[n % samples::processes.size()];
    const Masses<double> mass = random.stressed_masses();
    FormFactors<double> f = random.form_factors();
    // Nearly pure parities, where one is suppressed at threshold.
    if (n % 5 < 2) f[1] = (n % 5 == 0 ? f[0] : -f[0]) + random.logarithmic(1e-12, 1e-2) * f[1];
    const double lambda_sq = std::pow(samples::regulator(mass), 2);
    const auto found = emission_dipoles(process, mass, f, all_charged, lambda_sq);
    const FormFactors<Quad> wide{{{f[0].real(), f[0].imag()}, {f[1].real(), f[1].imag()}}};
    const auto exact = emission_dipoles<Quad>(process, samples::widen(mass), wide, all_charged, lambda_sq);
    for (std::size_t k = 0; k < 3; ++k) {
      widths.add(found[k].width, exact[k].width.value);
      worst_log = std::max(worst_log, relative_error(found[k].log, exact[k].log));
    }
  }
  INFO("dipoles: " << widths);
  CHECK(widths.underestimates == 0);
  CHECK(widths.worst_actual < 1e-13);
  CHECK(widths.worst_claimed < 1e-11);
  CHECK(worst_log < 1e-13);
}

TEST_CASE("The regulator enters through its logarithm, and widths scale with the masses") {
  samples::Random random;
  for (int n = 0; n < 60; ++n) {
    const Process process = samples::processes[n % samples::processes.size()];
    const Masses<double> mass = random.stressed_masses();
    const FormFactors<double> f = random.form_factors();
    const double lambda_sq = std::pow(samples::regulator(mass), 2);
    const double scale = std::ldexp(1.0, n % 4 < 2 ? 40 : -40);
    const auto base = emission_dipoles(process, mass, f, all_charged, lambda_sq);
    const auto shifted = emission_dipoles(process, mass, f, all_charged, lambda_sq * std::exp(-30));
    const auto scaled = emission_dipoles<double>(process, {scale * mass[0], scale * mass[1], scale * mass[2]}, f,
                                                 all_charged, scale * scale * lambda_sq);
    for (std::size_t k = 0; k < 3; ++k) {
      CHECK(std::abs(shifted[k].width.value - base[k].width.value + 30 * base[k].log) <=
            shifted[k].width.error + base[k].width.error);
      CHECK(scaled[k].width.value == base[k].width.value * std::pow(scale, width_dimension(process)));
    }
  }
}

TEST_CASE("Exchanging daughters of one spin exchanges their dipoles") {
  samples::Random random;
  for (int n = 0; n < 60; ++n) {
    const Process process =
        std::array{Process::s_ff, Process::s_ss, Process::s_vv, Process::v_ff, Process::v_ss, Process::v_vv}[n % 6];
    const Masses<double> mass = random.stressed_masses();
    const FormFactors<double> f = random.form_factors();
    const auto a = emission_dipoles(process, mass, f, all_charged, 1e-20);
    const auto b = emission_dipoles<double>(process, {mass[0], mass[2], mass[1]}, f, all_charged, 1e-20);
    for (std::size_t k = 0; k < 3; ++k) {
      const Estimate<double>& mirror = b[(3 - k) % 3].width;
      CHECK(std::abs(a[k].width.value - mirror.value) <= a[k].width.error + mirror.error);
    }
  }
}

TEST_CASE("A massless neutral daughter is the limit of a light one") {
  const FormFactors<double> f{{{0.7, -0.4}, {-0.2, 0.9}}};
  for (const Process process : {Process::f_fs, Process::f_fv, Process::s_ff, Process::s_ss, Process::s_sv}) {
    for (const double m2 : {5.11e-4, 80.0, 999.0}) {
      const auto light = emission_dipoles<double>(process, {1000, 1e-14, m2}, f, {true, false, true}, 1e-20);
      const auto massless = emission_dipoles<double>(process, {1000, 0, m2}, f, {true, false, true}, 1e-20);
      CHECK(relative_error(light[1].width.value, massless[1].width.value) < 1e-12);
      CHECK(massless[0].width.value == 0);
      CHECK(massless[2].width.value == 0);
    }
  }
}

TEST_CASE("Slow daughters radiate by Larmor's formula") {
  const Masses<double> mass{3 + 1e-10, 1, 2};
  const double momentum = std::sqrt(kallen(mass[0], mass[1], mass[2])) / (2 * mass[0]);
  const std::array velocity{momentum / mass[1] + momentum / mass[2], momentum / mass[2], momentum / mass[1]};
  const auto dipoles = emission_dipoles<double>(Process::s_ss, mass, {1}, all_charged, 1e-40);
  for (std::size_t k = 0; k < 3; ++k) {
    const double larmor = -std::pow(velocity[k] / pi<double>(), 2) / 12;
    CHECK(relative_error(dipoles[k].log, larmor * scalar_tree_width(mass)) < 1e-9);
  }
}

TEST_CASE("Fast daughters radiate with the collinear logarithm") {
  const Masses<double> mass{1e4, 5.11e-4, 5.11e-4};
  const auto dipoles = emission_dipoles<double>(Process::s_ss, mass, {1}, {false, true, true}, 1e-20);
  const double collinear = -(2 * std::log(mass[0] / mass[1]) - 1) / std::pow(2 * pi<double>(), 2);
  CHECK(relative_error(dipoles[0].log, collinear * scalar_tree_width(mass)) < 1e-12);
}

TEST_CASE("A closed channel does not radiate") {
  for (const Radiated<double>& dipole : emission_dipoles<double>(Process::s_ss, {3, 1, 2}, {1}, all_charged, 1)) {
    CHECK(dipole.width.value == 0);
    CHECK(dipole.log == 0);
  }
}

TEST_CASE("A negative mass, or a charged particle without one, gives no number") {
  CHECK(std::isnan(emission_dipoles<double>(Process::s_ss, {3, -10, 1}, {1}, all_charged, 1)[1].width.value));
  CHECK_FALSE(std::isfinite(emission_dipoles<double>(Process::s_ss, {3, 0, 1}, {1}, all_charged, 1)[2].width.value));
}
