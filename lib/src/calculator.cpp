#include "decayscan/calculator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "decay/check.hpp"
#include "details.hpp"

namespace decayscan {
namespace {

/// The strict NLO width, unless the one-loop amplitude is more than half the tree-level one or holds an artefact.
Quad best_width(const Channel& channel) {
  if (!std::isfinite(magnitude(channel.nlo))) return channel.lo;
  const bool loop_dominates = channel.nlo < 0 || channel.nlo_squared - channel.nlo > channel.lo / 4;
  return loop_dominates || channel.status == ChannelStatus::mixing_artefact ? std::max(channel.nlo_squared, Quad(0))
                                                                            : channel.nlo;
}

void add_totals(const Selection& selection, PointResult& result) {
  std::map<int, std::pair<Quad, Quad>> totals;
  for (const Channel& channel : result.channels) {
    auto& [lo, best] = totals[channel.parent];
    lo += channel.lo;
    best += best_width(channel);
  }
  const Quad unknown = std::numeric_limits<Quad>::quiet_NaN();
  for (const Codes& codes : selection.channels) totals[codes[0]] = {unknown, unknown};
  for (Particle& particle : result.particles) std::tie(particle.lo_width, particle.width) = totals[particle.pdg];
  for (Channel& channel : result.channels) {
    const Quad& total = totals[channel.parent].second;
    channel.width = best_width(channel);
    channel.flags.add(channel.status);
    channel.branching_ratio = total == 0 ? 0 : static_cast<double>(best_width(channel) / total);
  }
}

void require_valid(const Options& options, const std::vector<ParticleInfo>& particles) {
  if (!(options.tolerance > 0)) throw InputError("the tolerance must be positive");
  std::vector<int> codes = options.parents;
  for (const auto& channel : options.channels) codes.insert(codes.end(), channel.begin(), channel.end());
  for (const int code : codes) {
    const auto found = std::ranges::find_if(particles, [&](const auto& p) { return p.pdg == code || -p.pdg == code; });
    if (found == particles.end()) throw InputError(fmt::format("the model has no particle {}", code));
    if (code < 0 && found->antiname.empty())
      throw InputError(fmt::format("the model has no particle {}: {} is its own antiparticle", code, -code));
  }
}

/// So that a scan of a phase has the same channels where the phase vanishes.
bool settings_reach_a_phase(const CompiledModel& model, const PointMap& map, std::size_t settings) {
  try {
    return settings > 0 && model.has_complex_couplings(map.evaluate<Quad>(std::vector(settings, 1.0)).parameters);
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

  [[nodiscard]] bool misses_tolerance(const Channel& channel) const {
    const bool divergent = channel.status == ChannelStatus::massless_charge ||
                           (channel.status == ChannelStatus::internal_threshold && std::isinf(channel.rel_error));
    return !divergent && !(channel.rel_error <= options.tolerance);
  }

  template <Real T>
  [[nodiscard]] Evaluation<T> evaluate(std::span<const double> values, const RunOptions& run) const {
    return {model.compiled(), find_spectrum<T>(model.compiled(), map, values), run, scheme_for(run)};
  }

  template <Real T>
  [[nodiscard]] PointResult compute(const Evaluation<T>& point, const Shortcuts& shortcuts) const {
    return {PointStatus::ok, "", point.particles(), point.widths(point.decays(selection), shortcuts)};
  }

  [[nodiscard]] bool is_accurate(const PointResult& result) const {
    return std::ranges::none_of(result.channels, [&](const Channel& channel) { return misses_tolerance(channel); });
  }

  /// Computes the channels that miss the tolerance again.
  template <Real T>
  void repair(const Evaluation<T>& point, const Shortcuts& shortcuts, PointResult& result) const {
    Selection missed;
    for (const Channel& channel : result.channels) {
      if (!misses_tolerance(channel)) continue;
      missed.parents.insert(channel.parent);
      missed.channels.insert(codes_of(channel));
    }
    std::erase_if(result.channels, [&](const Channel& channel) { return misses_tolerance(channel); });
    std::ranges::copy(point.widths(point.decays(missed), shortcuts), std::back_inserter(result.channels));
    std::ranges::sort(result.channels, {}, codes_of<Channel>);
    result.particles = point.particles();
  }

  /// Each step is dearer than the last, and takes only what that has left.
  [[nodiscard]] PointResult widths(std::span<const double> values, const RunOptions& run) const {
    if (options.precision == Precision::quad) return compute(evaluate<Quad>(values, run), {});
    const double tolerance = std::min(options.tolerance, Options().tolerance);
    const CompiledModel& compiled = model.compiled();
    auto [rounded, unrounded] = find_spectra(compiled, map, values);
    const Evaluation<double> point(compiled, std::move(rounded), run, scheme_for(run));
    PointResult result = compute(point, {tolerance / 100});
    // The U-factors may make amplitudes cancel, beside each of which some triangles were negligible.
    if (!is_accurate(result) && point.theory().has_corrected_externals()) repair(point, {}, result);
    if (is_accurate(result) || options.precision == Precision::double_precision) return result;
    const OneLoop<double> rough(point.theory(), Layer::finite);
    const Shortcuts shortcuts{tolerance / 100, &rough};
    repair<Quad>({compiled, std::move(unrounded), run, scheme_for(run)}, shortcuts, result);
    if (is_accurate(result)) return result;
    const Evaluation<Quad> guarded = evaluate<Quad>(values, run);
    // Where CP may be violated, the shortcuts change nothing.
    if (!guarded.theory().may_violate_cp() && have_same_states(point.theory().spectrum(), guarded.theory().spectrum()))
      repair(guarded, shortcuts, result);
    if (!is_accurate(result)) repair(guarded, {}, result);
    return result;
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
  state.selection = selection_of(options, settings_reach_a_phase(compiled, state.map, settings.size()));
  state_ = std::make_shared<State>(std::move(state));
  require_valid(options, particles());
}

std::vector<std::string> Calculator::notes(std::span<const double> values) const { return state_->map.notes(values); }

std::vector<std::pair<std::string, double>> Calculator::option_values(std::span<const double> values) const try {
  return describe_options(state_->map.options(values));
} catch (const PointFailure& failure) {
  throw InputError(failure.what());
}

std::vector<ParticleInfo> Calculator::particles() const {
  return describe_particles(state_->model.compiled().sectors, state_->map.codes_by_mass());
}

PointResult Calculator::compute(std::span<const double> values) const {
  try {
    const RunOptions run = state_->map.options(values);
    PointResult result = state_->widths(values, run);
    for (Channel& channel : result.channels) {
      if (state_->misses_tolerance(channel)) channel.status = ChannelStatus::unstable;
    }
    add_totals(state_->selection, result);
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
