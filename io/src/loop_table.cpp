#include "decayscan/io/loop_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "decayscan/io/table.hpp"
#include "decayscan/io/tsv.hpp"
#include "decayscan/kernels/phase_space.hpp"
#include "decayscan/kernels/three_point.hpp"

namespace decayscan {
namespace {

using Arguments = std::vector<double>;

struct Layout {
  /// The last one is the regulator, which a table may leave out if its name is "lambda_sq".
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
};

std::vector<std::string> complex_columns(const std::vector<std::string>& names) {
  std::vector<std::string> columns;
  for (const std::string& name : names) columns.insert(columns.end(), {name + "_re", name + "_im"});
  return columns;
}

Layout layout_of(LoopKind kind) {
  if (kind == LoopKind::two_point) {
    return {{"p_sq", "m1_sq", "m2_sq", "mu_sq", "lambda_sq"},
            complex_columns({"B0", "B1", "B00", "B11", "dB0", "dB1", "dB00"})};
  }
  if (kind == LoopKind::three_point) {
    return {{"p1_sq", "p2_sq", "p1p2_sq", "m1_sq", "m2_sq", "m3_sq", "mu_sq", "lambda_sq"},
            complex_columns({"C0", "C1", "C2", "C00", "C11", "C12", "C22"})};
  }
  return {{"m0", "m1", "m2", "lambda"}, {phase_space_names.begin(), phase_space_names.end()}};
}

struct Row {
  std::vector<Quad> values;
  /// That of the worst finite integral.
  double rel_error = 0;
  Precision precision = Precision::double_precision;

  template <class V>
  void add(const Estimate<V>& integral) {
    double size = 0;
    if constexpr (Real<V>) {
      values.emplace_back(integral.value);
      size = magnitude(integral.value);
    } else {
      values.insert(values.end(), {Quad(integral.value.real()), Quad(integral.value.imag())});
      size = std::hypot(magnitude(integral.value.real()), magnitude(integral.value.imag()));
    }
    if (std::isnan(size) || integral.error == 0) return;
    const double error = integral.error / size;
    rel_error = std::isnan(error) ? std::numeric_limits<double>::infinity() : std::max(rel_error, error);
  }
};

template <Real T>
void add_two_point(const Arguments& a, Row& row) {
  const T p_sq = a[0], m1_sq = a[1], m2_sq = a[2], mu_sq = a[3], lambda_sq = a[4];
  const bool soft = lambda_sq > 0 && p_sq > 0 && ((m1_sq == 0 && m2_sq == p_sq) || (m2_sq == 0 && m1_sq == p_sq));
  const auto b = two_point(p_sq, m1_sq, m2_sq, mu_sq);
  const auto db = soft ? soft_two_point_derivative(p_sq, m1_sq == 0 ? 0 : 1, mu_sq, lambda_sq).value
                       : two_point_derivative(p_sq, m1_sq, m2_sq, mu_sq);
  for (const auto& integral : {b.b0, b.b1, b.b00, b.b11, db.db0, db.db1, db.db00}) row.add(integral);
}

/// The massless line whose two external legs are on the mass shell of its neighbours.
std::optional<int> soft_line(const Arguments& a) {
  // Leg i joins lines i and i + 1.
  for (int line = 0; line < 3; ++line) {
    const int after = (line + 1) % 3, before = (line + 2) % 3;
    if (a[3 + line] == 0 && a[line] == a[3 + after] && a[before] == a[3 + before] && a[line] > 0 && a[before] > 0) {
      return line;
    }
  }
  return std::nullopt;
}

template <Real T>
void add_three_point(const Arguments& a, double accuracy, Row& row) {
  const ThreePointArguments<T> arguments{a[0], a[1], a[2], a[3], a[4], a[5]};
  const T mu_sq = a[6], lambda_sq = a[7];
  const auto soft = lambda_sq > 0 ? soft_line(a) : std::nullopt;
  const auto c = soft ? soft_three_point(arguments, *soft, mu_sq, lambda_sq).value
                      : three_point(arguments, mu_sq, std::max(accuracy, 100 * epsilon<T>()));
  for (const auto& integral : {c.c0, c.c1, c.c2, c.c00, c.c11, c.c12, c.c22}) row.add(integral);
}

template <Real T>
Row evaluate(LoopKind kind, const Arguments& a, double accuracy) {
  Row row;
  row.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
  if (kind == LoopKind::two_point) add_two_point<T>(a, row);
  if (kind == LoopKind::three_point) add_three_point<T>(a, accuracy, row);
  if (kind == LoopKind::phase_space) {
    for (const auto& integral : phase_space_integrals<T>({a[0], a[1], a[2]}, a[3])) row.add(integral);
  }
  return row;
}

Row evaluate(LoopKind kind, const Arguments& a, Precision precision, double tolerance) {
  const double accuracy = precision == Precision::automatic ? tolerance / 10 : 0;
  if (precision != Precision::quad) {
    Row row = evaluate<double>(kind, a, accuracy);
    if (precision == Precision::double_precision || row.rel_error <= tolerance) return row;
  }
  return evaluate<Quad>(kind, a, accuracy);
}

std::vector<Arguments> read_arguments(const std::string& path, const std::vector<std::string>& inputs) {
  const auto same = [](const std::string& a, const std::string& b) { return upper_case(a) == upper_case(b); };
  const auto has = [&](const auto& names, const std::string& name) {
    return std::ranges::any_of(names, [&](const std::string& other) { return same(name, other); });
  };
  TableReader table(
      path, [&](const std::string& name) { return has(inputs, name); }, fmt::format("{}", fmt::join(inputs, ", ")));
  std::vector<std::size_t> columns;
  for (const std::string& name : inputs) {
    if (name != "lambda_sq" || has(table.columns(), name)) columns.push_back(table.column(name));
  }
  std::vector<Arguments> rows;
  while (table.next()) {
    Arguments& row = rows.emplace_back(inputs.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      row[i] = table.number(columns[i]);
      const bool positive = inputs[i] == "mu_sq" || inputs[i] == "lambda";
      if (!inputs[i].starts_with('p') && (row[i] < 0 || (positive && row[i] == 0))) {
        throw InputError(table.where(), inputs[i] + (positive ? " must be positive" : " must not be negative"));
      }
    }
  }
  return rows;
}

}  // namespace

void write_loop_table(LoopKind kind, const std::string& path, Precision precision, double tolerance,
                      std::ostream& out) {
  const Layout layout = layout_of(kind);
  const std::vector<Arguments> rows = read_arguments(path, layout.inputs);
  out << fmt::format("{}\trel_error\tprecision\n", fmt::join(layout.outputs, "\t"));
  for (const Arguments& arguments : rows) {
    const Row row = evaluate(kind, arguments, precision, tolerance);
    for (const Quad& value : row.values) out << all_digits(value, row.precision) << '\t';
    out << fmt::format("{:.2e}\t{}\n", row.rel_error, to_string(row.precision));
  }
}

}  // namespace decayscan
