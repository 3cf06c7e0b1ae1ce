// The arithmetic that gives a point's parameters and scale, for one value of option 1116.
#pragma once

#include "model/compiled_model.hpp"
#include "point/resolver.hpp"
#include "theory/point.hpp"

namespace decayscan {

class Recipe {
 public:
  struct Sources {
    const CompiledModel& model;
    const Input& input;
    const std::vector<Setting>& settings;
    Resolver::SettingNumbers numbers{};
    /// The number of the setting that gives Q.
    std::optional<int> scale_setting{};
    /// The settings in block MASS, which have their effect even if no parameter uses them.
    std::set<int> pole_masses{};
  };

  /// Throws InputError if a parameter is missing or a setting has no effect.
  Recipe(const Sources& sources, int measured_level);

  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// Which of the measured values the options make use of: masses, G_F and the widths, and alpha_s.
  struct Uses {
    bool masses, weak_constants, strong_constant;
  };
  /// Throws PointFailure if the measured masses are used and unreadable, or if a setting changes only what is unused.
  void require_fitting(const Uses& uses) const;

  /// Throws PointFailure if a parameter is not a finite number.
  template <Real T>
  [[nodiscard]] Point<T> evaluate(std::span<const double> values) const {
    const std::vector<Complex<T>> results = program_.run<T>(values);
    const auto rough = [&](Program::Node node) {
      return std::complex<double>(static_cast<double>(results[node].real()), static_cast<double>(results[node].imag()));
    };
    for (const Condition& condition : conditions_) condition.require(rough(condition.value), rough(condition.expected));
    Point<T> point{std::vector<Complex<T>>(elements_), results[scale_].real(), {results[order_].real() != 0}};
    for (const auto& [code, node] : measured_) {
      const double mass = std::abs(rough(node).real());
      if (mass > 0 && std::isfinite(mass)) point.numbering.measured_masses[code] = mass;
    }
    point.constants = constants([&](Program::Node node) { return rough(node).real(); });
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

  /// A setting that does not reach the Lagrangian.
  struct SideSetting {
    std::string key;
    Uses changes;
  };

  void restrict_values(const Parameter& parameter, const Sources& sources, Derivation& all);
  void set_scale(const Sources& sources, int measured_level, Derivation& all);
  /// Returns the settings that they depend on.
  std::set<int> find_measured_masses(const Sources& sources, Resolver& resolver);
  /// Returns the settings that give one of them.
  std::set<int> find_constants(const Sources& sources, Resolver& resolver);
  void require_effective_settings(const Sources& sources, Resolver& resolver, const Derivation& all);
  [[nodiscard]] MeasuredConstants constants(const std::function<double(Program::Node)>& value) const;

  Program program_;
  std::size_t elements_;
  std::vector<std::pair<int, Program::Node>> outputs_;
  /// By code.
  std::map<int, Program::Node> measured_;
  /// With nodes in place of the elements.
  ConstantElements constants_;
  std::string unreadable_mass_;
  std::vector<SideSetting> side_settings_;
  Program::Node scale_ = 0, order_ = 0;
  std::vector<Condition> conditions_;
  std::vector<std::string> notes_;
};

}  // namespace decayscan
