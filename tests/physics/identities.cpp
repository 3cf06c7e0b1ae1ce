// Second derivations of the diagrams on which we and SPheno disagree.
#include "decayscan/kernels/phase_space.hpp"
#include "physics/engine.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

TEST_CASE("A vertex correction does not depend on the order of its scalar legs") {
  const Theory<double> theory = theory_of<double>(reference("thdm-ii/heavyH"));
  const Integrals<double> integrals(theory, LoopPart::finite);
  const OneLoop<double> loops(integrals);
  const auto vertex = [&](const Legs& legs, std::string_view only = {}) {
    Plan<double> plan = plan_vertex(theory, legs);
    if (!only.empty()) std::erase_if(plan.diagrams, [&](const auto& d) { return d.generic->lines != only; });
    return vertex_correction(loops.integrals(), legs, plan).dispersive[0][0].value;
  };
  const int h = field_of(theory, 25);
  const int heavy = field_of(theory, 35);
  const int a = field_of(theory, 36);
  const int z = field_of(theory, 23);
  CHECK(std::abs(vertex({h, heavy, h}) / vertex({heavy, h, h}) - 1.0) < 1e-10);
  CHECK(std::abs(vertex({heavy, h, h}, "VSV") / vertex({heavy, h, h}, "SVV") - 1.0) < 1e-10);
  CHECK(std::abs(vertex({a, h, z}) / vertex({h, a, z}) + 1.0) < 1e-10);
  CHECK(std::abs(vertex({a, h, z}, "VSV") / vertex({h, a, z}, "VVS") + 1.0) < 1e-10);
}

TEST_CASE("The absorptive part of the gluino's self-energy is its tree-level width") {
  const Sample sample = reference("mssm/mixing");
  const Theory<double> theory = theory_of<double>(sample);
  const Integrals<double> integrals(theory, LoopPart::finite);
  const int gluino = field_of(theory, 1000021);
  const Plan<double> plan =
      plan_self_energy<double>(theory, gluino, Topology::self_energy, [&](int f) { return f == gluino; });
  const auto sigma =
      sum_diagrams<double>(theory, {theory.mass(gluino), theory.mass(gluino)}, plan.diagrams,
                           [&](const auto& d, auto& result) { integrals.bubble(gluino, d.masses, result); })
          .absorptive[0];
  const double kinetic =
      loop_factor<double>() * theory.mass(gluino).mass.value * (sigma[0].value + sigma[1].value).real();
  const double quark_masses = loop_factor<double>() * (sigma[2].value + sigma[3].value).real();
  const PointResult result = sample.compute({Precision::double_precision, 1e-6, {1000021}});
  const auto width = static_cast<double>(std::ranges::find(result.particles, 1000021, &Particle::pdg)->lo_width);
  CHECK(kinetic + quark_masses == Approx(width).epsilon(1e-12));
  CHECK(std::abs(quark_masses) > 0.1 * width);
}

TEST_CASE("Gluon emission in squark -> squark Z is that of Bartl et al., as SDECAY has it") {
  const Sample sample = reference("mssm/mixing");
  const Theory<double> theory = theory_of<double>(sample);
  const Decay decay = decay_of(theory, {1000004, 23, 1000002});
  const Kinematics<double> kinematics(theory, decay);
  const auto tree = amplitude_of(theory.cubic(decay.legs[0], decay.legs[1], decay.legs[2]));
  const auto& m = kinematics.masses();
  const auto all = phase_space_integrals(m, std::sqrt(theory.regulator_sq()));
  const auto integral = [&](std::string_view name) {
    return all[std::ranges::find(phase_space_names, name) - phase_space_names.begin()].value;
  };
  const double soft = m[0] * m[0] * integral("I_00") + m[1] * m[1] * integral("I_11") +
                      (m[0] * m[0] + m[1] * m[1] - m[2] * m[2]) * integral("I_01");
  const double bracket =
      2 * integral("I") - kallen(m[0], m[1], m[2]) / (m[2] * m[2]) * (integral("I_0") + integral("I_1") + soft);
  const double alpha_s = 1.06 * 1.06 / (4 * pi<double>());
  const double expected = std::norm(tree[0][0].value) * alpha_s / (3 * pi<double>() * pi<double>() * m[0]) * bracket;
  CHECK(real_emission(theory, decay, kinematics, tree).gluon.value == Approx(expected).epsilon(1e-11));
}

TEST_CASE("H+ -> W Z has a loop-induced width") {
  const PointResult result = reference("thdm-ii/heavyHp").compute();
  CHECK(lo(result, 37, 23, 24) == 0);
  CHECK(nlo(result, 37, 23, 24) > 1e-6);
  CHECK(channel(result, 37, 23, 24).status == ChannelStatus::ok);
}

TEST_CASE("Channels that a symmetry forbids are absent") {
  const PointResult result = reference("mssm/mixing").compute();
  for (const Codes& codes : std::vector<Codes>{{1000004, 21, 1000002},
                                               {35, 22, 25},
                                               {35, 23, 25},
                                               {36, 25, 25},
                                               {36, -1000002, 1000002},
                                               {1000023, 12, 12}}) {
    INFO(codes[0] << " -> " << codes[1] << " " << codes[2]);
    CHECK(find_channel(result, codes[0], codes[1], codes[2]) == nullptr);
  }
  CHECK(lo(result, 36, -1000002, 1000004) > 0);
}

TEST_CASE("Flavour-changing top decays have their published SM branching ratios") {
  // Aguilar-Saavedra, hep-ph/0409342. They go with the fourth power of the bottom mass in the loop, there 2.74 GeV.
  const Sample sample =
      reference("sm/tab2_Q125").with(kCkm).with({{"YD.3.3", 2.74 / 171.42}, {"YU.3.3", 178 / 171.42}, {"g3", 1.16}});
  // Its total is that of two bodies.
  const PointResult result = sample.with({{"many_body", 0}}).compute({Precision::automatic, 1e-6, {6}});
  for (const auto& [boson, expected] : {std::pair(21, 4.6e-12), {22, 4.6e-14}, {23, 1e-14}}) {
    CHECK(channel(result, 6, 4, boson).branching_ratio == Approx(expected).epsilon(0.35).margin(0));
  }
}
