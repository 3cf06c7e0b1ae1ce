#include "evaluation.hpp"
#include "physics/engine.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

const Changes kPaper{{"loop_masses", 1}, {"u_factors", 1}, {"loop_induced_masses", 1}};

double correction(const PointResult& result, int parent, int first, int second) {
  return nlo(result, parent, first, second) / lo(result, parent, first, second) - 1;
}

Sample with_entry(Sample sample, const std::string& address, double value) {
  sample.input.entries[address] = {value, "", {}, {}};
  return sample;
}

}  // namespace

TEST_CASE("Widths go over to the tree-mass result as the external masses do") {
  const Sample tree = reference("thdm-ii/heavyHp");
  const PointResult expected = tree.compute();
  const auto largest_change = [&](double shift) {
    Changes masses{{"loop_masses", 1}, {"loop_induced_masses", 1}};
    for (const Particle& p : expected.particles) {
      if (p.mass > 0)
        masses["MASS." + std::to_string(p.pdg)] = static_cast<double>(p.mass) * (1 + shift * (p.pdg % 3 - 1));
    }
    const PointResult shifted = tree.with(masses).compute();
    REQUIRE(shifted.channels.size() == expected.channels.size());
    double largest = 0;
    for (const Channel& c : expected.channels) {
      largest = std::max(
          largest, std::abs(nlo(shifted, c.parent, c.daughters[0], c.daughters[1]) / static_cast<double>(c.nlo) - 1));
    }
    return largest;
  };
  CHECK(largest_change(0) < 1e-9);
  CHECK(largest_change(1e-6) / 1e-6 == Approx(largest_change(1e-4) / 1e-4).epsilon(0.01));
}

TEST_CASE("The mass of a light daughter does not matter, unless the IR counter-term is the paper's") {
  const Sample sample = reference("mssm/bench1000").with(kPaper);
  const Options options{Precision::automatic, 1e-6, {35, 2000005}};
  const auto change = [&](const Sample& s, int parent, int first, int second) {
    return std::abs(correction(s.with({{"MASS.3", 0.1}}).compute(options), parent, first, second) -
                    correction(s.with({{"MASS.3", 0.02}}).compute(options), parent, first, second));
  };
  CHECK(change(sample, 35, -3, 3) < 1e-6);
  CHECK(change(sample.with({{"ir_counterterm", 0}}), 35, -3, 3) > 1);
  const Options gluino{Precision::automatic, 1e-6, {1000021}};
  CHECK(correction(sample.with({{"MASS.1", 0.1}}).compute(gluino), 1000021, -1000003, 1) ==
        Approx(correction(sample.with({{"MASS.1", 0.001}}).compute(gluino), 1000021, -1000003, 1)).margin(1e-5));
}

TEST_CASE("Scaling all external masses alike leaves the correction to a gauge or gaugino vertex as it is") {
  const Sample tree = reference("mssm/bench1000").with({{"flavour_violation", 0}});
  const Options options{Precision::automatic, 1e-6, {1000021, 2000006}};
  const PointResult expected = tree.compute(options);
  Changes masses{{"loop_masses", 1}};
  for (const Particle& p : expected.particles) {
    if (p.mass > 0) masses["MASS." + std::to_string(p.pdg)] = 0.9 * static_cast<double>(p.mass);
  }
  const PointResult scaled = tree.with(masses).compute(options);
  for (const auto& [parent, first, second] :
       std::vector<Codes>{{1000021, -1000006, 6}, {2000006, 23, 1000006}, {2000006, 6, 1000022}}) {
    CHECK(correction(scaled, parent, first, second) ==
          Approx(correction(expected, parent, first, second)).margin(1e-9));
  }
}

TEST_CASE("U-factors at each state's own mass are its mixing with the others") {
  const Sample sample = reference("mssm/bench1000").with(kPaper);
  const CompiledModel& compiled = sample.model.compiled();
  RunOptions options;
  options.u_factors = UFactors::own_mass;
  const Evaluation<double> point(compiled, theory_of<double>(sample).spectrum(), options, nullptr);
  const Theory<double>& theory = point.theory();
  const Integrals<double> integrals(theory, LoopPart::finite);
  const OneLoop<double> loops(integrals);
  for (const auto& [from, to] : {std::pair(1000025, 1000022), {1000022, 1000025}, {1000037, 1000024}, {35, 25}}) {
    const int field = field_of(theory, from);
    const auto& components = theory.external(field).components;
    const auto weight = [&](int f, int chirality) {
      return std::ranges::find(components, f, &Component<double>::field)->weight[chirality].value;
    };
    const Admixture<double>& z = loops.wave_function_constants().mixing(field, field_of(theory, to));
    const Plan<double> plan =
        plan_self_energy<double>(theory, field, Topology::self_energy, [&](int f) { return f == z.field; });
    const auto sigma = self_energy_at<double>(loops.integrals(), theory.mass(field).mass_sq, plan.diagrams);
    for (const int chirality : {0, 1}) {
      // A fermion's mass matrix has the kinetic terms scaled away. What remains is of second order in the loops.
      const Complex<double> kinetic =
          theory.field(field).spin == Spin::fermion ? sigma.kinetic(chirality).value / 2.0 : 0;
      CHECK(std::abs(weight(z.field, chirality) / weight(field, chirality) / (z.dispersive[chirality].value + kinetic) -
                     1.0) < 0.2);
    }
  }
}

