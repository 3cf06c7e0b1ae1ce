#include "precision/ladder.hpp"

#include <algorithm>

#include "decayscan/calculator.hpp"

namespace decayscan {
namespace {

class Ladder {
 public:
  explicit Ladder(const PointRequest& request) : request_(request) {}

  PointResult result() && {
    climb();
    for (Channel& channel : result_.channels) {
      if (misses_tolerance(channel)) channel.status = ChannelStatus::unstable;
    }
    return std::move(result_);
  }

 private:
  /// Each step is dearer than the last, and takes only what that has left.
  void climb() {
    if (request_.precision == Precision::quad) return compute(in_full_quad(), {});
    const double negligible = std::min(request_.tolerance, Options().tolerance) / 100;
    auto [rounded, unrounded] = find_spectra(request_.model, request_.map, request_.values);
    const Evaluation<double> point = evaluate(std::move(rounded));
    compute(point, {negligible});
    // The mixing of the legs may make amplitudes cancel, beside each of which some triangles were negligible.
    if (!is_accurate() && point.theory().has_corrected_externals()) repair(point, {});
    if (is_accurate() || request_.precision == Precision::double_precision) return;
    const Budget mixed{negligible, &point.integrals()};
    repair(evaluate(std::move(unrounded)), mixed);
    if (is_accurate()) return;
    const Evaluation<Quad> full = in_full_quad();
    // Where CP may be violated, the budget changes nothing.
    if (!full.theory().may_violate_cp() && have_same_states(point.theory().spectrum(), full.theory().spectrum()))
      repair(full, mixed);
    if (!is_accurate()) repair(full, {});
  }

  template <Real T>
  [[nodiscard]] Evaluation<T> evaluate(Spectrum<T> spectrum) const {
    return {request_.model, std::move(spectrum), request_.options, request_.scheme};
  }

  [[nodiscard]] Evaluation<Quad> in_full_quad() const {
    return evaluate(find_spectrum<Quad>(request_.model, request_.map, request_.values));
  }

  [[nodiscard]] bool misses_tolerance(const Channel& channel) const {
    const bool divergent = channel.status == ChannelStatus::massless_charge ||
                           (channel.status == ChannelStatus::internal_threshold && std::isinf(channel.rel_error));
    return !divergent && !(channel.rel_error <= request_.tolerance);
  }

  [[nodiscard]] bool is_accurate() const {
    return std::ranges::none_of(result_.channels, [&](const Channel& channel) { return misses_tolerance(channel); });
  }

  template <Real T>
  void compute(const Evaluation<T>& point, const Budget& budget) {
    result_ = {PointStatus::ok, "", point.particles(), point.widths(point.decays(request_.selection), budget)};
  }

  /// Computes the channels that miss the tolerance again.
  template <Real T>
  void repair(const Evaluation<T>& point, const Budget& budget) {
    Selection missed;
    for (const Channel& channel : result_.channels) {
      if (!misses_tolerance(channel)) continue;
      missed.parents.insert(channel.parent);
      missed.channels.insert(codes_of(channel));
    }
    std::erase_if(result_.channels, [&](const Channel& channel) { return misses_tolerance(channel); });
    std::ranges::copy(point.widths(point.decays(missed), budget), std::back_inserter(result_.channels));
    std::ranges::sort(result_.channels, {}, codes_of<Channel>);
    result_.particles = point.particles();
  }

  const PointRequest& request_;
  PointResult result_;
};

}  // namespace

PointResult climb_precisions(const PointRequest& request) { return Ladder(request).result(); }

}  // namespace decayscan
