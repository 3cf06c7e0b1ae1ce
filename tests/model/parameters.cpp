// From an input and settings to the parameters of a point.
#include <cmath>

#include "decayscan/formula.hpp"
#include "model/compare.hpp"
#include "point/point_map.hpp"
#include "support/scratch.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

const std::string kMeasured =
    "Block SMINPUTS\n 1 127.9\n 2 1.16637e-5\n 3 0.118\n 4 91.1876\n 5 4.18\n 6 172.5\n 7 1.777\n";

const std::string kRunning = R"(Block GAUGE Q= 900
 1 0.36
 2 0.64
 3 1.06
Block YU Q= 900
 3 3 0.875
Block YD Q= 900
 3 3 0.125
Block YE Q= 900
 3 3 0.1
)";

/// SLHA1's forms. The smuons are the lightest sleptons.
const std::string kSoft = R"(Block MSOFT
 1 300
 2 600
 3 2000
 31 500
 32 450
 33 700
 34 400
 35 350
 36 600
 41 1100
 42 1200
 43 1600
 44 1000
 45 1050
 46 900
 47 1300
 48 1400
 49 1500
Block AU
 3 3 800
Block HMIX
 1 500
)";

const std::string kHiggs = " 2 2.4\n 3 247\n 4 1.69e6\n";
/// The same in SLHA2's and SARAH's forms.
const std::string kVevs = " 101 6e5\n 102 95\n 103 228\n";

Sample sample(const std::string& model_name, const std::string& slha, const Changes& changes = {}) {
  return {model(model_name), parse_slha(slha, "in.slha"), changes};
}

Sample slha1(const Changes& changes = {}) { return sample("mssm", kRunning + kSoft + kHiggs, changes); }

/// Every parameter twice, in both forms.
Sample redundant(const Changes& changes) {
  return sample("mssm", kRunning + kSoft + kHiggs + kVevs + "Block TU\n 3 3 700\nBlock MSQ2\n 3 3 2.56e6\n", changes);
}

Sample without(Sample s, const std::string& address) {
  REQUIRE(s.input.entries.erase(address) == 1);
  return s;
}

template <Real T = double>
Point<T> point(const Sample& s) {
  return PointMap(s.model.compiled(), s.input, s.settings()).evaluate<T>(s.values());
}

std::complex<double> complex_value(const Sample& s, const std::string& key) {
  return point(s).parameters[s.model.compiled().parameters.find_key(key).value().element];
}

double value(const Sample& s, const std::string& key) { return complex_value(s, key).real(); }

bool has_note(const Sample& s, const std::string& part) {
  const auto notes = Calculator(s.model, s.input, s.settings()).notes(s.values());
  return std::ranges::any_of(notes, [&](const std::string& note) { return note.find(part) != std::string::npos; });
}

double formula(const std::string& text) { return Formula(text, {"card", 7})({}); }

Approx near(double x, double tolerance = 1e-14) { return Approx(x).epsilon(tolerance).scale(0); }

}  // namespace

TEST_CASE("Formulas follow the rules of arithmetic") {
  CHECK(formula("1 + 2 * 3 - 8 / 4 / 2") == 6);
  CHECK(formula("-2^2") == -4);
  CHECK(formula("2^3**2") == 512);
  CHECK(formula("2^-1 * 1.5D+1 - .5e0") == 7);
  CHECK(formula("max(1, min(3, 2)) + abs(-3) + log10(100) + sqrt(16)") == 11);
  CHECK(formula("sin(pi / 6) + cos(acos(0.25)) + tan(atan(2)) + log(exp(3))") == near(5.75));
  CHECK(formula("(3 + 4 * I) * conj(3 + 4 * I)") == 25);
  for (const std::string text : {"sqrt(-1)", "I", "max(log(-1), 1)", "(-8)^0.5"}) CHECK(std::isnan(formula(text)));

  const Formula f("MSOFT.3 / m - m", {});
  CHECK(f.variables() == std::vector<std::string>{"MSOFT.3", "m"});
  CHECK(f(std::vector{12.0, 2.0}) == 4);

  CHECK_ERROR(formula("2 m"), "card:7: formula '2 m': expected an operator at 'm'");
  CHECK_ERROR(formula(""), "expected a number, a name or '(' at the end");
  CHECK_ERROR(formula("min(1)"), "'min' takes two arguments");
  CHECK_ERROR(formula("1e999"), "out of range");
  CHECK_ERROR(formula("TU[3,3]"), "with dots");
}

