#include "decay/width.hpp"

#include <algorithm>

#include "decay/radiation.hpp"
#include "theory/guard.hpp"

namespace decayscan {
namespace {

template <Real T>
bool is_finite(const Estimate<T>& x) {
  return std::isfinite(magnitude(x.value));
}

/// The square of the part of `loop` that is not a real multiple of `tree`. The IR logarithms are such a multiple.
template <Real T>
T orthogonal_square(const Helicities<T>& tree, Helicities<T> loop) {
  const T multiple = real_product(tree, loop).value / real_product(tree, tree).value;
  for (std::size_t k = 0; k < loop.size(); ++k) loop[k].value -= multiple * tree[k].value;
  return real_product(loop, loop).value;
}

template <Real T>
void store(Channel& channel, const Estimate<T>& lo, const Estimate<T>& nlo, const T& squared, double rounding_error) {
  channel.lo = narrow<Quad>(lo.value);
  channel.nlo = narrow<Quad>(nlo.value);
  channel.nlo_squared = narrow<Quad>(squared);
  const double size = std::max(magnitude(lo.value), magnitude(nlo.value));
  channel.rel_error =
      is_finite(nlo) ? std::max(lo.error, nlo.error) / size + rounding_error : std::numeric_limits<double>::infinity();
}

template <Real T>
std::optional<Channel> loop_induced_width(const OneLoop<T>& loops, const Decay& decay, Channel channel) {
  const Theory<T>& theory = loops.theory();
  const Plan<T> plan = plan_vertex(theory, decay.legs);
  // The transverse form factors, which are all that a photon or gluon takes, get nothing from the external legs.
  const bool transverse = theory.field(decay.fields[1]).soft || theory.field(decay.fields[2]).soft;
  const LoopAmplitude<T> loop = transverse ? loops.vertex(decay.legs, plan) : loops.amplitude(decay.legs, plan);
  const Kinematics<T> kinematics(theory, decay);
  Estimate<T> width;
  bool vanishes = true;
  for (const Amplitude<T>* part : {&loop.dispersive, &loop.absorptive}) {
    const Helicities<T> h = kinematics.helicities(*part);
    vanishes = vanishes && std::ranges::all_of(h, [](const auto& x) { return is_negligible(x); });
    width += real_product(h, h);
  }
  if (vanishes && std::isfinite(width.error)) return std::nullopt;
  store<T>(channel, {}, width, width.value, kinematics.rounding_error());
  return channel;
}

}  // namespace

template <Real T>
std::optional<Channel> decay_width(const OneLoop<T>& loops, const Decay& decay) {
  const Theory<T>& theory = loops.theory();
  const Legs& legs = decay.legs;
  Channel channel{decay.codes[0], {decay.codes[1], decay.codes[2]}};
  channel.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
  const auto vertices = theory.cubic(legs[0], legs[1], legs[2]);
  if (vertices.empty()) return loop_induced_width(loops, decay, channel);

  const Kinematics<T> kinematics(theory, decay);
  const Radiation<T> radiation(theory, decay, kinematics);
  const Amplitude<T> coupling = amplitude_of(vertices);
  const Helicities<T> tree = kinematics.helicities(coupling);
  const Estimate<T> lo = real_product(tree, tree);
  if (radiation.has_massless_charge()) {
    const T undefined = std::numeric_limits<T>::quiet_NaN();
    store(channel, lo, {undefined}, undefined, 0);
    channel.status = ChannelStatus::massless_charge;
    return channel;
  }

  const LoopAmplitude<T> loop = loops.amplitude(legs, plan_vertex(theory, legs));
  const Helicities<T> dispersive = kinematics.helicities(loop.dispersive);
  const Helicities<T> absorptive = kinematics.helicities(loop.absorptive);
  const Estimate<T> correction = 2 * real_product(tree, dispersive) + radiation.real_emission(coupling).width;
  const T loop_squared = correction.value * correction.value / (4 * lo.value) + orthogonal_square(tree, dispersive) +
                         real_product(absorptive, absorptive).value;
  const Estimate<T> nlo = lo + correction;
  store<T>(channel, lo, nlo, nlo.value + loop_squared, kinematics.rounding_error());

  if (std::ranges::any_of(legs, [&](int leg) { return loops.wave_functions().constants(leg).on_threshold; })) {
    channel.status = ChannelStatus::internal_threshold;
  } else if (radiation.coulomb_term() > 1) {
    channel.status = ChannelStatus::coulomb;
  } else if (nlo.value < 0) {
    channel.status = ChannelStatus::negative;
  }
  return channel;
}

#define INSTANTIATE(T) template std::optional<Channel> decay_width(const OneLoop<T>&, const Decay&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
