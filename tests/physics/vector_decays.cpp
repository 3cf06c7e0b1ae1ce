#include "external/rotation.hpp"
#include "physics/engine.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

const double kPi = pi<double>();

/// 1 + 2 Re(loop / tree), summed over the tree-level structures, for fields that may be Goldstone bosons.
double virtual_factor(const OneLoop<Quad>& loops, const Legs& legs) {
  const auto tree = amplitude_of(loops.theory().cubic(legs[0], legs[1], legs[2]))[0];
  const auto loop = virtual_correction(loops, legs).total().dispersive[0];
  const Quad interference = (conj(tree[0].value) * loop[0].value + conj(tree[1].value) * loop[1].value).real();
  return static_cast<double>(1 + 2 * interference / (norm(tree[0].value) + norm(tree[1].value)));
}

}  // namespace

TEST_CASE("Gluons give Z and W -> light quarks the factor 1 + alpha_s / pi") {
  const Sample sample = reference("sm/tab2_Q125");
  const Options vectors{Precision::automatic, 1e-9, {23, 24}};
  const PointResult with_gluons = sample.with({{"g3", 1.2}}).compute(vectors);
  const PointResult without = sample.with({{"g3", 0}}).compute(vectors);
  for (const auto& [parent, first, second] : {Codes{23, -1, 1}, {23, -2, 2}, {24, -1, 2}}) {
    const double shift = nlo(with_gluons, parent, first, second) - nlo(without, parent, first, second);
    CHECK(shift / lo(without, parent, first, second) == Approx(1.2 * 1.2 / (4 * kPi * kPi)).epsilon(1e-6));
  }
}

TEST_CASE("Photons give Z -> e e the factor 1 + 3 alpha / (4 pi)") {
  const Sample sample = reference("sm/tab2_Q125").with({{"g1", 0.35}, {"g2", 0.65}});
  const double alpha = 1 / (4 * kPi * (1 / (0.35 * 0.35) + 1 / (0.65 * 0.65)));
  const Theory<double> theory = theory_of<double>(sample);
  const Decay decay = decay_of(theory, {23, -11, 11});
  const Kinematics<double> kinematics(theory, decay);
  const auto coupling = tree_amplitude(theory, decay.legs);
  const auto tree = kinematics.helicities(coupling);

  Plan<double> plan = plan_vertex(theory, decay.legs);
  std::erase_if(plan.diagrams, [&](const auto& d) { return d.masses[0] != theory.field(field_of(theory, 22)).mass; });
  const auto exchange = vertex_correction(Integrals<double>(theory, LoopPart::finite), decay.legs, plan).dispersive;
  const double emission = real_emission(theory, decay, kinematics, coupling).photon.value;
  // The photon's share of the electron's wave function, from Denner, arXiv:0709.1075.
  const double m_sq = theory.mass(field_of(theory, 11)).mass_sq.value;
  const double wave =
      -alpha / (4 * kPi) * (std::log(theory.scale_sq() / m_sq) + 4 + 2 * std::log(theory.regulator_sq() / m_sq));
  const double correction =
      (2 * real_product(tree, kinematics.helicities(exchange)).value + emission) / real_product(tree, tree).value +
      2 * wave;
  CHECK(correction == Approx(3 * alpha / (4 * kPi)).epsilon(1e-6));
}

TEST_CASE("In the G_F scheme, W -> l nu is within 1% of its tree-level width") {
  const double fermi = 1.1663788e-5;
  const double mw = 80.379;
  const double mz = 91.1876;
  const double v = 1 / std::sqrt(std::sqrt(2.0) * fermi);
  const Sample sample = reference("sm/tab2_Q125")
                            .with({{"v", v},
                                   {"g2", 2 * mw / v},
                                   {"g1", 2 * std::sqrt(mz * mz - mw * mw) / v},
                                   {"YU.3.3", std::sqrt(2.0) * 172.7 / v},
                                   {"lambda", std::pow(125.2 / v, 2)}});
  const PointResult result = sample.compute({Precision::automatic, 1e-6, {24}, "GF"});
  const double tree = fermi * mw * mw * mw / (6 * std::sqrt(2.0) * kPi);
  CHECK(lo(result, 24, -11, 12) == Approx(tree).epsilon(1e-9));
  for (const int lepton : {11, 13, 15}) CHECK(nlo(result, 24, -lepton, lepton + 1) == Approx(tree).epsilon(0.01));
  // Kniehl, Madricardo and Steinhauser, hep-ph/0005060, find a correction of -0.35%.
  CHECK(nlo(result, 24, -11, 12) / tree - 1 == Approx(-0.0035).margin(5e-4));
}

