#include "decayscan/calculator.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <set>

#include "decay/check.hpp"

namespace decayscan {
namespace {

using CodeFilter = std::function<bool(int)>;

template <class Row>
Codes codes_of(const Row& row) {
  return {row.parent, row.daughters[0], row.daughters[1]};
}

/// One row for each decay for which `compute` gives one, and one more for its mirror, sorted by their codes.
template <class Row, class Compute>
std::vector<Row> tabulate(const std::vector<Decay>& decays, const Compute& compute) {
  std::vector<std::optional<Row>> results(decays.size());
  tbb::parallel_for(std::size_t{0}, decays.size(), [&](std::size_t k) { results[k] = compute(decays[k]); });
  std::vector<Row> rows;
  for (std::size_t k = 0; k < decays.size(); ++k) {
    if (!results[k]) continue;
    rows.push_back(*results[k]);
    if (const auto& mirror = decays[k].mirror) rows.emplace_back(*results[k]).daughters = {(*mirror)[1], (*mirror)[2]};
  }
  std::ranges::sort(rows, {}, codes_of<Row>);
  return rows;
}

template <Real T>
std::vector<Channel> widths(const Theory<T>& theory, const std::vector<Decay>& decays) {
  const OneLoop<T> loops(theory, Layer::finite);
  return tabulate<Channel>(decays, [&](const Decay& decay) { return decay_width(loops, decay); });
}

template <Real T>
std::vector<Particle> particles_of(const Theory<T>& theory) {
  std::vector<Particle> particles;
  for (int f = 0; f < theory.size(); ++f) {
    if (theory.field(f).pdg > 0) particles.push_back({theory.field(f).pdg, theory.mass(f).mass.value});
  }
  std::ranges::sort(particles, {}, &Particle::pdg);
  return particles;
}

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

  [[nodiscard]] CodeFilter parents() const {
    return [this](int code) { return options.parents.empty() || std::ranges::count(options.parents, code) > 0; };
  }

  [[nodiscard]] bool misses_tolerance(const Channel& channel) const {
    const bool divergent = channel.status == ChannelStatus::massless_charge ||
                           (channel.status == ChannelStatus::internal_threshold && std::isinf(channel.rel_error));
    return !divergent && !(channel.rel_error <= options.tolerance);
  }

  template <Real T>
  [[nodiscard]] Theory<T> theory(std::span<const double> values) const {
    return {model.compiled(), find_spectrum<T>(model.compiled(), map, values)};
  }

  template <Real T>
  [[nodiscard]] PointResult compute(std::span<const double> values) const {
    const Theory<T> point = theory<T>(values);
    return {PointStatus::ok, "", particles_of(point), widths(point, open_decays(point, parents()))};
  }

  /// Replaces the channels that miss the tolerance by their values in quad.
  void repair(std::span<const double> values, std::vector<Channel>& channels) const {
    std::set<Codes> missed;
    for (const Channel& channel : channels) {
      if (misses_tolerance(channel)) missed.insert(codes_of(channel));
    }
    if (missed.empty()) return;
    const Theory<Quad> point = theory<Quad>(values);
    std::vector<Decay> decays = open_decays(point, parents());
    std::erase_if(decays, [&](const Decay& decay) { return !missed.contains(decay.codes); });
    std::erase_if(channels, [&](const Channel& channel) { return misses_tolerance(channel); });
    std::ranges::copy(widths(point, decays), std::back_inserter(channels));
    std::ranges::sort(channels, {}, codes_of<Channel>);
  }

  template <Real T>
  [[nodiscard]] CheckResult check(std::span<const double> values) const {
    const Theory<T> point = theory<T>(values);
    const Counterterms<T> counterterms(model.compiled(), point.spectrum());
    const Checker<T> checker(point, counterterms);
    const auto check_one = [&](const Decay& decay) { return checker.check(decay, plan_vertex(point, decay.legs)); };
    return {PointStatus::ok, "", Checker<T>::tolerance(),
            tabulate<ChannelCheck>(open_decays(point, parents()), check_one)};
  }
};

Calculator::Calculator(const Model& model, const Input& input, const std::vector<Setting>& settings,
                       const Options& options)
    : state_(std::make_shared<State>(State{model, PointMap(model.compiled(), input, settings), options})) {
  require_valid(options, particles());
}

const std::vector<std::string>& Calculator::notes() const { return state_->map.notes(); }

std::vector<ParticleInfo> Calculator::particles() const {
  return describe_particles(state_->model.compiled().sectors, state_->map.codes_by_mass());
}

PointResult Calculator::compute(std::span<const double> values) const {
  try {
    const Precision precision = state_->options.precision;
    PointResult result = precision == Precision::quad ? state_->compute<Quad>(values) : state_->compute<double>(values);
    if (precision == Precision::automatic) state_->repair(values, result.channels);
    for (Channel& channel : result.channels) {
      if (state_->misses_tolerance(channel)) channel.status = ChannelStatus::unstable;
    }
    add_totals(result);
    return result;
  } catch (const PointFailure& failure) {
    return {failure.status, failure.what(), {}, {}};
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
