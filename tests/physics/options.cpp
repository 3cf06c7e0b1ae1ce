#include <set>

#include "support/catch.hpp"
#include "support/samples.hpp"
#include "support/scratch.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

double top_width(const std::string& scheme, double scale) {
  return nlo(reference("sm/tab1_s1_alphaMZ").with({{"Q", scale}}).compute({Precision::automatic, 1e-6, {6}, scheme}), 6,
             5, 24);
}

bool passes(const CheckResult& result) {
  return !result.channels.empty() && std::ranges::all_of(result.channels, &ChannelCheck::passed);
}

Sample sm_with(const std::string& text) {
  const Scratch scratch;
  return {load_model(scratch.write("own.toml", "name = \"own\"\nextends = \"sm\"\n" + text)),
          reference_input("sm/tab2_Q125"),
          {}};
}

}  // namespace

TEST_CASE("On-shell schemes make t -> W b independent of the scale") {
  for (const char* scheme : {"alpha0", "alphaMZ", "GF"}) {
    CHECK(top_width(scheme, 50) == Approx(top_width(scheme, 500)).epsilon(1e-11));
    CHECK(passes(reference("sm/heavy400").check({Precision::quad, 1e-6, {}, scheme})));
  }
  CHECK(top_width("MSbar", 50) != Approx(top_width("MSbar", 500)).epsilon(1e-2));
  CHECK_THROWS_WITH(top_width("alpha", 50), "the model has no scheme 'alpha', only MSbar, alpha0, alphaMZ, GF");
}

TEST_CASE("The electroweak correction to t -> W b in the G_F scheme is the known 1.7%") {
  const Channel c = channel(
      reference("sm/tab1_s1_alphaMZ").with({{"debug", 1}}).compute({Precision::automatic, 1e-6, {6}, "GF"}), 6, 5, 24);
  CHECK(c.details.electroweak / static_cast<double>(c.lo) == Approx(0.017).margin(0.001));
}

TEST_CASE("The check tells whether a model's own counter-terms are UV finite") {
  const std::string mass_shift =
      "(SigmaL(5,5,5) + SigmaR(5,5,5)) / 2 + (SigmaSL(5,5,5) + SigmaSR(5,5,5)) / (2 * mass(5))";
  const std::string vev_shift = "Pi(24,24,24) / (2 * mass(24)^2) - dg_F";
  const Options options{Precision::quad, 1e-6, {25}, "own"};
  CHECK_FALSE(passes(sm_with("[schemes]\nown = { \"Yd[3,3]\" = \"Yd[3,3] * (" + mass_shift + ")\" }").check(options)));
  CHECK(passes(sm_with("[schemes]\nown = { \"Yd[3,3]\" = \"Yd[3,3] * (" + mass_shift + " - (" + vev_shift + "))\" }")
                   .check(options)));
  CHECK(sm_with("[schemes]\nown = { g2 = \"Pi(24,24,24)^2\" }").compute(options).status == PointStatus::bad_parameter);
  CHECK_THROWS_AS(sm_with("[schemes]\nown = { g2 = \"Pi(24,6,24)\" }").compute(options), InputError);
}

TEST_CASE("Divergences cancel under every combination of U-factors, loop masses and counter-terms") {
  for (int combination = 0; combination < 16; ++combination) {
    const Changes options{
        {"u_factors", combination % 4}, {"loop_masses", combination / 4 % 2}, {"counterterms", combination / 8}};
    INFO(combination);
    CHECK(passes(reference("thdm-ii/heavyH_loopmass_U1").with(options).check()));
  }
  // The decay of the fifth slepton to chargino and neutrino is open only with loop masses.
  const CheckResult mssm = reference("mssm/bench1000_loopmass_U1")
                               .with({{"counterterms", 1}})
                               .check({Precision::quad, 1e-6, {37, 1000025, 2000011, 2000006}});
  CHECK(passes(mssm));
}

TEST_CASE("No width depends on Delta or the regulator mass") {
  const Sample sample = reference("thdm-ii/heavyH_loopmass_U1");
  const PointResult expected = sample.compute();
  const PointResult changed = sample.with({{"uv_delta", 1000}, {"regulator_mass", 3}}).compute();
  const PointResult poles = sample.with({{"DECAYOPTIONS.1101", 1}, {"DECAYOPTIONS.1102", 1000}}).compute();
  for (const Channel& c : expected.channels) {
    CHECK(nlo(changed, c.parent, c.daughters[0], c.daughters[1]) ==
          Approx(static_cast<double>(c.nlo)).epsilon(1e-7).margin(0));
    if (c.lo > 0)
      CHECK(nlo(poles, c.parent, c.daughters[0], c.daughters[1]) ==
            Approx(static_cast<double>(c.lo)).epsilon(1e-7).margin(0));
  }
}

