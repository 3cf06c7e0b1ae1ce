#include "decayscan/kernels/phase_space.hpp"

#include <fstream>
#include <map>
#include <sstream>

#include "samples.hpp"
#include "support/catch.hpp"

using namespace decayscan;

namespace {

using Row = std::map<std::string, std::string>;

std::vector<Row> reference_table() {
  std::ifstream file(DECAYSCAN_SOURCE_DIR "/tests/data/emission/bremsstrahlung.tsv");
  std::string header;
  std::getline(file, header);
  std::vector<Row> rows;
  for (std::string line; std::getline(file, line);) {
    std::istringstream names(header);
    std::istringstream values(line);
    Row& row = rows.emplace_back();
    for (std::string name; names >> name;) values >> row[name];
  }
  return rows;
}

template <Real T>
samples::Calibration compare_with_table() {
  const std::vector<Row> rows = reference_table();
  REQUIRE(rows.size() == 48);
  samples::Calibration calibration;
  for (const Row& row : rows) {
    const auto input = [&](const char* name) { return T(std::stod(row.at(name))); };
    const auto found = phase_space_integrals<T>({input("m0"), input("m1"), input("m2")}, input("lambda"));
    for (std::size_t n = 0; n < found.size(); ++n) {
      const std::string& exact = row.at(std::string(phase_space_names[n]));
      if (exact == "nan") {
        CHECK(std::isnan(static_cast<double>(found[n].value)));
      } else {
        calibration.add(found[n], Quad(exact));
      }
    }
  }
  return calibration;
}

}  // namespace

TEST_CASE("Phase-space integrals reproduce the reference table") {
  const samples::Calibration in_double = compare_with_table<double>();
  INFO("table in double: " << in_double);
  CHECK(in_double.underestimates == 0);
  CHECK(in_double.worst_actual < 1e-13);
  CHECK(in_double.worst_claimed < 1e-12);
  const samples::Calibration in_quad = compare_with_table<Quad>();
  INFO("table in quad: " << in_quad);
  CHECK(in_quad.underestimates == 0);
  CHECK(in_quad.worst_actual < 1e-31);
}

TEST_CASE("Phase-space integrals in double lie within their error of those in quad") {
  samples::Random random;
  samples::Calibration calibration;
  for (int n = 0; n < 6000; ++n) {
    Masses<double> mass = random.stressed_masses();
    const double lambda = samples::regulator(mass);
    if (n % 10 == 0 || n % 10 == 1) mass[1] = 0;
    if (n % 10 == 1 || n % 10 == 2) mass[2] = 0;
    const auto found = phase_space_integrals(mass, lambda);
    const auto exact = phase_space_integrals<Quad>(samples::widen(mass), lambda);
    for (std::size_t i = 0; i < found.size(); ++i) {
      const bool divergent = mass[1] * mass[2] == 0 && std::isnan(found[i].value) && isnan(exact[i].value);
      if (!divergent) calibration.add(found[i], exact[i].value);
    }
  }
  INFO("integrals: " << calibration);
  CHECK(calibration.underestimates == 0);
  CHECK(calibration.worst_actual < 1e-13);
  CHECK(calibration.worst_claimed < 1e-11);
}

TEST_CASE("Massless daughters leave the flat phase space and the parent's poles") {
  const auto found = phase_space_integrals<double>({4, 0, 0}, 1e-3);
  CHECK(found[0].value == Approx(2).epsilon(1e-14));
  CHECK(found[1].value == Approx(-0.25).epsilon(1e-14));
  CHECK(std::isnan(found[2].value));
}

TEST_CASE("A closed channel has no phase-space integrals") {
  for (const Masses<double>& mass : {Masses<double>{3, 1, 2}, {1, 5, 2}, {3, -1, 1}}) {
    for (const Estimate<double>& integral : phase_space_integrals(mass, 1.0)) CHECK(std::isnan(integral.value));
  }
}
