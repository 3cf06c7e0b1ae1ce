// Properties of the tree amplitudes of three and four bodies, and of the bound that picks among them.
#include <set>

#include "many_body/candidates.hpp"
#include "many_body/diagrams.hpp"
#include "many_body/four_body.hpp"
#include "many_body/three_body.hpp"
#include "point/point_map.hpp"
#include "support/catch.hpp"
#include "support/pmssm.hpp"
#include "vacuum/make_theory.hpp"
#include "vacuum/spectrum.hpp"

namespace decayscan::test {
namespace {

using many_body::Final;
using many_body::TreeLevel;

Sample example(const std::string& name, const std::string& file, const Changes& changes = {}) {
  return {model(name), read_slha(DECAYSCAN_SOURCE_DIR "/examples/" + file), changes};
}

/// At tree-level masses.
Theory<double> theory_at(const Sample& sample) {
  const CompiledModel& compiled = sample.model.compiled();
  return make_theory(
      compiled, find_spectrum<double>(compiled, PointMap(compiled, sample.input, sample.settings()), sample.values()));
}

/// Some of all the three-body final states, drawn with a fixed seed.
template <class Accepts>
std::vector<Final> some_states(const TreeLevel<double>& tree, std::size_t count, const Accepts& accepts) {
  const many_body::CandidateSearch<double> search(tree);
  std::vector<Final> states;
  for (const int parent : tree.fields()) {
    for (const auto& candidate : search.all_three_body(parent).list) {
      if (accepts(candidate.state)) states.push_back(candidate.state);
    }
  }
  std::mt19937_64 random(3);
  std::ranges::shuffle(states, random);
  states.resize(std::min(count, states.size()));
  return states;
}

/// The sum of the diagrams with a pure gauge on the leg, over the sum of their sizes for that or for a physical state.
double ward_residual(const many_body::ThreeBodyDiagrams<double>& diagrams, int gauge_leg) {
  const many_body::Dalitz<double> dalitz = diagrams.dalitz();
  const auto kinetic = dalitz.slice(1, {0.37 * dalitz.range(1), 0.63 * dalitz.range(1)}).at(0.29);
  const auto momenta = dalitz.momenta(kinetic);
  std::array<many_body::Waves<double>, 4> legs;
  int states = 1;
  for (int k = 0; k < 4; states *= diagrams.leg(k++).spin_states())
    legs[k] = many_body::external_waves(diagrams.leg(k).spin, diagrams.leg(k).mass, momenta[k], k == 0, states);
  const auto& [energy, x, y, z] = legs[gauge_leg].momentum;
  const double mass = diagrams.leg(gauge_leg).mass;
  auto& gauge_states = legs[gauge_leg].states;
  gauge_states.front() = {{energy / mass, x / mass, y / mass, z / mass, 1}};
  const int stride = gauge_states[1].place;

  double residual = 0;
  double size = 0;
  for (std::size_t tensor = 0; tensor < diagrams.all().front().colour.size(); ++tensor) {
    std::vector<Complex<double>> sum(states);
    for (const auto& diagram : diagrams.all()) {
      const int k = diagram.spectator;
      const double denominator = k == 0 ? 1
                                        : dalitz.at_mass(k, diagrams.tree().mass(diagram.line)).below_highest -
                                              2 * dalitz.mass[0] * kinetic[k];
      std::vector<Complex<double>> term(states);
      diagrams.add_numerator(diagram, legs, diagram.colour[tensor] / denominator, term);
      for (int h = 0; h < states; ++h) std::tie(sum[h], size) = std::pair(sum[h] + term[h], size + std::abs(term[h]));
    }
    for (int h = 0; h < states; ++h) residual += h / stride % 3 == 0 ? std::abs(sum[h]) : 0;
  }
  return size == 0 ? 0 : residual / size;
}

bool has_boson(const OtherChannel& row) {
  return row.daughters.size() == 3 &&
         std::ranges::any_of(row.daughters, [](int code) { return std::abs(code) >= 23 && std::abs(code) <= 25; });
}

/// Without the three-body rows that have W, Z or h.
std::map<int, double> totals_without_emission(const PointResult& result) {
  std::map<int, double> totals;
  for (const Particle& particle : result.particles) totals[particle.pdg] = static_cast<double>(particle.width);
  for (const OtherChannel& row : result.other_channels)
    totals[row.parent] -= has_boson(row) ? static_cast<double>(row.width) : 0;
  return totals;
}

/// Returns the largest change of a total, in units of its bound.
double require_complete(const Sample& sample) {
  const PointResult picked = sample.compute();
  const auto some = totals_without_emission(picked);
  const auto all = totals_without_emission(sample.with({{"many_body", 2}}).compute());
  double worst = 0;
  for (const Particle& particle : picked.particles) {
    INFO(particle.pdg);
    if (particle.pdg < 11 || particle.pdg == 21 || particle.pdg == 22) continue;
    CHECK((particle.width > 0) != std::set{11, 12, 14, 16, 1000022}.contains(particle.pdg));
    const double change = std::abs(all.at(particle.pdg) - some.at(particle.pdg));
    const double bound = particle.omitted_width + Options().tolerance * static_cast<double>(particle.width);
    CHECK(change <= bound);
    if (change > 0) worst = std::max(worst, change / bound);
  }
  return worst;
}

TEST_CASE("The diagrams of a three-body decay cancel for a pure gauge, also at 100 TeV") {
  const std::vector<Sample> samples{example("mssm-cpv", "mssm_cpv.slha"),
                                    example("left-right", "left_right.slha"),
                                    example("coloron", "coloron.slha"),
                                    example("pati-salam", "pati_salam.slha"),
                                    example("thdm-ii", "thdm.slha", {{"HMIX.22", 3e9}}),
                                    example("mssm", "mssm_benchmark.slha", {{"M2", 1e5}, {"MSOFT.43", 1e5}})};
  for (const Sample& sample : samples) {
    const Theory<double> theory = theory_at(sample);
    const TreeLevel<double> tree(theory, false);
    const auto states = some_states(tree, 150, [&](const Final& state) {
      return std::ranges::any_of(state.daughters, [&](int f) { return tree.body(f).spin == Spin::vector; });
    });
    REQUIRE(states.size() > 20);
    for (const Final& state : states) {
      const many_body::ThreeBodyDiagrams<double> diagrams(tree, state);
      for (int leg = 0; leg < 4; ++leg) {
        INFO(diagrams.leg(0).code << " " << diagrams.leg(1).code << " " << diagrams.leg(2).code << " "
                                  << diagrams.leg(3).code);
        if (diagrams.leg(leg).spin == Spin::vector) CHECK(ward_residual(diagrams, leg) < 1e-6);
      }
    }
  }
}

TEST_CASE("With pole masses, the emission of W and Z from a 100 TeV parent stays a correction") {
  const std::vector<std::pair<Sample, int>> parents{
      {example("thdm-ii", "thdm.slha", {{"HMIX.22", 3e9}, {"Q", 1e3}, {"MASS.25", 125}}), 37},
      {{model(kData + "cases/inverse-seesaw.toml"),
        read_slha(kData + "cases/sm-measured.slha"),
        {{"M", 1e5}, {"theta", 1e-4}}},
       9900012}};
  for (const auto& [sample, parent] : parents) {
    const PointResult result = sample.with({{"many_body", 2}}).compute({.parents = {parent}});
    REQUIRE(mass(result, parent) > 8e4);
    Quad two_body = 0;
    Quad emission = 0;
    for (const Channel& row : result.channels) two_body += row.lo;
    for (const OtherChannel& row : result.other_channels) {
      emission += has_boson(row) ? row.lo : 0;
      CHECK_FALSE(row.flags.has(ChannelStatus::unstable));
    }
    // The double logarithms: g^2 ln^2(M^2 / mW^2) / 16 pi^2 is 0.5.
    CHECK(emission > 0.1 * two_body);
    CHECK(emission < 2 * two_body);
  }
}

TEST_CASE("A three-body width does not depend on the order of the daughters") {
  for (const Sample& sample : {example("mssm-cpv", "mssm_cpv.slha"), example("coloron", "coloron.slha"),
                               Sample{model("mssm-udd"), read_slha(kData + "many_body/mssm-udd/udd/input.slha"), {}}}) {
    const Theory<double> theory = theory_at(sample);
    const TreeLevel<double> tree(theory, false);
    for (Final state : some_states(tree, 40, [](const Final&) { return true; })) {
      const auto first = three_body_width(tree, state, 1e-6);
      while (first && std::next_permutation(state.daughters.begin(), state.daughters.end())) {
        const auto other = three_body_width(tree, state, 1e-6).value();
        INFO(tree.body(state.parent).code
             << " -> " << tree.body(state.daughters[0]).code << " " << tree.body(state.daughters[1]).code << " "
             << tree.body(state.daughters[2]).code << ": " << first->width << " " << other.width << " "
             << first->chains);
        const double scale = magnitude(first->width) + first->chains;
        CHECK(magnitude(Quad(other.width - first->width)) <= (first->rel_error + other.rel_error + 1e-7) * scale);
      }
    }
  }
}

TEST_CASE("The error of a three-body quadrature is not underestimated") {
  int count = 0;
  int above_estimate = 0;
  double worst = 0;
  for (const Sample& sample : pmssm_points(6)) {
    const Theory<double> theory = theory_at(sample);
    const TreeLevel<double> tree(theory, false);
    for (const Final& state : some_states(tree, 1500, [](const Final&) { return true; })) {
      const auto usual = three_body_width(tree, state, 1e-6);
      const auto fine = three_body_width(tree, state, 1e-10);
      if (!usual || usual->rel_error > 1e-6) continue;
      const double error = magnitude(Quad(usual->width - fine->width)) / (magnitude(fine->width) + fine->chains);
      ++count;
      above_estimate += error > usual->rel_error + fine->rel_error ? 1 : 0;
      worst = std::max(worst, error);
    }
  }
  INFO(count << " channels, " << above_estimate << " above their estimate");
  CHECK(count > 5000);
  CHECK(above_estimate < count / 100);
  CHECK(worst < 1e-6);
}

TEST_CASE("A four-body width does not depend on the order of the daughters") {
  const Theory<double> theory =
      theory_at({model("mssm"), read_slha(kData + "many_body/mssm/stop_right/input.slha"), {{"MSL2.1.1", 2e5}}});
  const TreeLevel<double> tree(theory, false);
  const auto width = [&](const std::array<int, 4>& codes) {
    Final state{tree.field_with_code(1000006).value()};
    for (const int code : codes) state.daughters.push_back(tree.field_with_code(code).value());
    return static_cast<double>(four_body_width(tree, state, 0).value().width);
  };
  const double first = width({-11, 5, 12, 1000022});
  CHECK(std::abs(width({1000022, 12, -11, 5}) / first - 1) < 1e-4);
  CHECK(std::abs(width({12, 1000022, 5, -11}) / first - 1) < 1e-4);
}

TEST_CASE("No width depends on the phases of the fields") {
  // The phase of R turns the gauginos against the higgsinos, and another turns one right-handed quark and its squark.
  const auto turned = [](double r, double top) {
    Changes changes;
    const auto set = [&](const std::string& block, const std::string& entry, Complex<double> value, double phase) {
      changes[block + entry] = (value * std::polar(1.0, phase)).real();
      changes["IM" + block + entry] = (value * std::polar(1.0, phase)).imag();
    };
    set("MSOFT", ".1", {250, 90}, r);
    set("MSOFT", ".2", 330, r);
    set("MSOFT", ".3", {900, -300}, r);
    set("HMIX", ".1", {400, 120}, -r);
    set("YU", ".3.3", 0.87, top);
    set("AU", ".3.3", {-900, 500}, r);
    changes["tree_only"] = 1;
    changes["loop_masses"] = changes["u_factors"] = 0;
    return Sample{model("mssm"), read_slha(kData + "cases/equal_soft_masses.slha"), changes}.compute();
  };
  const PointResult plain = turned(0, 0);
  const PointResult other = turned(1.1, -2.3);
  REQUIRE(plain.other_channels.size() > 200);
  REQUIRE(plain.other_channels.size() == other.other_channels.size());
  for (std::size_t k = 0; k < plain.other_channels.size(); ++k) {
    const OtherChannel& row = plain.other_channels[k];
    REQUIRE(row.daughters == other.other_channels[k].daughters);
    CHECK(magnitude(Quad(row.lo - other.other_channels[k].lo)) < 1e-6 * magnitude(row.lo));
  }
}

TEST_CASE("On pMSSM points every unstable particle has a width, and the bound covers what is left out") {
  for (const Sample& sample : pmssm_points(12)) require_complete(sample);
}

TEST_CASE("The same on 200 points", "[.completeness]") {
  double worst = 0;
  for (const Sample& sample : pmssm_points(200)) worst = std::max(worst, require_complete(sample));
  WARN("the largest change is " << worst << " of its bound");
}

}  // namespace
}  // namespace decayscan::test
