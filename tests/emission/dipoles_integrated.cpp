// The dipoles against numerical integration of explicit amplitudes.
#include <boost/math/quadrature/gauss.hpp>

#include "decayscan/kernels/real_emission.hpp"
#include "feynman_rules.hpp"
#include "samples.hpp"
#include "support/catch.hpp"

using namespace decayscan;
using feynman::Charges;
using feynman::Decay;
using feynman::Vector;

namespace {

constexpr double lambda = 1e-4;

template <class Function>
double integrate(double low, double high, const Function& function) {
  return boost::math::quadrature::gauss<double, 20>::integrate(function, low, high);
}

/// The squared classical current of the two-body decay, for a photon of unit energy and this velocity along z.
double eikonal(const Decay& decay, const Charges& charge, double cosine, double velocity) {
  const feynman::Momenta p = feynman::split(decay, decay.mass[0], cosine);
  Vector current{};
  for (std::size_t i = 0; i < 3; ++i) {
    const double weight = (i == 0 ? -charge[i] : charge[i]) / feynman::dot(p[i], {1, 0, 0, velocity});
    for (std::size_t mu = 0; mu < 4; ++mu) current[mu] += weight * p[i][mu];
  }
  return -feynman::dot(current, current);
}

/// omega^2 |M|^2 times the daughters' phase space, for a photon of energy omega in the parent's frame. The angle is
/// measured in the daughters' frame.
double spectrum(const Decay& decay, const Charges& charge, double cosine, double omega) {
  const auto& [m0, m1, m2] = decay.mass;
  const double pair_mass = std::sqrt(m0 * (m0 - 2 * omega));
  const double energy = omega * m0 / pair_mass;
  feynman::Momenta p = feynman::split(decay, pair_mass, cosine);
  p[0] = {pair_mass + energy, 0, 0, energy};
  return omega * omega * feynman::spin_sum(decay, charge, p, {energy, 0, 0, energy}) *
         std::sqrt(kallen(pair_mass, m1, m2)) / (pair_mass * pair_mass);
}

/// The eikonal term is subtracted from the hard spectrum, and added back for a massive photon. Its integral over
/// d^3k / omega is one over the photon's velocity, which ends at a rapidity of ln(2 omega_max / lambda).
Radiated<double> integrated_width(const Decay& decay, const Charges& charge) {
  const double m0 = decay.mass[0];
  const double threshold = decay.mass[1] + decay.mass[2];
  const double omega_max = (m0 * m0 - threshold * threshold) / (2 * m0);
  const double born = feynman::spin_sum(decay) * std::sqrt(kallen(m0, decay.mass[1], decay.mass[2])) / (m0 * m0);
  const auto soft_limit = [&](double cosine) { return born * eikonal(decay, charge, cosine, 1); };
  const double finite = integrate(-1, 1, [&](double cosine) {
    const double limit = soft_limit(cosine);
    return integrate(0, 1, [&](double z) {
      const double hard = 2 * z * (spectrum(decay, charge, cosine, omega_max * (1 - z * z)) - limit);
      const double slow_photons = z * z * born * eikonal(decay, charge, cosine, z) - limit;
      return (hard + slow_photons) / (1 - z * z);
    });
  });
  const double soft = integrate(-1, 1, soft_limit);
  const double norm = 1 / (parent_spin_states(decay.process) * 128 * std::pow(pi<double>(), 3) * m0);
  return {{norm * (finite + soft * std::log(2 * omega_max / lambda))}, -norm * soft / 2};
}

void check_against_integration(Process process, const Masses<double>& mass, const Charges& charge) {
  Decay decay{process, mass, {{{0.7, -0.4}}}};
  if (has_fermions(process)) decay.form[1] = {-0.2, 0.9};
  const auto dipoles =
      emission_dipoles(process, mass, decay.form, {charge[0] != 0, charge[1] != 0, charge[2] != 0}, lambda * lambda);
  Radiated<double> found;
  for (std::size_t k = 0; k < 3; ++k) {
    const double weight =
        (std::pow(charge[(k + 1) % 3], 2) + std::pow(charge[(k + 2) % 3], 2) - std::pow(charge[k], 2));
    found.width.value += weight / 2 * dipoles[k].width.value;
    found.log += weight / 2 * dipoles[k].log;
  }
  const Radiated<double> expected = integrated_width(decay, charge);
  CAPTURE(process, mass, charge);
  CHECK(samples::relative_error(found.width.value, expected.width.value) < 1e-9);
  CHECK(samples::relative_error(found.log, expected.log) < 1e-9);
}

}  // namespace

TEST_CASE("Each dipole is the integral of an explicit amplitude") {
  // Velocities of the daughters: both slow, one slow, both fast.
  for (const Masses<double>& mass : {Masses<double>{5.2, 2, 3}, {5, 3.2, 1.3}, {5, 1.6, 1.9}}) {
    for (const Process process : samples::processes) {
      for (const Charges& charge : {Charges{0, 1, -1}, {1, 0, 1}, {1, 1, 0}}) {
        check_against_integration(process, mass, charge);
      }
    }
  }
}

TEST_CASE("Three charged particles radiate as a sum of dipoles") {
  for (const Process process : samples::processes) {
    check_against_integration(process, {5, 1.4, 2.8}, {2.0 / 3, -1.0 / 3, 1});
  }
  check_against_integration(Process::s_vv, {5, 2, 2}, {2, 1, 1});
}

TEST_CASE("A neutral fermion or scalar may be massless") {
  for (const Process process : {Process::f_fs, Process::f_fv, Process::s_ff, Process::s_ss, Process::s_sv,
                                Process::v_ff, Process::v_ss, Process::v_sv}) {
    check_against_integration(process, {5, 0, 3}, {1, 0, 1});
    check_against_integration(process, {5, 0, 4.5}, {1, 0, 1});
  }
  for (const Process process : {Process::f_fs, Process::s_ff, Process::s_ss}) {
    check_against_integration(process, {5, 3, 0}, {1, 1, 0});
  }
}