TEST_CASE("Block MASS replaces our masses in either numbering, but not once parameters change") {
  Sample sample =
      with_entry(with_entry(reference("mssm/bench1000"), "MASS.1000006", 600), "MASS.25", 125.1).with(kPaper);
  const Options options{Precision::automatic, 1e-6, {1000006}};
  const PointResult by_mass = sample.compute(options);
  CHECK(mass(by_mass, 25) == 125.1);
  CHECK(mass(by_mass, 1000006) == 600);
  CHECK(find_channel(by_mass, 1000006, 6, 1000022) == nullptr);

  const PointResult by_flavour = with_entry(sample, "MODSEL.6", 0).compute(options);
  CHECK(lo(by_flavour, 1000006, 6, 1000022) > 0);
  CHECK(mass(by_flavour, 2000006) == mass(by_mass, 2000006));

  const PointResult changed = sample.with({{"M1", 310}}).compute(options);
  CHECK(mass(changed, 25) == Approx(111.7).margin(0.1));
  CHECK(mass(sample.with({{"M1", 310}, {"MASS.25", 125.1}}).compute(options), 25) == 125.1);
}

TEST_CASE("A radiative decay takes loop-corrected masses inside its loops with option 1118") {
  const Sample sample = reference("sm/tab2_Q125");
  const double v = sample.input.entries.at("HMIX.3").value.value();
  const Changes masses{{"loop_masses", 1}, {"MASS.25", 125}, {"MASS.6", 100}};
  const double outside = nlo(sample.with(masses).compute(), 25, 21, 21);
  const double inside = nlo(sample.with(masses)
                                .with({{"loop_induced_masses", 1},
                                       {"YD.3.3", 1e-9},
                                       {"YU.2.2", 1e-9},
                                       {"YD.2.2", 1e-10},
                                       {"YD.1.1", 1e-11},
                                       {"YU.1.1", 1e-11}})
                                .compute(),
                            25, 21, 21);
  const Sample light_top = sample.with({{"YU.3.3", std::sqrt(2.0) * 100 / v},
                                        {"YD.3.3", 1e-9},
                                        {"YU.2.2", 1e-9},
                                        {"YD.2.2", 1e-10},
                                        {"YD.1.1", 1e-11},
                                        {"YU.1.1", 1e-11}});
  CHECK(outside == Approx(nlo(sample.compute(), 25, 21, 21)).epsilon(1e-9).margin(0));
  CHECK(inside == Approx(nlo(light_top.compute(), 25, 21, 21) * std::pow(0.985 * v / (std::sqrt(2.0) * 100), 2))
                      .epsilon(1e-9)
                      .margin(0));
}

TEST_CASE("Neutrinos that get their masses and mixing from loops are resolved in quad") {
  const Sample sample = light_neutrinos().with(kPaper);
  const PointResult result = sample.compute({Precision::automatic, 1e-6, {1000022}});
  CHECK(mass(result, 14) > 0);
  CHECK(channel(result, 1000022, 14, 23).precision == Precision::quad);
  CHECK(channel(result, 1000022, 13, 24).precision == Precision::double_precision);
  CHECK(std::ranges::none_of(result.channels, [](const Channel& c) { return c.status == ChannelStatus::unstable; }));
}

TEST_CASE("A pseudoscalar as heavy as the Z keeps its couplings") {
  const Sample sample =
      reference("mssm/bench1000").with({{"u_factors", 1}, {"mA2", 89.684387795828201 * 89.684387795828201}});
  const PointResult result = sample.compute({Precision::automatic, 1e-6, {36}});
  const PointResult unmixed = sample.with({{"u_factors", 0}}).compute({Precision::automatic, 1e-6, {36}});
  CHECK(lo(result, 36, -5, 5) == Approx(lo(unmixed, 36, -5, 5)).epsilon(0.02));
}

TEST_CASE("Near the decoupling limit, the heavy Higgs bosons' widths to vectors are free of the U-factors' artefacts") {
  const Sample sample = reference("mssm/bench1000_loopmass_U1");
  const Options heavy{Precision::automatic, 1e-6, {35, 36}};
  const PointResult rotated = sample.compute(heavy);
  const PointResult whole =
      sample.with({{"u_factors", 0}, {"divergent_rotations", 1}, {"scalar_vector_mixing", 1}}).compute(heavy);
  for (const auto& [parent, first, second] : {std::array{35, -24, 24}, {35, 23, 23}, {36, 23, 25}}) {
    const Channel& row = channel(rotated, parent, first, second);
    const Channel& strict = channel(whole, parent, first, second);
    INFO(label(row));
    CHECK(row.status == ChannelStatus::mixing_artefact);
    CHECK_FALSE(strict.flags.has(ChannelStatus::mixing_artefact));
    // The cuts of the vertex and of the mixing with h cancel; alone, each is a hundred times the width.
    CHECK(strict.nlo_squared < 3 * strict.lo);
    CHECK(row.branching_ratio == Approx(strict.branching_ratio).epsilon(0.5).margin(0));
  }
}
