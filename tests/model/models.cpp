// The built-in models, those of the tutorial, and what the way of writing a model must not change.
#include <cmath>
#include <sstream>

#include "decayscan/io/text.hpp"
#include "model/compare.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

void require_finite(const Sample& sample, const std::vector<int>& parents) {
  const CheckResult result = sample.check({Precision::quad, 1e-6, parents});
  INFO(sample.model.name() << " " << result.reason);
  for (const int parent : parents) CHECK(std::ranges::count(result.channels, parent, &ChannelCheck::parent) > 0);
  for (const ChannelCheck& c : result.channels) {
    INFO(label(c) << ": UV " << c.uv << ", IR " << c.ir << ", Ward " << c.ward);
    CHECK(c.passed);
  }
}

Model extension(const std::string& text) {
  ModelTexts texts = read_model_texts("sm");
  texts.insert(texts.begin(), {"new.toml", text});
  return parse_model(texts);
}

/// The built-in model with the first occurrence of each text replaced, in its own file.
Model rewritten(const std::string& name, const std::vector<std::array<std::string, 2>>& edits) {
  ModelTexts texts = read_model_texts(name);
  for (const auto& edit : edits) {
    const auto file =
        std::ranges::find_if(texts, [&](const ModelText& t) { return t.text.find(edit[0]) != std::string::npos; });
    REQUIRE(file != texts.end());
    file->text.replace(file->text.find(edit[0]), edit[0].size(), edit[1]);
  }
  return parse_model(texts);
}

/// The texts of the tutorial's code blocks in one language.
std::vector<std::string> tutorial_blocks(const std::string& language) {
  std::istringstream page(read_text_file(DECAYSCAN_SOURCE_DIR "/docs/tutorial.md").text);
  std::vector<std::string> blocks;
  for (std::string line; std::getline(page, line);) {
    if (line != "```" + language) continue;
    blocks.emplace_back();
    while (std::getline(page, line) && line != "```") blocks.back() += line + "\n";
  }
  return blocks;
}

}  // namespace

TEST_CASE("The divergences cancel in the built-in models, at their example points") {
  require_finite(example("sm", "sm"), {6, 25});
  require_finite(example("sm-singlet", "sm_singlet"), {6, 25, 35});
  require_finite(example("sm-leptoquark", "sm_leptoquark"), {6, 25, 42});
  require_finite(example("inert-doublet", "inert_doublet"), {25, 36, 37});
  for (const std::string type : {"i", "ii", "x", "y"}) require_finite(example("thdm-" + type, "thdm"), {35, 36, 37});
  require_finite(example("nmssm", "nmssm"), {45, 46, 1000045});
}

TEST_CASE("The THDM types differ by tan beta in the couplings of A") {
  const auto widths = [](const std::string& type) {
    return example("thdm-" + type, "thdm").with(kTreeMasses).compute(only({36}));
  };
  const PointResult first = widths("i");
  const std::map<std::string, std::array<double, 2>> enhanced{{"ii", {81, 81}}, {"x", {1, 81}}, {"y", {81, 1}}};
  for (const auto& [type, factors] : enhanced) {
    const PointResult other = widths(type);
    CHECK(lo(other, 36, -6, 6) / lo(first, 36, -6, 6) == Approx(1).epsilon(1e-12));
    CHECK(lo(other, 36, -5, 5) / lo(first, 36, -5, 5) == Approx(factors[0]).epsilon(1e-12));
    CHECK(lo(other, 36, -15, 15) / lo(first, 36, -15, 15) == Approx(factors[1]).epsilon(1e-12));
  }
}