TEST_CASE("SLHA1 and SLHA2 forms give the same point") {
  Sample slha2 = sample("mssm", kRunning + kSoft + kVevs + "Block TU\n 3 3 700\nBlock MSQ2\n 3 3 2.56e6\n");
  slha2 = without(without(slha2, "AU.3.3"), "MSOFT.43");
  const auto first = point(slha1()).parameters;
  const auto second = point(slha2).parameters;
  for (std::size_t k = 0; k < first.size(); ++k) CHECK(std::abs(first[k] - second[k]) <= 1e-15 * std::abs(first[k]));
  CHECK(value(slha1(), "vd") == near(95));
  CHECK(value(slha1(), "TuV.3.3") == 700);
  CHECK(value(slha1({{"MSOFT.43", -100}}), "mQ2.3.3") == -1e4);
}

TEST_CASE("A setting is never shadowed by a redundant entry") {
  const Sample tilted = redundant({{"HMIX.2", 0.75}});
  CHECK(value(tilted, "vd") == near(247 * 0.8));
  CHECK(value(tilted, "vu") == near(247 * 0.6));
  CHECK(value(tilted, "Bmu") == near(1.69e6 * 0.48));
  // Without HMIX 3 and 4, v and mA still keep their values.
  const Sample bare = sample("mssm", kRunning + kSoft + kVevs, {{"tan_beta", 0.75}});
  CHECK(value(bare, "vu") == near(247 * 0.6));
  CHECK(value(bare, "Bmu") == near(1.69e6 * 0.48));
  CHECK(value(redundant({{"HMIX.103", 200}}), "vu") == 200);
  CHECK(value(redundant({{"HMIX.4", 0.845e6}}), "Bmu") == near(3e5));
  CHECK(value(redundant({{"AU.3.3", 80}}), "TuV.3.3") == 70);
  CHECK(value(redundant({{"TU.3.3", 80}}), "TuV.3.3") == 80);
  CHECK(value(redundant({{"MSOFT.43", 30}}), "mQ2.3.3") == 900);
  CHECK(value(redundant({{"msq2.3.3", 30}}), "mQ2.3.3") == 30);
  CHECK(complex_value(slha1({{"MSQ2.3.2", 5}, {"IMMSQ2.3.2", 7}}), "mQ2.2.3") == std::complex<double>(5, -7));
}

TEST_CASE("A point has the measured constants, with or without SMINPUTS") {
  const MeasuredConstants plain = point(slha1()).constants;
  CHECK(plain.fermi_constant == 1.1663788e-5);
  CHECK(plain.alpha_s == 0.118);
  CHECK(plain.widths.at(23) == Approx(2.4955));
  CHECK(plain.widths.at(24) == Approx(2.085).epsilon(0.01));
  CHECK(point(slha1({{"SMINPUTS.3", 0.12}})).constants.alpha_s == 0.12);
  CHECK(point(slha1({{"G_F", 2 * 1.1663788e-5}})).constants.widths.at(23) == Approx(2 * 2.4955));
  CHECK(point(slha1({{"MASS.23", 2 * 91.1876}})).constants.widths.at(23) == Approx(8 * 2.4955));
  CHECK(point(slha1({{"Gamma_W", 3}})).constants.widths.at(24) == 3);
  CHECK_ERROR(point(slha1({{"Gamma_W", 0}})), "Gamma_W must be positive");
  CHECK_ERROR(point(slha1({{"Gamma_W", 3}, {"many_body", 0}})), "Gamma_W has no effect while many_body is 0");
  CHECK_ERROR(point(slha1({{"Gamma_W", 3}, {"measured_currents", 0}})), "no effect while measured_currents is 0");
}

TEST_CASE("The gravitino's mass outlasts settings, and block MASS outlasts those of the widths") {
  const auto options = [](const Changes& changes) {
    const Sample s = sample("mssm", kRunning + kSoft + kHiggs + "Block MASS\n 1000021 900\n 1000039 1e-9\n", changes);
    return PointMap(s.model.compiled(), s.input, s.settings()).options(s.values());
  };
  CHECK(options({{"mu", 300}}).gravitino_mass == 1e-9);
  CHECK(options({{"MASS.1000039", 2}, {"loop_masses", 0}}).gravitino_mass == 2);
  CHECK(!options({{"MASS.1000039", 0}}).gravitino_mass);
  CHECK(!options({{"defaults", 0.1}}).gravitino_mass);
  CHECK_ERROR(options({{"MASS.1000039", 2}, {"many_body", 0}}), "MASS.1000039 has no effect");
  CHECK(options({{"Gamma_Z", 2}, {"MASS.1000039", 2}}).pole_masses.at(1000021) == 900);
  CHECK(!options({{"mu", 300}}).pole_masses.contains(1000021));
}

