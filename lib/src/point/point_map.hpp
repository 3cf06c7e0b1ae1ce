// From the values of the settings to the parameters of the Lagrangian.
#pragma once

#include "decayscan/input.hpp"
#include "model/compiled_model.hpp"
#include "point/point_failure.hpp"
#include "point/resolver.hpp"
#include "point/run_options.hpp"

namespace decayscan {

template <Real T>
struct Point {
  /// By element. Those that the Lagrangian lacks, or the tadpoles fix, are 0.
  std::vector<Complex<T>> parameters;
  T scale;

  bool codes_by_mass = true;
};

class PointMap {
 public:
  /// Throws InputError if a parameter is missing or a setting has no effect.
  PointMap(const CompiledModel& model, const Input& input, const std::vector<Setting>& settings);

  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// For the input itself, whatever the settings say.
  [[nodiscard]] bool codes_by_mass() const { return codes_by_mass_; }

  /// Throws PointFailure if one is invalid.
  [[nodiscard]] RunOptions options(std::span<const double> values) const {
    require_valid(values);
    return options_.read(values);
  }

  /// Throws PointFailure if a parameter is not a finite number.
  template <Real T>
  [[nodiscard]] Point<T> evaluate(std::span<const double> values) const {
    require_valid(values);
    const std::vector<Complex<T>> results = program_.run<T>(values);
    const auto rough = [&](Program::Node node) {
      return std::complex<double>(static_cast<double>(results[node].real()), static_cast<double>(results[node].imag()));
    };
    for (const Condition& condition : conditions_) condition.require(rough(condition.value), rough(condition.expected));
    Point<T> point{std::vector<Complex<T>>(elements_), results[scale_].real(), results[order_].real() != 0};
    for (const auto& [element, node] : outputs_) point.parameters[element] = results[node];
    return point;
  }

 private:
  struct Condition {
    enum class Kind : std::uint8_t { finite, positive, equal, allowed };
    Kind kind;
    std::string name;
    Program::Node value, expected;
    std::vector<double> allowed;

    void require(std::complex<double> found, std::complex<double> wanted) const;
  };

  Resolver::SettingNumbers read_settings(const CompiledModel& model, const std::vector<Setting>& settings);
  void restrict_values(const Parameter& parameter, Resolver& resolver, const Input& input, Derivation& all);
  void set_scale(const Input& input, const Derivation& all);
  void require_valid(std::span<const double> values) const;

  Program program_;
  std::size_t elements_;
  std::vector<std::string> keys_;
  OptionReader options_;
  /// The number of the setting that gives Q.
  std::optional<int> scale_setting_;
  std::vector<std::pair<int, Program::Node>> outputs_;
  Program::Node scale_ = 0, order_ = 0;
  std::vector<Condition> conditions_;
  std::vector<std::string> notes_;
  bool codes_by_mass_ = true;
};

}  // namespace decayscan