TEST_CASE("The singlet and the leptoquark have the masses and widths of their Lagrangians") {
  const Changes fixed{{"v", 250}};
  const PointResult singlet = example("sm-singlet", "sm_singlet").with(kTreeMasses).with(fixed).compute(only({35}));
  const double doublet_entry = 0.27 * 250 * 250;
  const double singlet_entry = 2 * 0.2 * 700 * 700;
  const double splitting = std::hypot(singlet_entry - doublet_entry, 2 * 0.11 * 250 * 700);
  CHECK(mass(singlet, 35) == Approx(std::sqrt((doublet_entry + singlet_entry + splitting) / 2)).epsilon(1e-13));

  const PointResult s1 = example("sm-leptoquark", "sm_leptoquark").with(kTreeMasses).with(fixed).compute(only({42}));
  const double m = std::sqrt(2.25e6 + 0.1 * 250 * 250 / 2);
  CHECK(mass(s1, 42) == Approx(m).epsilon(1e-13));
  // Up to the squares of the daughters' masses.
  CHECK(lo(s1, 42, 5, 16) == Approx(0.5 * 0.5 * m / (16 * pi<double>())).epsilon(1e-5));
  CHECK(lo(s1, 42, 4, 15) == Approx(0.2 * 0.2 * m / (16 * pi<double>())).epsilon(1e-5));
}

TEST_CASE("The NMSSM reads the same point from SLHA2's entries, from SARAH's and from mA") {
  const Sample slha2 = reference("nmssm/largelambda");
  const PointResult expected = slha2.compute(only({45}));
  const Sample sarah{
      model("nmssm-sarah"),
      slha2.input,
      {{"NMSSMRUN.3", 0.6 * 1050}, {"NMSSMRUN.4", 0.25 * -180}, {"NMSSMRUN.5", std::sqrt(2) * 420 / 0.6}}};
  require_same_widths(expected, sarah.compute(only({45})), 1e-12);
  Sample effective = slha2;
  for (const std::string address : {"NMSSMRUN.3", "NMSSMRUN.5", "HMIX.101"}) effective.input.entries.erase(address);
  require_same_widths(expected, effective.compute(only({45})), 1e-12);
}

TEST_CASE("The tutorial's models run") {
  std::vector<std::string> texts;
  for (const std::string& block : tutorial_blocks("toml")) {
    if (block.starts_with("name =")) texts.emplace_back();
    texts.back() += block;
  }
  REQUIRE(texts.size() == 3);
  const Input input = parse_slha(tutorial_blocks("slha").at(0), "top-partner.slha");
  const Sample partner{extension(texts[0]), input, {}};
  require_finite(partner, {8, 35});
  require_finite({extension(texts[1]), input, {}}, {35, 53});
  require_finite({extension(texts[2]), input, {}}, {17, 18, 9000006, 9000007});

  // The equivalence theorem, up to the mixing angles and the squared mass ratios.
  const PointResult heavy = partner.with(kTreeMasses).with({{"mT", 2e4}, {"lambda_HS", 0}}).compute(only({8}));
  const double to_goldstone = 0.3 * 0.3 * 2e4 / (32 * pi<double>());
  CHECK(lo(heavy, 8, 5, 24) == Approx(to_goldstone).epsilon(1e-3));
  CHECK(lo(heavy, 8, 6, 23) == Approx(to_goldstone / 2).epsilon(1e-3));
  CHECK(lo(heavy, 8, 6, 25) == Approx(to_goldstone / 2).epsilon(1e-3));
}