TEST_CASE("A setting that cannot take effect is an error") {
  CHECK_ERROR(point(redundant({{"AU.3.3", 1}, {"TU.3.3", 2}})), "setting AU.3.3 has no effect");
  CHECK_ERROR(point(redundant({{"HMIX.2", 3}, {"vd", 100}, {"vu", 200}})), "setting HMIX.2 has no effect");
  CHECK_ERROR(point(redundant({{"HMIX.2", 3}, {"vd", 100}})), "HMIX.2 = 3 contradicts the other parameters");
  CHECK_ERROR(point(slha1({{"ckm_A", 0.8}})), "setting ckm_A has no effect");
  CHECK_ERROR(point(slha1({{"mHd2", 1}})), "the tadpole equations fix it");
  CHECK_ERROR(point(slha1({{"mu", 1}, {"HMIX.1", 2}})), "set the same number");
  CHECK_ERROR(point(slha1({{"MSQ2.2.3", 1}, {"MSQ2.3.2", 2}})), "set the same number");
  CHECK_ERROR(point(slha1({{"tanbeta", 1}})), "did you mean 'tan_beta'?");
}

TEST_CASE("An input that does not define a point is refused") {
  const std::string all = kRunning + kSoft + kHiggs;
  CHECK_ERROR(point(without(slha1(), "MSOFT.3")), "in.slha: missing parameter MSOFT.3 = M3 (gluino mass)");
  CHECK_ERROR(point(without(slha1(), "GAUGE.3")),
              "missing parameter GAUGE.3 = g3 (strong coupling), or else SMINPUTS.3");
  CHECK_ERROR(point(without(slha1(), "HMIX.2")), "or else HMIX.2 = tan_beta");
  CHECK_ERROR(point(without(reference("sm/heavy400"), "HMIX.3")), "missing parameter HMIX.3 = v");
  CHECK_ERROR(point(without(slha1(), "YU.3.3")), "missing parameter YU.3.3 = Yu.3.3");
  CHECK_ERROR(point(sample("mssm", "Block TU\n 3 3 NaN\n" + all)), "in.slha:2: TU.3.3 is not a finite number");
  CHECK(value(sample("mssm", "Block ALPHA\n NaN\n" + all), "mu") == 500);
  CHECK_ERROR(point(sample("mssm", "Block TU Q= 500\n 3 3 1\n" + all)), "in.slha:2: TU.3.3 is given at Q = 500");
  CHECK_ERROR(point(sample("mssm", "Block MSQ2\n 1 2 1\n 2 1 2\n" + all)), "does not fit a hermitian mQ2");
  CHECK_ERROR(point(sample("mssm", "Block IMHMIX\n 3 1\n" + all)), "in.slha:2: IMHMIX.3 is not zero");
  CHECK_ERROR(point(sample("mssm", "Block MODSEL\n 3 1\n" + all)), "in.slha:2: MODSEL.3");
  CHECK_ERROR(point(sample("nmssm", "Block NMSSMRUN\n 8 100\n")), "in.slha:2: NMSSMRUN.8");
  CHECK_ERROR(point(sample("nmssm", "Block TREENMSSMRUN\n 10 100\n")), "nmssm-sarah");
  Sample no_scale = slha1();
  for (auto& [address, entry] : no_scale.input.entries) entry.scale.reset();
  CHECK_ERROR(point(no_scale), "missing renormalisation scale");
  CHECK(point(no_scale.with({{"Q", 700}})).scale == 700);
}

TEST_CASE("A bad point gets a status and a reason") {
  const auto fails = [](const Sample& s, PointStatus status, const std::string& reason) {
    const PointResult result = s.compute(only({6}));
    INFO(result.reason);
    CHECK(result.status == status);
    CHECK(result.reason.find(reason) != std::string::npos);
    CHECK(result.channels.empty());
  };
  fails(slha1({{"MSU2.3.3", -1e6}}), PointStatus::tachyon, "1000006");
  fails(reference("sm/heavy400").with({{"v", 0}}), PointStatus::no_symmetry_breaking, "mu2");
  fails(slha1({{"mu", std::nan("")}}), PointStatus::bad_parameter, "mu is not a finite number");
  fails(slha1({{"mu", 1e200}}), PointStatus::bad_parameter, "mu is too large");
  fails(slha1({{"Q", -1}}), PointStatus::bad_parameter, "Q must be positive");

  const auto extended = [](const std::string& body) {
    ModelTexts texts = read_model_texts("sm");
    texts.insert(texts.begin(), {"new.toml", "name = 'new'\nextends = 'sm'\n" + body});
    return Sample{parse_model(texts), reference_input("sm/heavy400"), {}};
  };
  const std::string singlet = "[scalars]\nS = { real = true }\n[particles]\nS = { scalars = 'S', pdg = 35 }\n";
  fails(extended(singlet + "[potential]\nt = 'S^2 + S * conj(H[a]) * H[a]'"), PointStatus::no_tadpole_solution, "in S");
  fails(extended(singlet + "[potential]\nt = 'S^2 + S * (conj(H[a]) * H[a] - v^2 / 2)'"),
        PointStatus::unexpected_spectrum, "'h' mixes with 'S'");
}

