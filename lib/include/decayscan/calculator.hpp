#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "decayscan/input.hpp"
#include "decayscan/model.hpp"
#include "decayscan/result.hpp"

namespace decayscan {

struct Options {
  /// `automatic` computes in double, and again in quad what misses the tolerance.
  Precision precision = Precision::automatic;
  /// A width with a larger relative error is `unstable`.
  double tolerance = 1e-6;
  /// The codes of the parents to compute, negative for antiparticles. If empty: all particles, and their antiparticles
  /// too if the input or the settings can make a coupling complex.
  std::vector<int> parents{};
  /// A renormalisation scheme of the model. If empty: MSbar or DRbar, or with option 1117 the model's default.
  std::string scheme{};
  /// Codes of a parent and two daughters. Of a parent that is named here, only these channels are computed.
  std::vector<std::array<int, 3>> channels{};
  /// The same for rows of PointResult::other_channels: a parent, then its daughters. They are computed however small.
  std::vector<std::vector<int>> other_channels{};
};

/// The keys of the options that every model has as a Setting, such as "loop_masses" and "DECAYOPTIONS.1115".
std::vector<std::string> option_keys();

/// Throws InputError if the setting is one of these options and cannot have the value.
void require_valid_option(const Setting& setting, double value);

/// Computes the widths of a model for points that differ from one input by the values of some settings.
/// Its methods are thread-safe, use the threads of the current TBB arena, and give the same bits for any number of
/// them.
class Calculator {
 public:
  /// Throws InputError for a missing parameter, an unknown key, a setting without effect or an unsupported option.
  Calculator(const Model& model, const Input& input, const std::vector<Setting>& settings = {},
             const Options& options = {});

  /// What the user should know about how the input was read, such as the fallbacks taken: at one point, or at all.
  [[nodiscard]] std::vector<std::string> notes(std::span<const double> values = {}) const;

  /// Each option that has a value at this point, by its name, with the defaults filled in. `defaults` is among them.
  /// Throws InputError as require_valid_options() does.
  [[nodiscard]] std::vector<std::pair<std::string, double>> option_values(std::span<const double> values = {}) const;

  /// Whether a setting changes a parameter or the scale, so that the input's masses belong to another point.
  [[nodiscard]] bool changes_parameters() const;

  /// As Model::particles(), with the names that fit the input's way of numbering them: by mass or by flavour.
  [[nodiscard]] std::vector<ParticleInfo> particles() const;

  /// `values` has one number for each setting. A bad point is reported in the result and throws nothing.
  [[nodiscard]] PointResult compute(std::span<const double> values = {}) const;

  /// Throws InputError if `values` give an option a value that it cannot have, which compute() reports as a bad point.
  void require_valid_options(std::span<const double> values) const;

  /// Tests that the divergences of every channel cancel. `automatic` precision means quad here.
  [[nodiscard]] CheckResult check(std::span<const double> values = {}) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace decayscan
