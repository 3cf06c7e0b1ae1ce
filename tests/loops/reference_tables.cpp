// The integrals against the 35-digit tables.
#include <fstream>
#include <sstream>
#include <string>

#include "loops/compare.hpp"
#include "support/catch.hpp"

namespace decayscan::testing {
namespace {

struct Row {
  std::string text;
  std::vector<double> in;
  Integrals<Quad> out;
};

std::vector<Row> read_table(const std::string& name, std::size_t inputs, std::size_t outputs) {
  std::ifstream file(DECAYSCAN_SOURCE_DIR "/tests/data/loops/" + name + ".tsv");
  std::string line;
  std::getline(file, line);
  std::vector<Row> rows;
  while (std::getline(file, line)) {
    std::istringstream fields(line);
    Row row{{}, std::vector<double>(inputs), Integrals<Quad>(outputs)};
    fields >> row.text;
    for (double& input : row.in) fields >> input;
    row.text = line.substr(0, static_cast<std::size_t>(fields.tellg()));
    for (auto& output : row.out) {
      std::string real;
      std::string imaginary;
      fields >> real >> imaginary;
      output.value = Complex<Quad>(Quad(real), Quad(imaginary));
      output.error = epsilon<Quad>() * magnitude(output.value);
    }
    rows.push_back(row);
  }
  REQUIRE(rows.size() >= 40);
  return rows;
}

template <Real T>
Integrals<T> two_point_row(const std::vector<double>& x) {
  const bool soft = x[4] > 0;
  return list(two_point<T>(x[0], x[1], x[2], x[3]),
              soft ? soft_two_point_derivative<T>(x[0], x[1] == 0 ? 0 : 1, x[3], x[4]).value
                   : two_point_derivative<T>(x[0], x[1], x[2], x[3]));
}

template <Real T>
Integrals<T> three_point_row(const std::vector<double>& x, double accuracy) {
  const ThreePointArguments<T> a{x[0], x[1], x[2], x[3], x[4], x[5]};
  if (x[7] == 0) return list(three_point<T>(a, x[6], accuracy));
  const auto soft_line = static_cast<int>(std::find(x.begin() + 3, x.end(), 0.0) - (x.begin() + 3));
  return list(soft_three_point<T>(a, soft_line, x[6], x[7]).value);
}

/// Every row must be within `tolerance`, and within its own estimate.
template <class Evaluate>
void check_rows(const std::vector<Row>& rows, double tolerance, const Evaluate& evaluate) {
  double worst = 0;
  for (const Row& row : rows) {
    const Deviation found = deviation(evaluate(row.in), row.out);
    INFO(row.text);
    CHECK(found.error <= tolerance);
    CHECK(found.ratio <= 1);
    worst = std::max(worst, found.error);
  }
  WARN(rows.size() << " rows, tolerance " << tolerance << ", worst error " << worst);
}

TEST_CASE("Two-point integrals match the table", "[tables]") {
  const auto rows = read_table("two_point", 5, 7);
  check_rows(rows, 1e-12, two_point_row<double>);
  check_rows(rows, 1e-30, two_point_row<Quad>);
}

TEST_CASE("Divided differences match the table", "[tables]") {
  const auto rows = read_table("slopes", 4, 2);
  check_rows(rows, 1e-12, [](const auto& x) { return list(two_point_slope<double>(x[0], x[1], x[2], x[3])); });
  check_rows(rows, 1e-26, [](const auto& x) { return list(two_point_slope<Quad>(x[0], x[1], x[2], x[3])); });
}

TEST_CASE("Three-point integrals match the tables at every accuracy", "[tables]") {
  const auto rows = read_table(GENERATE("three_point", "closed_three_point"), 8, 7);
  check_rows(rows, 1e-6, [](const auto& x) { return three_point_row<double>(x, 1e-6); });
  check_rows(rows, 1e-9, [](const auto& x) { return three_point_row<double>(x, 1e-9); });
  check_rows(rows, 1e-12, [](const auto& x) { return three_point_row<double>(x, 100 * epsilon<double>()); });
  check_rows(rows, 1e-26, [](const auto& x) { return three_point_row<Quad>(x, 1e-26); });
  // An accuracy of 0 is never reached, so every method has its turn.
  check_rows(rows, 1e-30, [](const auto& x) { return three_point_row<Quad>(x, 0); });
}

}  // namespace
}  // namespace decayscan::testing