TEST_CASE("Sfermion codes go by flavour in SLHA1 and by mass with flavour violation") {
  const PointResult by_flavour = slha1(kTreeMasses).compute(only({6}));
  const PointResult by_mass = slha1(kTreeMasses).with({{"MODSEL.6", 3}}).compute(only({6}));
  CHECK(mass(by_flavour, 2000013) == near(350, 0.02));
  CHECK(mass(by_flavour, 1000011) == near(500, 0.02));
  CHECK(mass(by_flavour, 1000006) == near(900, 0.02));
  CHECK(mass(by_flavour, 2000006) == near(1600, 0.02));
  CHECK(mass(by_mass, 1000011) == mass(by_flavour, 2000013));
  CHECK(mass(by_mass, 1000002) == mass(by_flavour, 1000006));
}

TEST_CASE("QCD running agrees with CRunDec") {
  // CRunDec 3.1 (Herren and Steinhauser, arXiv:1703.03751) at four loops, with each threshold at the quark's mass:
  // AsmMSrunexact, which solves the coupled equations without expanding the solution.
  const std::vector<std::array<double, 3>> rows{
      {1, 0.476548228, 2.294622754},     {1.27, 0.387513760, 2.017359377}, {2, 0.301495672, 1.731465078},
      {4.18, 0.224616066, 1.459874406},  {10, 0.178230731, 1.269986320},   {125, 0.112635781, 0.973970203},
      {172.5, 0.107703574, 0.949087239}, {1e3, 0.088505215, 0.840926028},  {1e4, 0.071817758, 0.740623353}};
  const Formula alpha_s("alpha_s(mu, 0.118, 91.1876, 1.27, 4.18, 172.5)", {});
  const Formula mass_factor("qcd_mass(mu, 0.118, 91.1876, 1.27, 4.18, 172.5)", {});
  for (const auto& row : rows) {
    INFO("at " << row[0]);
    CHECK(alpha_s(row) == near(row[1], 1e-6));
    CHECK(mass_factor(row) == near(row[2], 1e-6));
  }
  for (const double scale : {0.3, 0.0, -1.0}) CHECK(std::isnan(alpha_s(std::vector{scale})));
  CHECK(std::isnan(formula("alpha_s(10, 0.118, 91, 5, 4, 172)")));

  const Sample sm = sample("sm", kMeasured + "Block MASS\n 25 125\n");
  CHECK(value(sm, "YuV.3.3") * value(sm, "v") / std::sqrt(2) == near(161.9981487, 1e-6));
}

TEST_CASE("What an input lacks comes from SMINPUTS, with a note") {
  CHECK(has_note(slha1(),
                 "YU.1.1, YU.2.2, YD.1.1, YD.2.2, YE.1.1, YE.2.2: these Yukawa couplings come from the SM masses"));
  CHECK(has_note(slha1(), "SMINPUTS.13"));
  CHECK(value(slha1({{"SMINPUTS.13", 0.1}}), "Ye.2.2") == near(std::sqrt(2) * 0.1 / 95));

  const Sample sm = sample("sm", kMeasured + "Block MASS\n 25 125\n");
  CHECK(point(sm).scale == 172.5);
  for (const std::string part : {"no Q", "GAUGE.1, GAUGE.2, GAUGE.3", "HMIX.3", "SM.2", "YU.3.3", "MASS.24"})
    CHECK(has_note(sm, part));
  CHECK(value(sm, "v") == near(246.22, 1e-5));
  const Sample high = sm.with({{"Q", 1000}});
  CHECK(value(high, "g3") == near(std::sqrt(4 * pi<double>() * 0.088505215), 1e-6));
  CHECK(value(high, "Yd.3.3") * value(high, "v") / std::sqrt(2) == near(4.18 * 0.840926028 / 1.459874406, 1e-6));
  // At mZ the charge is the input's, and from there 1 / e^2 runs with the SM's coefficient of 11 / 3.
  const auto inverse_alpha = [](const Sample& s) {
    return 4 * pi<double>() * (std::pow(value(s, "g1"), -2) + std::pow(value(s, "g2"), -2));
  };
  CHECK(inverse_alpha(high) == near(127.9 - 11 / (6 * pi<double>()) * std::log(1000 / 91.1876)));
  CHECK(value(sm.with({{"SMINPUTS.3", 0.12}, {"Q", 91.1876}}), "g3") == near(std::sqrt(4 * pi<double>() * 0.12)));

  const auto in_double = point(high).parameters;
  const auto in_quad = point<Quad>(high).parameters;
  for (std::size_t k = 0; k < in_double.size(); ++k)
    CHECK(static_cast<double>(in_quad[k].real()) == near(in_double[k].real(), 2e-15));
}

