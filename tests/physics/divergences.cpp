#include "physics/engine.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"
#include "two_body/check.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

/// Also requires that the channels `expected` are among those checked.
void require_finite(const Sample& sample, const std::vector<Codes>& expected, const Options& options = {}) {
  const CheckResult result = sample.check(options);
  INFO(sample.model.name() << " " << result.reason);
  REQUIRE(result.status == PointStatus::ok);
  REQUIRE(result.tolerance == 1e-20);
  for (const ChannelCheck& c : result.channels) {
    INFO(label(c) << ": UV " << c.uv << ", IR " << c.ir << ", Ward " << c.ward);
    CHECK(c.passed);
    CHECK(c.uv < 1e-20);
    CHECK(c.ir < 1e-20);
  }
  for (const Codes& codes : expected) {
    INFO(codes[0] << " -> " << codes[1] << " " << codes[2]);
    CHECK(std::ranges::any_of(result.channels, [&](const auto& c) {
      return Codes{c.parent, c.daughters[0], c.daughters[1]} == codes;
    }));
  }
}

/// Loops with other vertex diagrams.
class Replanned : public OneLoop<Quad> {
 public:
  using Planner = std::function<Plan<Quad>(const Theory<Quad>&, const Legs&)>;

  Replanned(const Integrals<Quad>& of_part, const Counterterms<Quad>* terms, Planner planner)
      : OneLoop(of_part, terms), planner_(std::move(planner)) {}

  [[nodiscard]] LoopAmplitude<Quad> vertex_correction(const Legs& legs) const override {
    return decayscan::vertex_correction(integrals(), legs, planner_(theory(), legs));
  }

 private:
  Planner planner_;
};

}  // namespace

TEST_CASE("Delta and the regulator mass cancel in the SM and the THDM") {
  require_finite(reference("sm/heavy400"), {{25, -24, 24}, {25, 22, 23}});
  require_finite(reference("sm/tab2_Q125").with(kCkm), {{6, 3, 24}, {6, 4, 25}, {6, 4, 23}, {5, 3, 22}, {25, -5, 3}});
  require_finite(reference("thdm-ii/heavyH"), {{35, 25, 25}, {35, 23, 36}});
  require_finite(reference("thdm-ii/heavyHp"), {{37, 23, 24}, {37, 22, 24}, {37, -15, 16}, {36, -24, 24}});
  require_finite(reference("thdm-ii/lightHp"), {{35, -37, 24}});
}

TEST_CASE("Delta and the regulator mass cancel in the MSSM") {
  require_finite(reference("mssm/bench1000"), {{1000021, 21, 1000022}, {1000037, 22, 1000024}});
  require_finite(flavoured_mssm(), {{1000002, 4, 1000022}, {1000021, -1000002, 4}, {1000003, -24, 1000002}},
                 {Precision::quad, 1e-6, {6, 25, 37, 1000002, 1000003, 1000021, 1000023}});
}

TEST_CASE("Delta and the regulator mass cancel with R-parity violation") {
  require_finite(reference("mssm-udd/bench1000_l323").with({{"T_udd.3.2.3", 300}, {"MSQ2.3.3", 4e6}}),
                 {{2000006, -2000001, -1000001}}, {Precision::quad, 1e-6, {1000002, 2000006}});
  const Sample all = {model("mssm-rpv"), light_neutrinos().input, light_neutrinos().changes};
  require_finite(all.with({{"RVLAMLLE.1.2.3", 0.05}, {"RVLAMLQD.3.3.3", 0.1}, {"RVTLQD.3.3.3", 40}}),
                 {{1000022, -24, -13}, {1000022, 16, 23}, {35, -15, 13}}, {Precision::quad, 1e-6, {35, 1000022}});
}

TEST_CASE("Delta cancels in a loop-induced decay to two degenerate states") {
  Options options{Precision::quad, 1e-6, {23}};
  options.channels = {{23, 12, 14}};
  require_finite(reference("mssm-brpv/bench1000_large"), {{23, 12, 14}}, options);
}

