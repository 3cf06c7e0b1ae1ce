// How each format shows rows beyond two bodies, for a result that is made by hand.
#include <algorithm>

#include "decayscan/decayscan.hpp"
#include "decayscan/io/slha_output.hpp"
#include "decayscan/io/tsv.hpp"
#include "lines.hpp"
#include "support/catch.hpp"
#include "width_table.hpp"

namespace decayscan {
namespace {

constexpr int kBino = 1000022, kWino = 1000023, kChargino = 1000024, kStop = 1000006;

const Model& mssm() {
  static const Model model = load_model("mssm");
  return model;
}

/// Every particle of the MSSM, stable until it is given a row.
class Spectrum {
 public:
  Spectrum() {
    const std::map<int, double> masses{{5, 4},    {6, 173},     {15, 1.8},    {23, 91},         {24, 80},
                                       {25, 125}, {kBino, 300}, {kWino, 500}, {kChargino, 301}, {kStop, 320}};
    for (const ParticleInfo& p : mssm().particles()) {
      const double mass = masses.contains(p.pdg) ? masses.at(p.pdg) : p.pdg < 25 ? 0 : 2000;
      result.particles.push_back({.pdg = p.pdg, .mass = mass, .tree_mass = mass, .omitted_width = 0});
    }
    two_body(23, {-11, 11}, 2.5);
    two_body(24, {-11, 12}, 2);
    other(15, {-211, 16}, 2e-12);
    other(kChargino, {211, kBino}, 3e-13);
    other(kChargino, {-11, 12, kBino}, 1e-13);
    two_body(kWino, {23, kBino}, 0.75);
    other(kWino, {-13, 13, kBino}, 0.25 - 3e-5);
    other(kWino, {-15, 15, kBino}, 1e-5);
    other(kWino, {22, kGravitinoCode}, 2e-5);
    other(kWino, {-5, 5, kBino}, 0).lo = -0.125;
    particle(kWino).omitted_width = 5e-4;
  }

  Particle& particle(int code) { return *std::ranges::find(result.particles, code, &Particle::pdg); }

  void two_body(int parent, std::array<int, 2> daughters, double width) {
    result.channels.push_back({.parent = parent, .daughters = daughters, .lo = width, .nlo = width, .width = width});
    particle(parent).lo_width += width;
    add(parent, width);
  }

  OtherChannel& other(int parent, const std::vector<int>& daughters, double width) {
    result.other_channels.push_back({.parent = parent, .daughters = daughters, .lo = width, .width = width});
    add(parent, width);
    return result.other_channels.back();
  }

  [[nodiscard]] std::string table(const std::vector<int>& parents = {}, bool all = false) const {
    return app::width_table(result, ParticleNames(with_outside_particles(mssm().particles())), parents, all);
  }

  [[nodiscard]] std::string slha(const std::string& tables = "", const SlhaStyle& style = {},
                                 const Options& options = {}) const {
    TextFile input = read_text_file(DECAYSCAN_SOURCE_DIR "/examples/mssm_benchmark.slha");
    input.text += tables;
    return write_slha(mssm(), input, result, style, options).text;
  }

  PointResult result;