TEST_CASE("The debug option splits a correction by origin and by coupling") {
  const Sample sample = reference("sm/heavy400");
  const Channel c = channel(sample.with({{"debug", 1}}).compute(), 6, 5, 24);
  // SPheno's parts at this point.
  CHECK(c.details.vertex == Approx(-13.35962525917).epsilon(1e-8));
  CHECK(c.details.wave == Approx(3.882346010403).epsilon(1e-8));
  CHECK(c.details.real_photon == Approx(0.1265798405912).epsilon(1e-8));
  CHECK(c.details.real_gluon == Approx(9.278043139998).epsilon(1e-8));
  CHECK(c.details.qcd ==
        Approx(static_cast<double>(c.nlo) - nlo(sample.with({{"g3", 0}}).compute(), 6, 5, 24)).epsilon(1e-9));
  CHECK(c.details.qcd + c.details.electroweak == Approx(static_cast<double>(c.nlo - c.lo)).epsilon(1e-12));
}

TEST_CASE("Switches select parents and orders") {
  const Sample sample = reference("mssm/bench1000");
  const Options options{Precision::automatic, 1e-6, {25, 1000021}};
  const auto parents = [&](const Changes& changes) {
    std::set<int> result;
    for (const Channel& c : sample.with(changes).compute(options).channels) result.insert(c.parent);
    return result;
  };
  CHECK(parents({{"DECAYOPTIONS.1008", 0}}) == std::set{25});
  CHECK(parents({{"decays.h", 0}}) == std::set{1000021});
  const PointResult tree = sample.with({{"tree_only", 1}}).compute(options);
  CHECK(std::ranges::all_of(tree.channels, [](const Channel& c) { return c.lo > 0 && c.nlo == c.lo; }));
  CHECK(sample.with({{"loop_induced_only", 1}}).compute(options).channels.size() == 6);
  CHECK(top_width("MSbar", 90) == nlo(reference("sm/tab1_s1_alphaMZ").with({{"loop_scale", 90}}).compute(), 6, 5, 24));
}

TEST_CASE("An invalid option is an error") {
  Sample sample = reference("sm/heavy400");
  CHECK(sample.with({{"u_factors", 4}}).compute().reason ==
        "DECAYOPTIONS.1114 (u_factors) is 4, but must be an integer from 0 to 3");
  CHECK(sample.with({{"MASS.25", 125}}).compute().reason == "setting MASS.25 has no effect while loop_masses is 0");
  CHECK_THROWS_AS(sample.with({{"DECAYOPTIONS.1300", 1}}).compute(), InputError);
  sample.input.entries["DECAYOPTIONS.1115"] = {0.5, "0.5", {}, {"in.slha", 7}};
  CHECK_THROWS_WITH(sample.compute(), "in.slha:7: DECAYOPTIONS.1115 (loop_masses) is 0.5, but must be 0 or 1");
}

TEST_CASE("Running the parameters cancels the scale dependence at one loop") {
  const auto band = [](const Sample& sample, const Options& options, int parent, int first, int second) {
    const Channel c = channel(sample.with({{"scale_band", 1}}).compute(options), parent, first, second);
    return (c.details.nlo_double_scale - c.details.nlo_half_scale) / static_cast<double>(c.nlo);
  };
  const Sample sm = reference("sm/tab2_Q125");
  // At LO it is 4 ln(2) times the running of the squared coupling: -4 alpha_s / pi for a light quark's mass.
  const double tree =
      band(sm.with({{"tree_only", 1}}), {}, 25, -1, 1) - band(sm.with({{"tree_only", 1}, {"g3", 0}}), {}, 25, -1, 1);
  CHECK(tree == Approx(-4 * 0.1133 / pi<double>() * 2 * std::log(2.0)).epsilon(0.08));

  // With the whole mixing of the legs only two-loop terms are left, which fade as the couplings weaken at fixed masses.
  const auto left_over = [&](double strength, const std::array<int, 3>& codes) {
    Sample mssm = reference("mssm/mixing");
    for (const char* key :
         {"GAUGE.1", "GAUGE.2", "GAUGE.3", "YU.3.3", "YD.3.3", "YE.3.3", "TU.3.3", "TD.3.3", "TE.3.3"})
      mssm.changes[key] = mssm.input.entries.at(key).value.value() * strength;
    for (const char* key : {"HMIX.102", "HMIX.103"})
      mssm.changes[key] = mssm.input.entries.at(key).value.value() / strength;
    const auto [parent, first, second] = codes;
    const Options options{Precision::automatic, 1e-6, {parent}};
    const Sample whole = mssm.with({{"loop_masses", 1}, {"divergent_rotations", 1}, {"scalar_vector_mixing", 1}});
    return band(whole, options, parent, first, second) /
           band(mssm.with({{"tree_only", 1}}), options, parent, first, second);
  };
  for (const std::array<int, 3>& codes :
       {std::array{2000006, 5, 1000024}, {37, -1000001, 1000002}, {1000035, 1000022, 25}}) {
    CAPTURE(codes);
    CHECK(std::abs(left_over(0.01, codes)) < 0.005);
  }
}