TEST_CASE("Delta and the regulator mass cancel for any gauge group and representation") {
  require_finite(exotic("two-u1.toml"), {{35, 32, 32}, {35, 23, 32}, {9900016, 16, 32}, {9900014, 22, 9900012}});
  require_finite(exotic("two-su2.toml"), {{45, -34, 24}, {45, -34, 34}, {37, 23, 34}, {37, 22, 34}});
  require_finite(exotic("triplet.toml"), {{38, 24, 24}, {37, 23, 24}, {38, -15, -13}});
  require_finite(exotic("colours.toml"), {{61, 6, 6},
                                          {42, -6, -5},
                                          {42, 6, 15},
                                          {82, 81, 81},
                                          {84, 81, 83},
                                          {84, 21, 83},
                                          {62, 61, 81},
                                          {64, -63, -63},
                                          {82, 21, 21}});
}

TEST_CASE("The check fails if one diagram has the wrong sign") {
  const Sample sample = reference("sm/heavy400");
  const Theory<Quad> theory = theory_of<Quad>(sample);
  const auto counterterms = Counterterms<Quad>::divergent(sample.model.compiled(), theory.spectrum());
  const Integrals<Quad> finite(theory, LoopPart::finite), uv(theory, LoopPart::uv), ir(theory, LoopPart::ir);
  const auto check = [&](const Codes& codes, const Replanned::Planner& planner) {
    return check_decay<Quad>(Replanned(finite, nullptr, planner), Replanned(uv, &counterterms, planner),
                             Replanned(ir, nullptr, planner), decay_of(theory, codes))
        .value();
  };
  const auto with_wrong_sign = [&](const Codes& codes, std::string_view lines, int particle, std::size_t line) {
    REQUIRE(check(codes, plan_vertex<Quad>).passed);
    const ChannelCheck result = check(codes, [&](const Theory<Quad>&, const Legs& legs) {
      Plan<Quad> plan = plan_vertex(theory, legs);
      const auto diagram = std::ranges::find_if(plan.diagrams, [&](const auto& d) {
        return d.generic->lines == lines && d.masses[line] == theory.field(field_of(theory, particle)).mass;
      });
      REQUIRE(diagram != plan.diagrams.end());
      diagram->factor[0] = -diagram->factor[0];
      return plan;
    });
    CHECK_FALSE(result.passed);
    return result;
  };
  const ChannelCheck z_exchange = with_wrong_sign({25, -6, 6}, "VFF", 23, 0);
  CHECK(z_exchange.uv > 1e-5);
  CHECK(z_exchange.ir < 1e-20);
  CHECK(with_wrong_sign({25, -24, 24}, "VVV", 22, 2).ir > 1e-5);
  CHECK(with_wrong_sign({25, 22, 22}, "UUU", 24, 0).ward > 1e-5);
}

TEST_CASE("Delta and the regulator mass cancel with heavy vectors and with CP violation") {
  const auto parents = [](std::vector<int> codes) { return Options{Precision::quad, 1e-6, std::move(codes)}; };
  for (const double corrected : {0, 1}) {
    const Changes masses{{"loop_masses", corrected}, {"u_factors", corrected}};
    require_finite(example("sm-b-l").with(masses).with({{"YN.2.2", 0.02}, {"IMYN.1.2", 0.01}, {"YN.1.1", 0.01}}),
                   {{32, -24, 24}, {32, 22, 23}, {32, 23, 25}, {32, 22, 25}}, parents({32, 9900012}));
    require_finite(example("left-right").with(masses), {{34, 23, 24}, {34, 22, 24}, {34, -5, 6}, {34, 25, 37}},
                   parents({34}));
    require_finite(example("coloron").with(masses), {{9000021, 21, 21}, {9000021, 36, 9000025}, {9000021, 21, 25}},
                   parents({9000021, 9000025}));
    require_finite(example("thdm-complex").with(masses), {{-37, -24, 25}, {36, 23, 25}, {36, 23, 23}});
  }
  require_finite(example("pati-salam"), {{42, -15, 5}, {42, 21, 9000002}}, parents({42}));
  require_finite(example("mssm-cpv"), {{-1000024, -24, 1000022}}, parents({35, -1000024}));
}

TEST_CASE("Delta cancels with scalar-vector mixing and with divergent counter-terms of the rotations") {
  const Sample sample = example("thdm-complex");
  require_finite(sample.with({{"scalar_vector_mixing", 1}}), {{37, -5, 6}});
  require_finite(sample.with({{"divergent_rotations", 1}, {"u_factors", 0}}).with(kCkm), {{37, -5, 6}});
}
