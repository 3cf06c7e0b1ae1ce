#include "table/rows.hpp"

#include <algorithm>

#include "external/charges.hpp"
#include "table/cuts.hpp"
#include "theory/wider.hpp"
#include "two_body/loop_induced.hpp"
#include "two_body/u_factor_artefacts.hpp"

namespace decayscan {
namespace {

/// The square of the part of `loop` that is not a real multiple of `tree`. The IR logarithms are such a multiple.
template <Real T>
T orthogonal_square(const Helicities<T>& tree, Helicities<T> loop) {
  const T multiple = real_product(tree, loop).value / real_product(tree, tree).value;
  for (std::size_t k = 0; k < loop.size(); ++k) loop[k].value -= multiple * tree[k].value;
  return real_product(loop, loop).value;
}

template <Real T>
Helicities<T> without(Helicities<T> whole, const Helicities<T>& part) {
  for (std::size_t k = 0; k < whole.size(); ++k) whole[k].value -= part[k].value;
  return whole;
}

/// The width with the square of the one-loop amplitude, whose IR logarithms real emission has cancelled.
template <Real T>
T with_squared_loop(const WidthTerms<T>& terms) {
  const T& linear = terms.correction.value;
  const T square = linear * linear / (4 * terms.lo.value) + orthogonal_square(terms.tree, terms.dispersive) +
                   real_product(terms.absorptive, terms.absorptive).value;
  return terms.lo.value + linear + square;
}

template <Real T>
Channel mean_row(const Transition<T>& transition, const Estimate<T>& lo, const Estimate<T>& nlo, const T& squared) {
  const Codes& codes = transition.decay.codes;
  Channel channel{
      codes[0], {codes[1], codes[2]}, narrow<Quad>(lo.value), narrow<Quad>(nlo.value), narrow<Quad>(squared)};
  channel.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
  channel.rel_error = std::max(lo.error, nlo.error) / std::max(magnitude(lo.value), magnitude(nlo.value)) +
                      transition.kinematics.rounding_error();
  channel.rel_error += transition.mixing_error();
  if (!std::isfinite(channel.rel_error + magnitude(nlo.value)))
    channel.rel_error = std::numeric_limits<double>::infinity();
  return channel;
}

template <Real T>
MirrorRows mirrored(const Channel& mean, const Estimate<T>& odd) {
  MirrorRows both{mean, mean};
  Quad shift = narrow<Quad>(odd.value);
  for (Channel& channel : both) {
    channel.details.asymmetry = shift == 0 ? 0 : static_cast<double>(shift / mean.nlo);
    channel.nlo += shift;
    channel.nlo_squared += shift;
    if (!is_absent(odd)) {
      const double size = std::max(magnitude(channel.lo), magnitude(channel.nlo));
      const double of_mean = mean.rel_error * std::max(magnitude(mean.nlo) / size, 1.0);
      channel.rel_error = of_mean + odd.error / size;
      if (std::isnan(channel.rel_error)) channel.rel_error = std::numeric_limits<double>::infinity();
    }
    if (channel.status == ChannelStatus::ok && channel.nlo < 0) channel.status = ChannelStatus::negative;
    shift = -shift;
  }
  return both;
}

template <Real T>
std::optional<MirrorRows> loop_induced_rows(const Transition<T>& transition) {
  if (transition.options.tree_only) return std::nullopt;
  const auto [dispersive, absorptive, hidden_coupling] = loop_induced(transition);
  const auto vanishes = [](const Helicities<T>& h) {
    return std::ranges::all_of(h, [](const auto& x) { return is_negligible(x); });
  };
  const Estimate<T> width = real_product(dispersive, dispersive) + real_product(absorptive, absorptive);
  const double mixing_error = transition.mixing_error();
  if (vanishes(dispersive) && vanishes(absorptive) && std::isfinite(width.error) && mixing_error < cuts::kNoCoupling)
    return std::nullopt;
  Channel channel = mean_row(transition, {}, width, width.value);
  channel.rel_error += is_radiative(transition.theory, transition.decay) ? 10 * mixing_error : 0;
  // Rounding may hide a tree-level coupling that counts.
  if (hidden_coupling > cuts::kNoCoupling * (length(dispersive).value + length(absorptive).value))
    channel.rel_error = std::max(channel.rel_error, 1.0);
  return mirrored(channel, cp_odd_part(transition, dispersive, absorptive));
}

/// Only if no strong mixing has lent the particles the coupling of other fields.
template <Real T>
bool is_remnant(const Transition<T>& transition, const WidthTerms<T>& terms) {
  const Legs& legs = transition.decay.legs;
  const double size = length(terms.tree).value + length(terms.dispersive).value + length(terms.absorptive).value;
  const double own = length(transition.kinematics.helicities(own_coupling(transition.theory, legs))).value;
  return std::isfinite(size) && own < cuts::kNoCoupling * size && !borrows_coupling(transition.theory, legs);
}

template <Real T>
ChannelStatus physical_status(const Transition<T>& transition, const Helicities<T>& tree, double width) {
  const OneLoop<T>& loops = transition.loops.finite;
  const Decay& decay = transition.decay;
  if (std::ranges::any_of(decay.legs, [&](int leg) { return loops.coarse_constant(leg, leg).on_threshold; }))
    return ChannelStatus::internal_threshold;
  const Charges<T> charges(transition.theory, decay.fields);
  if (std::max(charges.coulomb_term(transition.kinematics.masses()),
               charges.coulomb_term(tree_masses(transition.theory, decay.fields))) > cuts::kCoulombTerm)
    return ChannelStatus::coulomb;
  if (transition.theory.may_violate_cp()) {
    const auto resonant =
        part_of_leg_corrections(loops, decay.legs, [](int, const Admixture<T>& z) { return z.resonant; }).absorptive;
    const Estimate<T> odd = cp_odd_part(transition, tree, transition.kinematics.helicities(resonant));
    if (magnitude(odd.value) > cuts::kSmallAsymmetry * width) return ChannelStatus::resonant_mixing;
  }
  return ChannelStatus::ok;
}

template <Real T>
ChannelDetails parts_of_correction(const Kinematics<T>& kinematics, const WidthTerms<T>& terms) {
  const auto interference = [&](const LoopAmplitude<T>& a) {
    return 2 * static_cast<double>(real_product(terms.tree, kinematics.helicities(a.dispersive)).value);
  };
  return {interference(terms.virtual_part.vertex), interference(terms.virtual_part.wave),
          static_cast<double>(terms.emission.photon.value), static_cast<double>(terms.emission.gluon.value)};
}

template <Real T>
MirrorRows one_loop_rows(const Transition<T>& transition, const WidthTerms<T>& terms) {
  const Kinematics<T>& kinematics = transition.kinematics;
  const double width = std::max(magnitude(terms.lo.value), magnitude(terms.nlo().value));
  const LoopAmplitude<T> artefacts = mixing_artefacts(transition);
  const Helicities<T> excess = kinematics.helicities(artefacts.dispersive);
  const T in_nlo = 2 * real_product(terms.tree, excess).value;
  const bool is_spoiled = magnitude(in_nlo) > cuts::kLargeShare * width;
  WidthTerms<T> sound = terms;
  if (is_spoiled) {
    sound.correction.value -= in_nlo;
    sound.dispersive = without(terms.dispersive, excess);
    sound.absorptive = without(terms.absorptive, kinematics.helicities(artefacts.absorptive));
  }
  Channel channel = mean_row(transition, terms.lo, terms.nlo(), with_squared_loop(sound));
  if (transition.options.debug) channel.details = parts_of_correction(kinematics, terms);
  channel.status = is_spoiled ? ChannelStatus::mixing_artefact : physical_status(transition, terms.tree, width);
  return mirrored(channel, cp_odd_part(transition, terms.tree, terms.absorptive));
}

template <Real T>
bool has_massless_charge(const Transition<T>& transition) {
  const Charges<T> charges(transition.theory, transition.decay.fields);
  return charges.has_massless_charge(transition.kinematics.masses()) ||
         charges.has_massless_charge(tree_masses(transition.theory, transition.decay.fields));
}

/// Where the options ask for no correction, or it diverges.
template <Real T>
MirrorRows tree_level_rows(const Transition<T>& transition) {
  const Estimate<T> lo = leading_order(transition).lo;
  const bool diverges = !transition.options.tree_only;
  const Estimate<T> nlo = diverges ? Estimate<T>{std::numeric_limits<T>::quiet_NaN()} : lo;
  Channel channel = mean_row(transition, lo, nlo, nlo.value);
  if (diverges) channel.status = ChannelStatus::massless_charge;
  return mirrored<T>(channel, {});
}

}  // namespace

template <Real T>
bool has_tree_coupling(const Theory<T>& theory, const Decay& decay) {
  const auto [x, y, z] = decay.legs;
  return !is_radiative(theory, decay) && (!theory.cubic(x, y, z).empty() || borrows_coupling(theory, decay.legs));
}

template <Real T>
std::optional<MirrorRows> rows_of(const Transition<T>& transition) {
  if (!has_tree_coupling(transition.theory, transition.decay)) return loop_induced_rows(transition);
  if (transition.options.loop_induced_only) return std::nullopt;
  if (transition.options.tree_only || has_massless_charge(transition)) return tree_level_rows(transition);
  const WidthTerms<T> terms = next_to_leading_order(transition);
  return is_remnant(transition, terms) ? loop_induced_rows(transition) : one_loop_rows(transition, terms);
}

#define INSTANTIATE(T)                                             \
  template bool has_tree_coupling(const Theory<T>&, const Decay&); \
  template std::optional<MirrorRows> rows_of(const Transition<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
