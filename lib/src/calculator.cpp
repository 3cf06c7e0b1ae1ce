#include "decayscan/calculator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "decay/check.hpp"
#include "details.hpp"

namespace decayscan {
namespace {

/// The strict NLO width, unless the one-loop amplitude is more than half the tree-level one.
Quad best_width(const Channel& channel) {
  if (!std::isfinite(magnitude(channel.nlo))) return channel.lo;
  const bool loop_dominates = channel.nlo < 0 || channel.nlo_squared - channel.nlo > channel.lo / 4;
  return loop_dominates ? std::max(channel.nlo_squared, Quad(0)) : channel.nlo;
}

void add_totals(PointResult& result) {
  const auto parent_of = [&](const Channel& c) {
    return std::ranges::lower_bound(result.particles, c.parent, {}, &Particle::pdg);
  };
  for (const Channel& channel : result.channels) {
    parent_of(channel)->lo_width += channel.lo;
    parent_of(channel)->width += best_width(channel);
  }
  for (Channel& channel : result.channels) {
    const Quad& total = parent_of(channel)->width;
    channel.branching_ratio = total > 0 ? static_cast<double>(best_width(channel) / total) : 0;
  }
}

void require_valid(const Options& options, const std::vector<ParticleInfo>& particles) {
  if (!(options.tolerance > 0)) throw InputError("the tolerance must be positive");
  for (const int code : options.parents) {
    const auto found = std::ranges::find(particles, code, &ParticleInfo::pdg);
    if (found == particles.end()) {
      throw InputError(fmt::format("the model has no particle {}{}", code,
                                   code < 0 ? "; antiparticles have the widths of their particles" : ""));
    }
    if (found->spin_states == 3)
      throw InputError(fmt::format("particle {} is a vector boson, whose decays are not supported", code));
  }
}

}  // namespace

struct Calculator::State {
  Model model;
  PointMap map;
  Options options;
  /// The one that `options` names, or else the model's default.
  std::optional<Scheme> scheme;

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
  [[nodiscard]] PointResult compute(std::span<const double> values, const RunOptions& run) const {
    const Evaluation<T> point = evaluate<T>(values, run);
    return {PointStatus::ok, "", point.particles(), point.widths(point.decays(options.parents))};
  }

  /// Replaces the channels that miss the tolerance by their values in quad.
  void repair(std::span<const double> values, const RunOptions& run, PointResult& result) const {
    std::set<Codes> missed;
    for (const Channel& channel : result.channels) {
      if (misses_tolerance(channel)) missed.insert(codes_of(channel));
    }
    if (missed.empty()) return;
    const Evaluation<Quad> point = evaluate<Quad>(values, run);
    std::vector<Decay> decays = point.decays(options.parents);
    std::erase_if(decays, [&](const Decay& decay) { return !missed.contains(decay.codes); });
    std::erase_if(result.channels, [&](const Channel& channel) { return misses_tolerance(channel); });
    std::ranges::copy(point.widths(decays), std::back_inserter(result.channels));
    std::ranges::sort(result.channels, {}, codes_of<Channel>);
    result.particles = point.particles();
  }

  void add_details(std::span<const double> values, const RunOptions& run, std::vector<Channel>& channels) const {
    if (!run.debug && !run.scale_band) return;
    const Evaluation<double> point = evaluate<double>(values, run);
    const DetailsRequest request{model.compiled(), run, scheme_for(run), options.parents, point.theory()};
    if (run.debug) add_qcd_parts(request, channels);
    if (run.scale_band) add_scale_band(request, channels);
  }

  template <Real T>
  [[nodiscard]] CheckResult check(std::span<const double> values) const {
    const Evaluation<T> point = evaluate<T>(values, map.options(values));
    return {PointStatus::ok, "", kCheckTolerance<T>, point.check(point.decays(options.parents))};
  }
};

Calculator::Calculator(const Model& model, const Input& input, const std::vector<Setting>& settings,
                       const Options& options)
    : state_(std::make_shared<State>(State{model, PointMap(model.compiled(), input, settings), options,
                                           find_scheme(model.compiled(), options.scheme)})) {
  require_valid(options, particles());
}

std::vector<std::string> Calculator::notes(std::span<const double> values) const { return state_->map.notes(values); }

std::vector<ParticleInfo> Calculator::particles() const {
  return describe_particles(state_->model.compiled().sectors, state_->map.codes_by_mass());
}

PointResult Calculator::compute(std::span<const double> values) const {
  try {
    const RunOptions run = state_->map.options(values);
    const Precision precision = state_->options.precision;
    PointResult result =
        precision == Precision::quad ? state_->compute<Quad>(values, run) : state_->compute<double>(values, run);
    if (precision == Precision::automatic) state_->repair(values, run, result);
    for (Channel& channel : result.channels) {
      if (state_->misses_tolerance(channel)) channel.status = ChannelStatus::unstable;
    }
    add_totals(result);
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