 private:
  void add(int parent, double width) {
    particle(parent).width += width;
    const auto set_ratio = [&](auto& c) {
      c.branching_ratio = static_cast<double>(c.width / particle(c.parent).width);
    };
    std::ranges::for_each(result.channels, set_ratio);
    std::ranges::for_each(result.other_channels, set_ratio);
  }
};

double total_in(const std::string& slha, int parent) {
  const std::string code = std::to_string(parent);
  return std::stod(line_with(slha, "DECAY " + std::string(9 - code.size(), ' ') + code).at(2));
}

std::string one_row(int parent, double width, const std::string& row) {
  std::ostringstream text;
  text << "DECAY " << parent << ' ' << width << "\n 1 " << words(row).size() << ' ' << row << '\n';
  return text.str();
}

TEST_CASE("Hadrons and the gravitino have names and charges, unless the model has taken them") {
  const ParticleNames names(with_outside_particles(mssm().particles()));
  CHECK(names.final_state({-211, -311, 20213, 130, kGravitinoCode, 9000211}) == "pi- Kbar0 a_1+ K_L0 ~G 9000211");
  CHECK((names.antiparticle(311) == -311 && names.antiparticle(111) == 111));
  const ParticleNames taken(with_outside_particles({{111, "X", "", 1, 1, 0}, {9000001, "eta", "", 1, 1, 0}}));
  CHECK((taken.name(111) == "X" && taken.name(221) == "221" && taken.code("eta", {}) == 9000001));
  for (const ParticleInfo& p : with_outside_particles({})) {
    if (p.pdg == kGravitinoCode) continue;
    // The quark content in the code gives the charge.
    const auto charge = [&](int digit) { return p.pdg / digit % 10 % 2 == 0 ? 2 : -1; };
    const int thirds = p.pdg / 1000 % 10 != 0 ? charge(1000) + charge(100) + charge(10) : charge(100) - charge(10);
    CHECK((is_hadron(p.pdg) && 3 * p.charge == std::abs(thirds)));
  }
  CHECK_FALSE((is_hadron(kGravitinoCode) || is_hadron(kBino) || is_hadron(9900012) || is_hadron(25)));
}

TEST_CASE("The table for people has every kind of row, the bound, and one line for the rare ones") {
  const Spectrum spectrum;
  const std::string table = spectrum.table();
  CHECK(line_with(table, "pi+ ~chi_10") ==
        Words{"pi+", "~chi_10", "0.00000e+00", "0.00000e+00", "hadrons", "3.00000e-13", "0.75000", "0e+00"});
  CHECK(line_with(table, "more") == Words{"3", "more,", "which", "--all", "lists", "-1.24970e-01", "-1.24970e-01",
                                          "tree", "3.00000e-05", "3.00e-05"});
  CHECK(occurrences(table, "add at most 5.0e-04 GeV, or 5.0e-04 of the total.") == 1);
  CHECK(occurrences(table, "may be missing") + occurrences(table, "two-body decays only") == 0);
  CHECK(line_with(spectrum.table({kWino}), "more").at(0) == "1");
  CHECK(occurrences(spectrum.table({kWino}), "~G") == 1);
  CHECK(occurrences(spectrum.table({}, true), "more") == 0);
}

TEST_CASE("Only a particle whose decays were all looked for is called stable") {
  Spectrum spectrum;
  spectrum.particle(kStop).omitted_width = std::numeric_limits<double>::quiet_NaN();
  spectrum.particle(25).flags.add(ChannelStatus::hadronic);
  spectrum.two_body(5, {3, 22}, 1e-17);
  const std::string table = spectrum.table({3, 5, 11, 21, 25, kBino, kStop});
  CHECK(line_with(table, "Stable") == Words{"Stable:", "e-,", "~chi_10"});
  CHECK(line_with(table, "in hadrons") == Words{"Bound", "in", "hadrons:", "s,", "g"});
  CHECK(occurrences(table, "No decay computed: h (hadronic), ~") == 1);
  CHECK((occurrences(table, "It hadronises") == 1 && occurrences(table, "decay length") == 0));

  const std::string slha = spectrum.slha();
  CHECK(line_with(slha, "DECAY   1000022").back() == "(stable)");
  CHECK(line_with(slha, "DECAY        25").back() == "hadronic)");
  CHECK(occurrences(slha, "need not mean stable") + occurrences(slha, "off-shell") == 0);
}

TEST_CASE("The complete table as TSV goes by parent, and a row can be found by its daughters") {
  const Spectrum spectrum;
  PointResult result = spectrum.result;
  std::ranges::stable_sort(result.other_channels, {}, &OtherChannel::parent);
  std::vector<int> parents;
  for (const std::string& row : decays_rows(result)) parents.push_back(std::stoi(row));
  CHECK(parents == std::vector{15, 23, 24, kWino, kWino, kWino, kWino, kWino, kChargino, kChargino});
  CHECK(decays_row(*find_other_channel(result, kWino, {kBino, 5, -5})) ==
        "1000023\t-5 5 "
        "1000022\t-1.2500000000000000e-01\t0.0000000000000000e+00\t0.0000000000000000e+00\t0.00e+00\tok\tok");
  CHECK(find_other_channel(result, kWino, {23, kBino}) == nullptr);
}

TEST_CASE("SLHA has the positive widths of every kind of row, and the gravitino's quantum numbers") {
  const Spectrum spectrum;
  for (const bool decay1l : {false, true}) {
    const std::string slha = spectrum.slha("", {.decay1l = decay1l});
    CHECK(total_in(slha, kWino) == Approx(1).epsilon(1e-15));
    CHECK(std::stod(line_with(slha, "~chi_1+ -> pi+ ~chi_10").at(0)) == Approx(0.75).epsilon(1e-15));
    CHECK(occurrences(slha, "-> bbar b ~chi_10") == 0);
    CHECK((occurrences(slha, "BLOCK QNUMBERS 1000039") == 1 && occurrences(slha, "QNUMBERS 211") == 0));
  }
}

TEST_CASE("SLHA leaves the leptons' ordinary decays to the generator, and has no table for a light quark") {
  Spectrum spectrum;
  spectrum.two_body(5, {3, 22}, 1e-17);
  spectrum.two_body(16, {12, 22}, 1e-60);
  const auto has = [](const std::string& slha, const char* code) { return occurrences(slha, code) > 0; };
  CHECK_FALSE(has(spectrum.slha(), "DECAY        15"));
  const std::string replaced = spectrum.slha("", {.replace_sm = true});
  CHECK(total_in(replaced, 15) == 2e-12);
  CHECK_FALSE(
      (has(replaced, "DECAY         5") || has(replaced, "DECAY        16") || has(replaced, "DECAY        11")));
  spectrum.other(15, {11, kGravitinoCode, kGravitinoCode}, 2e-12);
  CHECK(total_in(spectrum.slha(), 15) == 4e-12);
}

TEST_CASE("An open row of the input that we lack is kept") {
  const auto [parent, row] = GENERATE(table<int, std::string>({{kStop, "1000022 4"},
                                                               {kBino, "11 -13 12"},
                                                               {kWino, "1000022 13 -11"},
                                                               {kWino, "1000022 24 -24"},
                                                               {kWino, "22 1000049"},
                                                               {kChargino, "211 1000039"}}));
  const Spectrum spectrum;
  const double own = total_in(spectrum.slha(), parent);
  const std::string slha = spectrum.slha(one_row(parent, 0.5, row));
  CHECK(total_in(slha, parent) == Approx(own + 0.5).epsilon(1e-15));
  CHECK((occurrences(slha, "(from the input)") == 1 && occurrences(slha, "left out") == 0));
}

TEST_CASE("A row of the input is not counted beside ours") {
  const auto [parent, width, row, note] = GENERATE(table<int, double, std::string, std::string>({
      {kWino, 0.5, "1000022 23", ""},
      {kWino, 0.5, "1000022 5 -5", ""},
      {kWino, 0.5, "1000022 11 -11", ""},
      {kWino, 0.5, "1000022 23 22", ""},
      {kWino, 0.5, "1000022 15 211 -16", ""},
      {kWino, 4e-4, "1000022 6 -4", ""},
      {kChargino, 0.5, "1000022 24", ""},
      {kChargino, 0.5, "1000022 2 -1", ""},
      {kChargino, 0.5, "1000022 211 111", ""},
      {kChargino, 1e-13, "1000022 -11 14", "similar particles are left out: ~chi_1+"},
      {24, 2, "-13 14", "similar particles are left out: W+"},
      {kChargino, 0.5, "1000022 11 -12", "conserve charge with these codes are left out: ~chi_1+"},
      {kWino, 0.5, "1000022 6 -6", "closed at these masses are left out: ~chi_20"},
      {kStop, 0.5, "1000022 6", "closed at these masses are left out: ~"},
  }));
  INFO(row);
  const Spectrum spectrum;
  const std::string slha = spectrum.slha(one_row(parent, width, row), {.replace_sm = true});
  CHECK(total_in(slha, parent) == total_in(spectrum.slha(), parent));
  CHECK(occurrences(slha, note.empty() ? "left out" : note) == (note.empty() ? 0 : 1));
}

TEST_CASE("A chain counts also if its resonance is not among the parents") {
  Spectrum spectrum;
  std::erase_if(spectrum.result.channels, [](const Channel& c) { return c.parent == 23; });
  const std::string slha = spectrum.slha(one_row(kWino, 0.5, "1000022 1 -1"), {}, {.parents = {kWino}});
  CHECK(total_in(slha, kWino) == Approx(1).epsilon(1e-15));
}

}  // namespace
}  // namespace decayscan