TEST_CASE("The order of fields and gauge factors changes no width") {
  const std::string hypercharge = "B = { group = \"U(1)\", coupling = \"g1\", electric_charge = 1 }\n";
  const std::string colour = "G = { group = \"SU(3)\", coupling = \"g3\" }\n";
  const std::string doublet = "P1 = { charges = { B = \"1/2\", W = 2 }, components = [\"P1p\", \"P10\"] }\n";
  const std::string electrons = "E = { generations = 3, charges = { B = 1 } }\n";
  // With colour before SU(2), the quark doublet's indices change places.
  Sample thdm = reference("thdm-ii/heavyHp").with(kCkm);
  const PointResult expected = thdm.compute(only({}));
  thdm.model = rewritten("thdm-ii", {{hypercharge, ""},
                                     {colour, hypercharge},
                                     {"[gauge]\n", "[gauge]\n" + colour},
                                     {"QL[j,a,c] * P2", "QL[j,c,a] * P2"},
                                     {"QL[j,a,c] * conj(P1", "QL[j,c,a] * conj(P1"},
                                     {doublet, ""},
                                     {"\n[vevs]", doublet + "[vevs]"},
                                     {electrons, ""},
                                     {"[fermions]\n", "[fermions]\n" + electrons},
                                     {R"(["B", "W0"])", R"(["W0", "B"])"},
                                     {R"(["P1p", "P2p"])", R"(["P2p", "P1p"])"}});
  require_same_widths(expected, thdm.compute(only({})));

  Sample mssm = reference("mssm/mixing");
  const Options some = only({37, 1000021, 1000035, 1000037, 2000006});
  const PointResult before = mssm.compute(some);
  mssm.model = rewritten("mssm", {{R"(["B", "W0", "Hd0", "Hu0"])", R"(["Hu0", "W0", "Hd0", "B"])"},
                                  {R"(left = ["Wp", "Hup"])", R"(left = ["Hup", "Wp"])"},
                                  {R"x(["uL", "conj(U)"])x", R"x(["conj(U)", "uL"])x"}});
  require_same_widths(before, mssm.compute(some));
}

TEST_CASE("The phases of fields change no width") {
  // Phases with rational parts, 3/5 + 4i/5 and the like, keep the moduli to one rounding.
  const auto rephased = [](const Sample& sample, const std::map<std::string, std::complex<double>>& phases) {
    Changes changes;
    for (const auto& [address, phase] : phases) {
      const double modulus = sample.input.entries.at(address).value.value();
      changes.insert({{address, modulus * phase.real()}, {"IM" + address, modulus * phase.imag()}});
    }
    return sample.with(changes);
  };
  const std::complex<double> a(0.6, 0.8);
  const std::complex<double> b(-0.28, 0.96);

  // Right-handed fermions, and through the rows of the CKM matrix the left-handed up-type quarks.
  Sample thdm = reference("thdm-ii/heavyHp").with(kCkm);
  const PointResult expected = thdm.compute(only({}));
  thdm = rephased(thdm, {{"YU.3.3", a}, {"YU.2.2", -b}, {"YD.3.3", b}, {"YD.1.1", a}, {"YE.3.3", -a}});
  require_same_widths(expected, thdm.compute(only({})));
  thdm.model = rewritten("thdm-ii", {{"Yu[i,k] * V[k,j]", "Yu[i,k] * exp(I * m_up[k]) * V[k,j]"}});
  require_same_widths(expected, thdm.compute(only({})));

  // An R-symmetry turns the gaugino masses and the trilinear terms one way, and mu the other.
  const Sample mssm = reference("mssm/mixing");
  std::map<std::string, std::complex<double>> phases{{"HMIX.1", std::conj(a)}};
  for (const auto& [address, entry] : mssm.input.entries) {
    const bool is_gaugino_mass = address.starts_with("MSOFT.") && address.size() == 7;
    if (is_gaugino_mass || address.starts_with('T')) phases[address] = a;
  }
  const Options some = only({37, 1000021, 1000035, 1000037, 2000006});
  require_same_widths(mssm.compute(some), rephased(mssm, phases).compute(some));
}

TEST_CASE("The paper's Table 2 follows from its measured inputs") {
  // The paper runs the bottom mass with other equations. The relative correction does not depend on that.
  const PointResult result = example("sm", "paper/table2").with({{"Q", 125}}).compute(only({25}));
  CHECK(mass(result, 5) == Approx(2.781).epsilon(2e-3));
  CHECK(lo(result, 25, -5, 5) == Approx(1.959e-3).epsilon(4e-3));
  CHECK(nlo(result, 25, -5, 5) / lo(result, 25, -5, 5) == Approx(2.376 / 1.959).epsilon(5e-4));
}