TEST_CASE("The MSSM needs only SMINPUTS and its own parameters") {
  const Sample mssm = sample("mssm", kMeasured + kSoft + " 2 2.4\nBlock MASS\n 36 1300\n");
  CHECK(point(mssm).scale == near(1200));
  CHECK(value(mssm, "Bmu") == near(6e5));
  CHECK(has_note(mssm, "HMIX.4"));
  CHECK(value(mssm.with({{"MASS.36", 650}}), "Bmu") == near(1.5e5));
  CHECK(point(mssm.with({{"MSOFT.46", 400}})).scale == near(800));
  const double msbar = 0.088505215;
  CHECK(4 * pi<double>() / std::pow(value(mssm.with({{"Q", 1000}}), "g3"), 2) ==
        near(1 / msbar - 1 / (4 * pi<double>()), 1e-4));
  // A pole mass never displaces a running parameter.
  CHECK(value(sample("mssm", kRunning + kSoft + " 2 2.4\n 3 247\n 101 5e5\n", {{"MASS.36", 650}}), "Bmu") == 5e5);
}

TEST_CASE("Option 1116 reproduces the measured masses at tree level") {
  Sample base = redundant(kTreeMasses);
  base.input.entries.merge(parse_slha(kMeasured + "Block MASS\n 24 80.4\n", "in.slha").entries);
  const auto at = [&](double level) { return base.with({{"DECAYOPTIONS.1116", level}}); };
  CHECK(point(at(0)).parameters == point(base).parameters);
  CHECK_FALSE(has_note(at(0), "1116"));
  CHECK(has_note(at(1), "DECAYOPTIONS.1116 sets g1, g2, v from measured values"));

  const PointResult bosons = at(1).compute(only({6}));
  CHECK(mass(bosons, 23) == near(91.1876));
  CHECK(mass(bosons, 24) == near(80.4));
  CHECK(std::pow(value(at(1), "g1"), -2) + std::pow(value(at(1), "g2"), -2) == near(127.9 / (4 * pi<double>())));
  CHECK(value(at(1), "vu") / value(at(1), "vd") == near(2.4));
  CHECK(value(at(1), "YuV.3.3") == 0.875);
  CHECK(value(at(1).with({{"g2", 0.5}}), "g2") == 0.5);

  const PointResult all = at(2).compute(only({6}));
  for (const auto& [pdg, expected] : std::map<int, double>{{24, 80.4}, {6, 172.5}, {5, 4.18}, {15, 1.777}, {4, 1.27}}) {
    CHECK(mass(all, pdg) == near(expected));
  }
  CHECK(mass(at(2).with({{"m_t", 170}}).compute(only({6})), 6) == near(170));
  CHECK(at(0).with({{"m_t", 170}}).compute(only({6})).reason.find("has no effect") != std::string::npos);

  // The paper's Table 1 has mW = 80.35 GeV from these inputs; it comes from a full one-loop calculation there.
  const Sample from_fermi =
      sample("sm", kMeasured + "Block MASS\n 25 125\nBlock DECAYOPTIONS\n 1116 1\n", {{"m_t", 173.3}});
  CHECK(value(from_fermi, "g2") * value(from_fermi, "v") / 2 == near(80.35, 5e-4));

  const Sample no_rules{model("two-su2.toml"), parse_slha("Block DECAYOPTIONS\n 1116 1\n", "in.slha"), {{"Q", 500}}};
  CHECK_ERROR(point(no_rules), "DECAYOPTIONS.1116 = 1 has no effect");
}
