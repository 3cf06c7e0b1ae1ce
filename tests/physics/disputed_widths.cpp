// Checks of the widths on which we and SPheno disagree, against another program and against identities.
#include "support/catch.hpp"
#include "support/points.hpp"

using namespace decayscan;
using namespace decayscan::test;

TEST_CASE("The vertex corrections of THDM Higgs-to-Higgs decays are those of 2HDECAY") {
  // Krause, Mühlleitner and Spira, arXiv:1810.00768: their expressions in Feynman gauge, at Delta = 0, the point's Q
  // and a photon mass of 1e-10 GeV, in per cent of the tree-level width.
  struct Row {
    std::string point;
    int parent, first, second;
    double vertex;
  };
  for (const Row& row : std::vector<Row>{{"heavyH", 35, 25, 25, 17.977399914},
                                         {"heavyH", 35, 23, 36, 2.572806091},
                                         {"heavyH", 35, -24, 37, -12.002669545},
                                         {"heavyH", 36, 23, 25, 21.044768982},
                                         {"heavyH", 37, 24, 25, 5.814420304},
                                         {"heavyHp", 35, 25, 25, 14.665132977},
                                         {"heavyHp", 36, 23, 25, 17.000555400},
                                         {"heavyHp", 37, 24, 25, -0.438951959},
                                         {"lightHp", 35, 25, 25, 67.722073251},
                                         {"lightHp", 35, 23, 36, -2.055497539},
                                         {"lightHp", 35, -24, 37, -31.328434008}}) {
    const PointResult result =
        reference("thdm-ii/" + row.point).with({{"debug", 1}}).compute({Precision::automatic, 1e-6, {row.parent}});
    const Channel& c = channel(result, row.parent, row.first, row.second);
    INFO(row.point << ": " << label(c));
    CHECK(100 * c.details.vertex / static_cast<double>(c.lo) == Approx(row.vertex).epsilon(0).margin(1e-8));
  }
}

TEST_CASE("In bilinear RPV the squared CP-even and CP-odd masses add up to the Z's") {
  // The two mass matrices differ by one D-term of trace mZ^2, so gauge fixing must leave the physical masses alone.
  const PointResult result =
      reference("mssm-brpv/bench1000_large").with({{"tree_only", 1}}).compute({Precision::quad, 1e-6, {25}});
  const auto sum_sq = [&](std::initializer_list<int> codes) {
    Quad sum = 0;
    for (const Particle& p : result.particles) {
      if (std::ranges::count(codes, p.pdg) > 0) sum += p.tree_mass * p.tree_mass;
    }
    return sum;
  };
  const Quad difference = sum_sq({25, 35, 1000012, 1000014, 1000016}) - sum_sq({36, 1000017, 1000018, 1000019});
  CHECK(std::abs(static_cast<double>(difference / sum_sq({23}) - 1)) < 1e-25);
}

TEST_CASE("A slepton keeps its flavour without U-factors, where loops change the order of the masses") {
  const std::vector sleptons{1000011, 1000013, 1000015, 2000011, 2000013};
  const Sample sample = reference("mssm/bench1000_loopmass_U0").with({{"tree_only", 1}});
  const Options options{Precision::automatic, 1e-6, sleptons};
  const auto flavours = [&](const Changes& changes) {
    const PointResult result = sample.with(changes).compute(options);
    std::map<int, int> leptons;
    for (const Channel& c : result.channels) {
      if (c.parent > 0 && c.daughters[1] == 1000022) leptons[c.parent] = c.daughters[0];
    }
    REQUIRE(leptons.size() == sleptons.size());
    return leptons;
  };
  CHECK(flavours({}) != flavours({{"loop_masses", 0}}));
  CHECK(flavours({}) == flavours({{"u_factors", 2}}));
}

TEST_CASE("The QCD correction to h -> b bbar is 17/3 with the pole mass in the kinematics too") {
  const Sample sample = reference("sm/tab2_Q125").with({{"loop_masses", 1}, {"debug", 1}, {"MASS.25", 125}});
  const PointResult result = sample.with({{"MASS.5", 4.78}}).compute({Precision::automatic, 1e-6, {25}});
  const Channel& c = channel(result, 25, -5, 5);
  const double alpha_s = std::pow(sample.input.entries.at("GAUGE.3").value.value(), 2) / (4 * pi<double>());
  // The margin is for the terms in mb^2 / mh^2 and their logarithms.
  CHECK(c.details.qcd / static_cast<double>(c.lo) / (alpha_s / pi<double>()) == Approx(17.0 / 3).margin(0.1));
}
