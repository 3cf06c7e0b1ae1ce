#include <fstream>
#include <sstream>

#include "evaluation.hpp"
#include "physics/spheno_faults.hpp"
#include "support/catch.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

std::vector<std::istringstream> rows_of(const std::string& point, const std::string& table) {
  std::ifstream file(kData + "widths/" + point + "/" + table);
  std::vector<std::istringstream> rows;
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) rows.emplace_back(line);
  REQUIRE(rows.size() >= 12);
  return rows;
}

struct Widths {
  double lo = 0, nlo = 0;
};

/// In bilinear RPV only the sum over the two massless neutrinos is physical.
Codes key_of(Codes codes, bool sum_neutrinos) {
  if (sum_neutrinos) std::replace(codes.begin() + 1, codes.end(), 14, 12);
  std::sort(codes.begin() + 1, codes.end());
  return codes;
}

void compare(const std::string& point) {
  INFO(point);
  const Sample sample = reference(point);
  const bool sum_neutrinos = sample.model.name() == "mssm-brpv";
  const CompiledModel& compiled = sample.model.compiled();
  RunOptions options = PointMap(compiled, sample.input, {}).options({});
  options.ir_counterterm = IrCounterterm::regulator_logarithms;
  const auto scheme = options.counterterms ? find_scheme(compiled, "") : std::nullopt;
  const Spectrum<double> spectrum = spheno_theory(sample).spectrum();
  const auto externals = spheno_externals(Evaluation<double>(compiled, spectrum, options, nullptr).theory(), options);
  const Evaluation<double> evaluation(compiled, spectrum, options, scheme ? &*scheme : nullptr, &externals);
  const Theory<double>& theory = evaluation.theory();
  const PointResult particles{PointStatus::ok, "", evaluation.particles(), {}};
  for (auto& row : rows_of(point, "masses.tsv")) {
    int pdg = 0;
    std::string name;
    double expected = 0;
    row >> pdg >> name >> expected;
    // SPheno diagonalises the square of a fermion mass matrix, so a light state has an absolute error.
    CHECK(theory.mass(field_of(theory, pdg)).mass.value == Approx(expected).epsilon(1e-12).margin(1e-9));
    if (row >> expected) CHECK(mass(particles, pdg) == Approx(expected).epsilon(1e-4).margin(0));
  }

  std::map<Codes, Widths> ours;
  const std::vector<Decay> decays = evaluation.decays({});
  for (const Channel& c : evaluation.widths(decays)) {
    Widths& sum = ours[key_of(codes_of(c), sum_neutrinos)];
    sum.lo += static_cast<double>(c.lo);
    sum.nlo += static_cast<double>(c.nlo);
  }
  // The faults in the diagrams are far below the tolerance of the points with loop-corrected masses.
  const Integrals<double> integrals(theory, LoopPart::finite);
  const OneLoop<double> loops(integrals);
  for (const Decay& decay : options.loop_masses ? std::vector<Decay>() : decays) {
    if (decay.process >= Process::v_ff) continue;
    const double excess = spheno_excess(loops, decay);
    for (const auto& codes : {std::optional(decay.codes), decay.wanted[1] ? decay.mirror : std::nullopt}) {
      if (codes && excess != 0) ours.at(key_of(*codes, sum_neutrinos)).nlo += excess;
    }
  }

  for (auto& row : rows_of(point, "widths.tsv")) {
    INFO(row.str());
    Codes codes{};
    std::string kind;
    Widths expected;
    double tolerance = 0;
    row >> codes[0] >> codes[1] >> codes[2] >> kind >> expected.lo >> expected.nlo >> tolerance;
    const auto found = ours.find(key_of(codes, sum_neutrinos));
    CHECK((found == ours.end()) == (kind == "zero"));
    if (found == ours.end()) continue;
    const double size = std::max(std::abs(expected.lo), std::abs(expected.nlo));
    CHECK(std::abs(found->second.lo - expected.lo) / size <= tolerance);
    CHECK(std::abs(found->second.nlo - expected.nlo) / size <= tolerance);
  }
}

}  // namespace

TEST_CASE("SM widths agree with SPheno") {
  for (const std::string point : {"heavy400", "tab1_s1_alpha0", "tab1_s1_alphaMZ", "tab1_s1_alphaMZ_Q90", "tab2_Q62.5",
                                  "tab2_Q125", "tab2_Q250"}) {
    compare("sm/" + point);
  }
}

TEST_CASE("THDM widths agree with SPheno, given its known faults") {
  for (const std::string point : {"heavyH", "heavyHp", "lightHp"}) compare("thdm-ii/" + point);
}

TEST_CASE("Inert-doublet widths agree with SPheno, given its known faults") {
  for (const std::string point : {"heavyH0", "lightH0"}) compare("inert-doublet/" + point);
}

TEST_CASE("NMSSM widths agree with SPheno, given its known faults") { compare("nmssm/largelambda"); }

TEST_CASE("MSSM widths agree with SPheno, given its known faults") {
  for (const std::string point : {"bench500", "bench1000", "mixing", "radiative"}) compare("mssm/" + point);
}

TEST_CASE("Widths with on-shell counter-terms agree with SPheno, given its known faults") {
  compare("sm/tab1_s3");
  compare("mssm/bench1000_ct");
}

TEST_CASE("Loop masses and widths with the paper's IR counter-term agree with SPheno, given its known faults") {
  for (const std::string kind : {"0", "1", "2", "3"}) {
    compare("thdm-ii/heavyH_loopmass_U" + kind);
    compare("mssm/bench1000_loopmass_U" + kind);
  }
}

TEST_CASE("RPV widths agree with SPheno, given its known faults") {
  for (const std::string point :
       {"udd/bench1000_l323", "udd/mixing_l313_l212", "brpv/mixing_small", "brpv/bench1000_large"}) {
    compare("mssm-" + point);
  }
}
