// SPheno's block DECAYOPTIONS, and the masses that the input gives to external particles.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>

#include "decayscan/input.hpp"

namespace decayscan {

struct CompiledModel;

constexpr const char* kScaleKey = "Q";

/// At which momentum the loop-corrected mass matrix is diagonalised for the U-factors.
enum class UFactors : std::uint8_t { none, own_mass, zero_momentum, lightest_mass };

/// What the IR counter-term moves from the tree-level masses to the external ones.
enum class IrCounterterm : std::uint8_t { regulator_logarithms, all_logarithms };

/// Which rows there are beside the two-body ones.
enum class ManyBody : std::uint8_t { none, relevant, all };

/// The versions whose defaults the option `defaults` can name.
constexpr double kFirstDefaults = 0.1, kCurrentDefaults = 0.2;

/// The options that enter a one-loop amplitude.
struct LoopOptions {
  IrCounterterm ir_counterterm = IrCounterterm::all_logarithms;
  /// Empty for the default treatment of external masses and mixing.
  std::optional<UFactors> u_factors;
  std::optional<bool> scalar_vector_mixing;
  bool divergent_rotations = false;
  /// For `check`. Not set by users.
  bool forces_schemes_into_mixing = false;

  /// Whether one of the paper's treatments of masses and mixing is asked for.
  [[nodiscard]] bool has_paper_mixing() const { return u_factors.has_value(); }
  /// In the paper's treatments, a scheme's finite counter-terms turn only the vectors.
  [[nodiscard]] bool schemes_reach_mixing() const { return forces_schemes_into_mixing || !has_paper_mixing(); }
  [[nodiscard]] bool scalars_mix_with_vectors() const { return scalar_vector_mixing.value_or(!has_paper_mixing()); }
};

/// The options of one point. docs/options.md describes each.
struct RunOptions : LoopOptions {
  bool loop_induced_only = false, only_divergences = false, debug = false, tree_only = false;
  double delta = 0;
  double defaults = kCurrentDefaults;
  bool loop_masses = true;
  /// Their defaults depend on other options; OptionReader::read() fills them in.
  std::optional<bool> measured_masses, sm_codes_by_mass, measured_currents;
  std::optional<ManyBody> many_body;
  int measured_input = 0;
  bool counterterms = false, loop_induced_masses = true, scale_band = false;
  std::optional<double> regulator_mass, loop_scale;
  /// The codes of the particles whose decays are switched off.
  std::set<int> switched_off;
  /// By code.
  std::map<int, double> pole_masses;
  std::optional<double> gravitino_mass;

  /// Version 0.1 had no status for what one loop cannot describe.
  [[nodiscard]] bool judges_perturbativity() const { return defaults != kFirstDefaults; }
};

/// By name, those that have a value.
std::vector<std::pair<std::string, double>> describe_options(const RunOptions& options);

/// Whether `key` is an option, by name or address, or the mass of a particle ("MASS.25").
bool is_option_key(const CompiledModel& model, const std::string& key);
std::vector<std::string> option_names(const CompiledModel& model);

/// Reads the options from the input and from those settings for which is_option_key() holds.
class OptionReader {
 public:
  /// Throws InputError for an unknown option or an invalid value in the input.
  OptionReader(const CompiledModel& model, const Input& input, const std::vector<Setting>& settings);

  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// Whether some setting is no option.
  [[nodiscard]] bool parameters_are_set() const { return parameters_are_set_; }
  /// The options of the input alone.
  [[nodiscard]] const RunOptions& base() const { return base_; }
  /// The number of the setting that gives the option with this address, if one does.
  [[nodiscard]] std::optional<int> setting(const std::string& address) const;

  /// Throws PointFailure for an invalid value.
  [[nodiscard]] RunOptions read(std::span<const double> values) const;

 private:
  void read_masses(const Input& input);
  /// Returns why the value is invalid, or nothing.
  std::string apply(const std::string& address, double value, RunOptions& options) const;

  const CompiledModel* model_;
  RunOptions base_;
  bool parameters_are_set_ = false;
  std::map<std::string, int> settings_;
  std::vector<std::string> notes_;
};

}  // namespace decayscan
