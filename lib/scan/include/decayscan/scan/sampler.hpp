// The parameters of point i, from the card and i alone.
#pragma once

#include <memory>
#include <span>

#include "decayscan/scan/definition.hpp"

namespace decayscan::scan {

enum class Method { grid, random, sobol, table, files };

inline constexpr std::array<std::string_view, 5> method_names{"grid", "random", "sobol", "table", "files"};
inline constexpr Index max_points = 10'000'000'000;
inline constexpr std::size_t max_parameters = 1000;

struct Parameter {
  enum class Kind { constant, formula, range, list, column };

  std::string name;
  Location where;
  Kind kind = Kind::constant;
  /// The constant, the two ends of the range, or the list.
  std::vector<double> values;
  Index steps = 0;
  bool logarithmic = false;
  std::string formula;

  /// Whether it is a dimension of a grid or of a random scan.
  [[nodiscard]] bool is_sampled() const { return kind == Kind::range || kind == Kind::list; }
};
auto fields(Like<Parameter> auto& p) {
  return std::tie(p.name, p.where, p.kind, p.values, p.steps, p.logarithmic, p.formula);
}

struct Sampling {
  Method method = Method::grid;
  std::uint64_t seed = 0;
  /// A table's columns come first.
  std::vector<Parameter> parameters;
};
auto fields(Like<Sampling> auto& s) { return std::tie(s.method, s.seed, s.parameters); }

class Sampler {
 public:
  /// Throws InputError for a formula that cannot be read, uses an unknown name or depends on itself.
  explicit Sampler(const Sampling& sampling);

  /// One value for each parameter. `row` holds the table's columns. Thread-safe.
  [[nodiscard]] std::vector<double> values(Index index, std::span<const double> row = {}) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

/// The number of points of a grid. Throws InputError above `max_points`.
Index grid_points(const std::vector<Parameter>& parameters);

}  // namespace decayscan::scan
