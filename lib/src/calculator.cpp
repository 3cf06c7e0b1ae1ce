#include "decayscan/calculator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "precision/ladder.hpp"
#include "table/details.hpp"
#include "table/totals.hpp"
#include "two_body/check.hpp"

namespace decayscan {
namespace {

void require_valid(const Options& options, const std::vector<ParticleInfo>& particles) {
  if (!(options.tolerance > 0)) throw InputError("the tolerance must be positive");
  std::vector<int> codes = options.parents;
  for (const auto& channel : options.channels) codes.insert(codes.end(), channel.begin(), channel.end());
  for (const auto& channel : options.other_channels) {
    if (channel.size() < 3) throw InputError("a channel needs a parent and at least two daughters");
    codes.push_back(channel.front());
  }
  for (const int code : codes) {
    const auto found = std::ranges::find_if(particles, [&](const auto& p) { return p.pdg == code || -p.pdg == code; });
    if (found == particles.end()) throw InputError(fmt::format("the model has no particle {}", code));
    if (code < 0 && found->antiname.empty())
      throw InputError(fmt::format("the model has no particle {}: {} is its own antiparticle", code, -code));
  }
}

/// So that a scan of a phase has the same channels where the phase vanishes.
bool settings_reach_a_phase(const CompiledModel& model, const PointMap& map, const std::vector<Setting>& settings) {
  try {
    return !settings.empty() && model.has_complex_couplings(map.generic_parameters());
  } catch (const PointFailure&) {
    return false;
  }
}

Selection selection_of(const Options& options, bool antiparticles) {
  Selection selection{{options.parents.begin(), options.parents.end()}, antiparticles};
  for (const auto& [parent, first, second] : options.channels) {
    selection.channels.insert({parent, std::min(first, second), std::max(first, second)});
    selection.antiparticles = selection.antiparticles || parent < 0;
  }
  for (std::vector<int> codes : options.other_channels) {
    std::sort(codes.begin() + 1, codes.end());
    selection.antiparticles = selection.antiparticles || codes.front() < 0;
    selection.other_channels.insert(std::move(codes));
  }
  return selection;
}

}  // namespace

struct Calculator::State {
  Model model;
  PointMap map;
  Options options;
  /// The one that `options` names, or else the model's default.
  std::optional<Scheme> scheme;

  Selection selection{};

  [[nodiscard]] const Scheme* scheme_for(const RunOptions& run) const {
    if (!run.counterterms && options.scheme.empty()) return nullptr;
    if (run.counterterms && !scheme) {
      throw PointFailure(PointStatus::bad_parameter,
                         "DECAYOPTIONS.1117 (counterterms) is 1, but no scheme with counter-terms is chosen");
    }
    return scheme ? &*scheme : nullptr;
  }

  template <Real T>
  [[nodiscard]] Evaluation<T> evaluate(std::span<const double> values, const RunOptions& run) const {
    return {model.compiled(), find_spectrum<T>(model.compiled(), map, values), run, scheme_for(run)};
  }

  void add_details(std::span<const double> values, const RunOptions& run, std::vector<Channel>& channels) const {
    if (!run.debug && !run.scale_band) return;
    const Evaluation<double> point = evaluate<double>(values, run);
    const DetailsRequest request{model.compiled(), run, scheme_for(run), selection, point.theory()};
    if (run.debug) add_qcd_parts(request, channels);
    if (run.scale_band) add_scale_band(request, channels);
  }

  template <Real T>
  [[nodiscard]] CheckResult check(std::span<const double> values) const {
    const Evaluation<T> point = evaluate<T>(values, map.options(values));
    return {PointStatus::ok, "", kCheckTolerance<T>, point.check(point.decays(selection))};
  }
};

Calculator::Calculator(const Model& model, const Input& input, const std::vector<Setting>& settings,
                       const Options& options) {
  const CompiledModel& compiled = model.compiled();
  State state{model, PointMap(compiled, input, settings), options, find_scheme(compiled, options.scheme)};
  require_valid(options, describe_particles(compiled.sectors, state.map.codes_by_mass()));
  state.selection = selection_of(options, settings_reach_a_phase(compiled, state.map, settings));
  state_ = std::make_shared<State>(std::move(state));
}

std::vector<std::string> Calculator::notes(std::span<const double> values) const { return state_->map.notes(values); }

std::vector<std::pair<std::string, double>> Calculator::option_values(std::span<const double> values) const try {
  return describe_options(state_->map.options(values));
} catch (const PointFailure& failure) {
  throw InputError(failure.what());
}

bool Calculator::changes_parameters() const { return state_->map.changes_parameters(); }

std::vector<ParticleInfo> Calculator::particles() const {
  return describe_particles(state_->model.compiled().sectors, state_->map.codes_by_mass());
}

PointResult Calculator::compute(std::span<const double> values) const {
  try {
    const RunOptions run = state_->map.options(values);
    PointResult result = climb_precisions({state_->model.compiled(), state_->map, values, run, state_->scheme_for(run),
                                           state_->selection, state_->options.precision, state_->options.tolerance});
    add_totals(state_->selection, run, result);
    state_->add_details(values, run, result.channels);
    return result;
  } catch (const PointFailure& failure) {
    return {failure.status, failure.what(), {}, {}};
  }
}

void Calculator::require_valid_options(std::span<const double> values) const {
  try {
    static_cast<void>(state_->scheme_for(state_->map.options(values)));
  } catch (const PointFailure& failure) {
    throw InputError(failure.what());
  }
}

CheckResult Calculator::check(std::span<const double> values) const {
  try {
    return state_->options.precision == Precision::double_precision ? state_->check<double>(values)
                                                                    : state_->check<Quad>(values);
  } catch (const PointFailure& failure) {
    return {failure.status, failure.what(), 0, {}};
  }
}

}  // namespace decayscan
