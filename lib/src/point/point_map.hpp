// From the values of the settings to the options and the parameters of the Lagrangian.
#pragma once

#include "point/point_failure.hpp"
#include "point/recipe.hpp"
#include "point/run_options.hpp"

namespace decayscan {

class PointMap {
 public:
  /// Throws InputError if a parameter is missing or a setting has no effect.
  PointMap(const CompiledModel& model, const Input& input, const std::vector<Setting>& settings);

  /// Without `values`, a note that depends on a setting of option 1116 says so.
  [[nodiscard]] std::vector<std::string> notes(std::span<const double> values) const;
  /// For the input itself, whatever the settings say.
  [[nodiscard]] bool codes_by_mass() const { return codes_by_mass_; }

  [[nodiscard]] bool changes_parameters() const { return options_.parameters_are_set(); }

  /// Throws PointFailure if one is invalid.
  [[nodiscard]] RunOptions options(std::span<const double> values) const;

  /// Throws PointFailure if a parameter is not a finite number.
  template <Real T>
  [[nodiscard]] Point<T> evaluate(std::span<const double> values) const {
    const RunOptions run = options(values);
    Point<T> point = recipes_.at(run.measured_input).evaluate<T>(values);
    point.numbering.sm_codes_by_mass = *run.sm_codes_by_mass;
    if (run.loop_masses) point.numbering.given_masses = run.pole_masses;
    return point;
  }

  /// Those of the point at which each setting is 1, whatever that makes of the options. Throws as evaluate() does.
  [[nodiscard]] std::vector<Complex<Quad>> generic_parameters() const {
    const auto chosen = recipes_.find(level_setting_ ? 1 : options_.base().measured_input);
    const Recipe& recipe = (chosen != recipes_.end() ? chosen : recipes_.begin())->second;
    return recipe.evaluate<Quad>(std::vector(keys_.size(), 1.0)).parameters;
  }

 private:
  PointMap(const CompiledModel& model, const Input& input, const Input& with_our_codes,
           const std::vector<Setting>& settings);

  std::vector<std::string> keys_;
  OptionReader options_;
  /// With block MASS as `sm_codes_by_mass` reads it.
  OptionReader options_by_mass_;
  /// By the value of option 1116: the input's, or each one if a setting gives it. A value without a recipe has a
  /// reason.
  std::map<int, Recipe> recipes_;
  std::map<int, std::string> refusals_;
  /// The number of that setting.
  std::optional<int> level_setting_;
  std::vector<std::string> notes_;
  bool codes_by_mass_ = true;
};

}  // namespace decayscan
