#include "decayscan/io/table.hpp"

#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace decayscan {
namespace {

using Rows = std::vector<std::array<double, 2>>;

Rows read(const std::string& bytes) {
  const test::Scratch scratch;
  const auto is_known = [](const std::string& name) { return upper_case(name) == "M" || upper_case(name) == "TB"; };
  TableReader table(scratch.write("t.csv", bytes), is_known, "m or tb");
  const std::size_t m = table.column("m"), tb = table.column("tb");
  Rows rows;
  while (table.next()) rows.push_back({table.number(m), table.number(tb)});
  return rows;
}

TEST_CASE("A table means the same however it is saved") {
  for (const char* bytes : {
           "m,tb\n1500,2.5\n-300,10\n",
           "\xEF\xBB\xBFm\ttb\r\n1500\t2.5\r\n-300\t10",
           "sep=;\nM;TB\n1,5D3;2,5\n;\n-300;10\n",
           "Scan of 2024, second try\n\ntb , m ,\n2.5, 1500,\n\n10, -300,\n",
           "# a scan over m and tb\n# m tb\n# in GeV\n 1.5e3   2.5\n# -1 -1\n-3e2 10\n",
           "\"m\",\"label\",\"tb\"\n\"1500\",\"a, b\",\"2,5\"\n\"-300\",\"\",\"10\"\n",
           "| m | tb |\n|---|---|\n| 1500 | 2.5 |\n| -300 | 10 |\n",
           ",m,tb\n0,1500,2.5\n,m,tb\n1,-300,10\n",
           "Values of m and tb\nm,tb\n1500,2.5\n-300,10\n",
       }) {
    INFO(bytes);
    CHECK(read(bytes) == Rows{{1500, 2.5}, {-300, 10}});
  }
}

TEST_CASE("A table that is broken or ambiguous is refused with line and cause") {
  CHECK_ERROR(read("1,2\n3,4\n"), "no header line that names m or tb");
  CHECK_ERROR(read("m,tb\n"), "t.csv:1: the table has no rows");
  CHECK_ERROR(read("m,tanb\n1,2\n"), "t.csv:1: there is no column 'tb'");
  CHECK_ERROR(read("m,tb,m\n1,2,3\n"), "'m' comes twice");
  CHECK_ERROR(read("m,tb\n1,2\n1,5,2\n"), "t.csv:3: the row has 3 cells");
  CHECK_ERROR(read("m tb\n1 2\n1\n"), "t.csv:3: the row has 1 cells");
  CHECK_ERROR(read("m,tb\n1,\n"), "t.csv:2: column 'tb' is empty");
  CHECK_ERROR(read("m,tb\n1,2\n#N/A,2\n"), "t.csv:3: column 'm' holds '#N/A'");
  CHECK_ERROR(read("m,tb\nnan,2\n1,2\n"), "t.csv:2: column 'm' holds 'nan'");
  CHECK_ERROR(read("m,tb\nnan,nan\n1,2\n"), "t.csv:2: expected a row of numbers");
  CHECK_ERROR(read("m;tb\n1.500;2,5\n"), "another decimal mark");
  CHECK_ERROR(read("m\ttb\n1,500\t2\n"), "t.csv:2: the comma in '1,500' may mark decimals or thousands");
}

}  // namespace
}  // namespace decayscan
