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

  /// Throws PointFailure if one is invalid.
  [[nodiscard]] RunOptions options(std::span<const double> values) const;

  /// Throws PointFailure if a parameter is not a finite number.
  template <Real T>
  [[nodiscard]] Point<T> evaluate(std::span<const double> values) const {
    return recipes_.at(options(values).measured_input).evaluate<T>(values);
  }

 private:
  PointMap(const CompiledModel& model, const Input& input, const Input& with_our_codes,
           const std::vector<Setting>& settings);

  std::vector<std::string> keys_;
  OptionReader options_;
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