TEST_CASE("A heavy Z' decays to longitudinal vectors as to their Goldstone bosons") {
  const PointResult result =
      example("sm-b-l")
          .with({{"vS", 1e6}, {"loop_masses", 0}, {"u_factors", 0}, {"tree_only", 1}, {"lambda_HS", 0}})
          .compute({Precision::automatic, 1e-6, {32}});
  const double to_scalars = std::pow(0.1 / 2, 2) * mass(result, 32) / (48 * kPi);
  CHECK(lo(result, 32, -24, 24) == Approx(to_scalars).epsilon(1e-5));
  CHECK(lo(result, 32, 23, 25) == Approx(to_scalars).epsilon(1e-5));
}

TEST_CASE("Without weak couplings, longitudinal vectors have the one-loop corrections of their Goldstone bosons") {
  // The vectors' widths hold the corrections through pole masses, so the two differ at two loops.
  const Sample sample = Sample{model("b-l-gaugeless.toml"), example("sm-b-l").input, {}}.with({{"g1", 1e-3},
                                                                                               {"g2", 2e-3},
                                                                                               {"g3", 0},
                                                                                               {"gX", 0.02},
                                                                                               {"g_mix", 1e-3},
                                                                                               {"vS", 5e4},
                                                                                               {"lambda", 0.02},
                                                                                               {"lambda_S", 1e-3},
                                                                                               {"lambda_HS", 0},
                                                                                               {"YU.3.3", 0.1},
                                                                                               {"YD.3.3", 0.01},
                                                                                               {"YS.1.1", 0.01},
                                                                                               {"YS.2.2", 0.02},
                                                                                               {"YS.3.3", 0.03},
                                                                                               {"u_factors", 0}});
  const Options options{Precision::quad, 1e-6, {6, 25, 32}};
  const PointResult corrected = sample.compute(options);
  const Theory<Quad> theory = theory_of<Quad>(sample);
  const Integrals<Quad> integrals(theory, LoopPart::finite);
  const OneLoop<Quad> loops(integrals);
  const auto field = [&](int code) { return field_of(theory, code); };
  const auto goldstone = [&](int code) { return theory.field(field(code)).goldstone; };
  const PointResult tree = sample.with({{"loop_masses", 0}, {"tree_only", 1}}).compute(options);
  const std::vector<std::pair<Codes, Legs>> decays{{{32, -24, 24}, {goldstone(24), goldstone(-24), field(32)}},
                                                   {{32, 23, 25}, {goldstone(23), field(25), field(32)}},
                                                   {{25, 23, 23}, {field(25), goldstone(23), goldstone(23)}},
                                                   {{6, 5, 24}, {field(6), field(-5), goldstone(-24)}}};
  for (const auto& [codes, legs] : decays) {
    const auto [parent, first, second] = codes;
    const double correction = nlo(corrected, parent, first, second) / lo(tree, parent, first, second) - 1;
    CAPTURE(codes);
    const double phase_space = std::pow(mass(corrected, parent) / mass(tree, parent), parent == 25 ? -1 : 1);
    CHECK(std::abs(correction) > 1e-4);
    CHECK(correction == Approx(phase_space * virtual_factor(loops, legs) - 1).epsilon(0.03));
  }
}

TEST_CASE("Two massless vectors are closed to a Z', and open to a coloron") {
  const PointResult singlet = example("sm-b-l").compute({Precision::automatic, 1e-6, {32}});
  CHECK(find_channel(singlet, 32, 22, 22) == nullptr);
  CHECK(find_channel(singlet, 32, 21, 21) == nullptr);
  CHECK(nlo(singlet, 32, 22, 23) > 0);
  const PointResult octet = example("coloron").compute({Precision::automatic, 1e-6, {9000021}});
  CHECK(lo(octet, 9000021, 21, 21) == 0);
  CHECK(nlo(octet, 9000021, 21, 21) > 0);
}

TEST_CASE("Coloured vectors have the masses and tree-level widths of their groups") {
  const Changes plain{{"g3", 1}, {"loop_masses", 0}, {"u_factors", 0}, {"tree_only", 1}};
  const PointResult coloron = example("coloron").with(plain).compute();
  const double m = mass(coloron, 9000021);
  CHECK(m == Approx(2900 * std::sqrt((1.25 + 5) / 6)).epsilon(1e-12));
  CHECK(lo(coloron, 9000021, -1, 1) == Approx(0.25 * m / (24 * kPi)).epsilon(1e-9));

  const PointResult unified =
      example("pati-salam").with(plain).with({{"YE.3.3", 0.01}, {"YD.3.3", 0.02}, {"v", 246}}).compute();
  CHECK(mass(unified, 42) == Approx(std::sqrt(1e8 / 4 + 2 * 246.0 * 246 / 2 / 3)).epsilon(1e-12));
  CHECK(mass(unified, 15) == Approx(0.01 * 246 / std::sqrt(2.0)).epsilon(1e-12));
  CHECK(mass(unified, 5) == Approx(0.02 * 246 / std::sqrt(2.0)).epsilon(1e-12));
  CHECK(lo(unified, 42, -11, 1) == Approx(mass(unified, 42) / (24 * kPi)).epsilon(1e-9));
}
