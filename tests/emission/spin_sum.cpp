#include "decayscan/kernels/spin_sum.hpp"

#include "feynman_rules.hpp"
#include "samples.hpp"
#include "support/catch.hpp"

using namespace decayscan;

namespace {

double mapped_sum(const feynman::Decay& decay) {
  const HelicityMap<double> map = helicity_map(decay.process, decay.mass);
  double sum = 0;
  for (int i = 0; i < map.count; ++i) {
    Complex<double> helicity;
    for (std::size_t j = 0; j < kFormFactors; ++j) helicity += map.matrix[i][j] * decay.form[j];
    sum += std::norm(helicity);
  }
  return sum;
}

void check_against_explicit(const feynman::Decay& decay) {
  CAPTURE(decay.process, decay.mass);
  CHECK(mapped_sum(decay) == Approx(feynman::spin_sum(decay)).epsilon(1e-12));
}

}  // namespace

TEST_CASE("Spin sums equal those of explicit spinors and polarisation vectors") {
  samples::Random random;
  for (const Process process : samples::processes) {
    for (int n = 0; n < 20; ++n) {
      const double m1 = random.uniform(0.2, 2);
      const double m2 = random.uniform(0.2, 2);
      check_against_explicit({process, {m1 + m2 + random.uniform(0.1, 3), m1, m2}, random.form_factors()});
    }
    if (process != Process::s_vv) check_against_explicit({process, {3, 0, 1}, random.form_factors()});
  }
  check_against_explicit({Process::f_fs, {3, 1, 0}, random.form_factors()});
  check_against_explicit({Process::s_ff, {3, 0, 0}, random.form_factors()});
}

TEST_CASE("A massless vector takes the form factors that the Ward identity leaves free") {
  samples::Random random;
  for (const double m1 : {0.0, 1.3}) {
    const double m0 = 3;
    FormFactors<double> f = random.form_factors();
    f[0] = -(m0 * f[2] + m1 * f[3]) / 2.0;
    f[1] = -(m0 * f[3] + m1 * f[2]) / 2.0;
    check_against_explicit({Process::f_fv, {m0, m1, 0}, f});

    f[0] = -(m0 * m0 - m1 * m1) / 2 * f[1];
    check_against_explicit({Process::s_vv, {m0, m1, 0}, f});
    check_against_explicit({Process::s_vv, {m0, 0, m1}, f});

    f[0] = (m0 * m0 - m1 * m1) / 2 * f[1];
    check_against_explicit({Process::v_sv, {m0, m1, 0}, f});
    check_against_explicit({Process::v_vv, {m0, m1, 0}, f});
  }
  CHECK(helicity_map<double>(Process::s_sv, {3, 1, 0}).count == 0);
}

TEST_CASE("The mass gap is exact where the parent's mass is a power of two") {
  const double daughter = 512 - 0x1p-44;
  CHECK(mass_gap<double>({1024, daughter, daughter}) == 0x1p-43);
}

TEST_CASE("Helicity maps keep their digits at threshold and for light daughters") {
  samples::Random random;
  double worst = 0;
  for (int n = 0; n < 1200; ++n) {
    const Process process = samples::processes[n % samples::processes.size()];
    const Masses<double> mass = random.stressed_masses();
    const auto found = helicity_map(process, mass);
    const auto exact = helicity_map(process, samples::widen(mass));
    for (int i = 0; i < exact.count; ++i) {
      for (std::size_t j = 0; j < kFormFactors; ++j) {
        worst = std::max(worst, samples::relative_error(found.matrix[i][j], exact.matrix[i][j]));
      }
    }
  }
  CHECK(worst < 8 * epsilon<double>());
}
