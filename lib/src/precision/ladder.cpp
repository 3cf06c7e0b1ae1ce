#include "precision/ladder.hpp"

#include <algorithm>

#include "decayscan/calculator.hpp"
#include "table/completion.hpp"

namespace decayscan {
namespace {

class Ladder {
 public:
  explicit Ladder(const PointRequest& request) : request_(request) {}

  PointResult result() && {
    if (request_.precision == Precision::quad) {
      compute(in_full_quad(), {});
      complete(in_full_quad().theory());
    } else {
      climb();
    }
    for (Channel& channel : result_.channels) {
      if (misses_tolerance(channel)) channel.flags.add(ChannelStatus::unstable);
    }
    for (Particle& particle : result_.particles) {
      if (misses_tolerance(particle)) particle.flags.add(ChannelStatus::unstable);
    }
    return std::move(result_);
  }

 private:
  void climb() {
    const double negligible = std::min(request_.tolerance, Options().tolerance) / 100;
    auto [rounded, unrounded] = find_spectra(request_.model, request_.map, request_.values);
    const Evaluation<double> point = evaluate(std::move(rounded));
    compute(point, {negligible});
    const std::set<int> lost_in_double = lost_;
    repair_two_body(point, std::move(unrounded), negligible);
    if (lost_ == lost_in_double) return complete(point.theory());
    complete(in_full_quad().theory());
  }

  /// Each step is dearer than the last, and takes only what that has left.
  void repair_two_body(const Evaluation<double>& point, Spectrum<Quad> unrounded, double negligible) {
    // The mixing of the legs may make amplitudes cancel, beside each of which some triangles were negligible.
    if (!is_accurate() && point.theory().has_corrected_externals()) repair(point, {});
    if ((is_accurate() && doubtful_.empty()) || request_.precision == Precision::double_precision) return;
    const Budget mixed{negligible, &point.integrals()};
    repair(evaluate(std::move(unrounded)), mixed);
    if (is_accurate() && !has_doubtful_mass()) return;
    const Evaluation<Quad>& full = in_full_quad();
    // Where CP may be violated, the budget changes nothing.
    if (!full.theory().may_violate_cp() && have_same_states(point.theory().spectrum(), full.theory().spectrum()))
      repair(full, mixed);
    if (!is_accurate() || has_doubtful_mass()) repair(full, {});
  }

  /// Adds the rows beyond two bodies.
  template <Real T>
  void complete(const Theory<T>& theory) {
    if (!has_other_rows(request_.options)) return;
    Completion<T> rows({request_.model, request_.options, request_.selection, request_.tolerance}, theory, result_);
    if (std::is_same_v<T, double> && request_.precision == Precision::automatic && rows.misses_tolerance())
      rows.refine(in_full_quad().theory());
    std::move(rows).finish();
  }

  template <Real T>
  [[nodiscard]] Evaluation<T> evaluate(Spectrum<T> spectrum) const {
    return {request_.model, std::move(spectrum), request_.options, request_.scheme};
  }

  const Evaluation<Quad>& in_full_quad() {
    if (!full_quad_)
      full_quad_.emplace(request_.model, find_spectrum<Quad>(request_.model, request_.map, request_.values),
                         request_.options, request_.scheme);
    return *full_quad_;
  }

  [[nodiscard]] bool misses_tolerance(const Channel& channel) const {
    const bool divergent = channel.flags.has(ChannelStatus::massless_charge) ||
                           (channel.flags.has(ChannelStatus::internal_threshold) && std::isinf(channel.rel_error));
    return !divergent && !(channel.rel_error <= request_.tolerance);
  }

  // A mass of zero that the tree level has too is what a symmetry leaves.
  [[nodiscard]] bool misses_tolerance(const Particle& particle) const {
    return doubtful_.contains(particle.pdg) && (particle.mass > 0 || particle.tree_mass > 0);
  }

  [[nodiscard]] bool is_accurate() const {
    return std::ranges::none_of(result_.channels, [&](const Channel& channel) { return misses_tolerance(channel); });
  }

  template <Real T>
  void compute(const Evaluation<T>& point, const Budget& budget) {
    result_.channels = point.widths(point.decays(request_.selection), budget);
    take_particles(point);
  }

  template <Real T>
  void take_particles(const Evaluation<T>& point) {
    // A state that is known no better than this may have channels that have not been seen.
    constexpr double kLost = 0.01;
    result_.particles = point.particles();
    doubtful_.clear();
    lost_.clear();
    for (const External<T>& particle : point.theory().externals()) {
      const auto& [mass_sq, error] = particle.mass.mass_sq;
      if (particle.pdg <= 0) continue;
      if (error > 2 * request_.tolerance * magnitude(mass_sq)) doubtful_.insert(particle.pdg);
      if (error > kLost * magnitude(mass_sq)) lost_.insert(particle.pdg);
    }
  }

  [[nodiscard]] bool has_doubtful_mass() const {
    return std::ranges::any_of(result_.particles, [&](const Particle& particle) { return misses_tolerance(particle); });
  }

  /// Computes the channels again that miss the tolerance, and all those of a state that had been lost and is now found.
  template <Real T>
  void repair(const Evaluation<T>& point, const Budget& budget) {
    std::set<int> found = lost_;
    take_particles(point);
    std::erase_if(found, [&](int code) { return lost_.contains(code); });
    const auto has_found = [&](const Codes& codes) {
      return std::ranges::any_of(codes, [&](int code) { return found.contains(std::abs(code)); });
    };
    Selection missed;
    const auto ask_for = [&](const Codes& codes) {
      missed.parents.insert(codes[0]);
      missed.channels.insert(codes);
    };
    for (const Decay& decay : found.empty() ? std::vector<Decay>() : point.decays(request_.selection)) {
      if (decay.wanted[0] && has_found(decay.codes)) ask_for(decay.codes);
      if (decay.wanted[1] && has_found(decay.codes)) ask_for(*decay.mirror);
    }
    std::erase_if(result_.channels, [&](const Channel& channel) {
      if (misses_tolerance(channel)) ask_for(codes_of(channel));
      return misses_tolerance(channel) || has_found(codes_of(channel));
    });
    if (missed.channels.empty()) return;
    std::ranges::copy(point.widths(point.decays(missed), budget), std::back_inserter(result_.channels));
    std::ranges::sort(result_.channels, {}, codes_of<Channel>);
  }

  const PointRequest& request_;
  PointResult result_;
  std::optional<Evaluation<Quad>> full_quad_;
  /// The codes of the particles whose masses miss the tolerance, and of those among them that rounding has all but
  /// hidden.
  std::set<int> doubtful_, lost_;
};

}  // namespace

PointResult climb_precisions(const PointRequest& request) { return Ladder(request).result(); }

}  // namespace decayscan
