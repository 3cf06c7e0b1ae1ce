#include "decay/width.hpp"

#include <algorithm>

#include "decay/radiation.hpp"
#include "theory/guard.hpp"

namespace decayscan {
namespace {

/// A tree-level amplitude below this fraction of the one-loop one does not count as a coupling. The rounding of the
/// parameters leaves such a remnant where they are tuned to a zero, as in the alignment limit.
constexpr double kNoCoupling = 1e-7;

/// Below this, even a wrong asymmetry is no more than the two-loop terms of a width.
constexpr double kSmallAsymmetry = 1e-3;
/// And this much of a width is more than they can be.
constexpr double kLargeShare = 0.1;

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

template <Real T>
class Width {
 public:
  Width(const Loops<T>& loops, const Decay& decay, const RunOptions& options)
      : loops_(loops),
        theory_(loops.finite.theory()),
        decay_(decay),
        legs_(decay.legs),
        options_(options),
        kinematics_(theory_, decay) {}

  [[nodiscard]] std::optional<MirrorRows> compute() const {
    if (!has_tree_coupling(theory_, decay_)) return loop_induced();
    if (options_.loop_induced_only) return std::nullopt;
    const Amplitude<T> coupling = tree_amplitude(theory_, legs_);
    const Helicities<T> tree = kinematics_.helicities(coupling);
    const Estimate<T> lo = real_product(tree, tree);
    if (options_.tree_only) return rows(row(lo, lo, lo.value));
    const Radiation<T> radiation(theory_, decay_.fields);
    if (radiation.has_massless_charge(kinematics_.masses()) || radiation.has_massless_charge(tree_masses())) {
      const T undefined = std::numeric_limits<T>::quiet_NaN();
      Channel channel = row(lo, {undefined}, undefined);
      channel.status = ChannelStatus::massless_charge;
      return rows(channel);
    }

    const Correction<T> virtual_part = one_loop_amplitude();
    const Emission<T> emission =
        options_.only_divergences ? Emission<T>{} : radiation.real_emission(decay_.process, kinematics_, coupling);
    const LoopAmplitude<T> loop = virtual_part.total();
    const Helicities<T> dispersive = kinematics_.helicities(loop.dispersive);
    const Helicities<T> absorptive = kinematics_.helicities(loop.absorptive);
    if (is_remnant(tree, dispersive, absorptive)) return loop_induced();

    const Estimate<T> correction = 2 * real_product(tree, dispersive) + emission.photon + emission.gluon;
    const Estimate<T> nlo = lo + correction;
    const double width = std::max(magnitude(lo.value), magnitude(nlo.value));
    const LoopAmplitude<T> spurious = artefacts(virtual_part);
    const Helicities<T> excess = kinematics_.helicities(spurious.dispersive);
    const T in_nlo = 2 * real_product(tree, excess).value;
    const bool spoiled = magnitude(in_nlo) > kLargeShare * width;
    const T linear = spoiled ? correction.value - in_nlo : correction.value;
    const Helicities<T> cut = spoiled ? without(absorptive, kinematics_.helicities(spurious.absorptive)) : absorptive;
    const T loop_squared = linear * linear / (4 * lo.value) +
                           orthogonal_square(tree, spoiled ? without(dispersive, excess) : dispersive) +
                           real_product(cut, cut).value;
    Channel channel = row(lo, nlo, lo.value + linear + loop_squared);
    if (options_.debug) {
      const auto interference = [&](const LoopAmplitude<T>& a) {
        return 2 * static_cast<double>(real_product(tree, kinematics_.helicities(a.dispersive)).value);
      };
      channel.details = {interference(virtual_part.vertex), interference(virtual_part.wave),
                         static_cast<double>(emission.photon.value), static_cast<double>(emission.gluon.value)};
    }
    channel.status = spoiled ? ChannelStatus::mixing_artefact : physical_status(radiation, tree, width);
    return rows(channel, cp_odd_part(tree, absorptive));
  }

 private:
  [[nodiscard]] Masses<T> tree_masses() const {
    const auto mass = [&](int k) { return theory_.mass(decay_.fields[k]).mass.value; };
    return {mass(0), mass(1), mass(2)};
  }

  /// U-factors at each state's own mass hold the whole mixing, and the wave functions hold its hermitian part again.
  /// Without finite counter-terms, the mixing across a small gap is no small correction.
  [[nodiscard]] LoopAmplitude<T> artefacts(const Correction<T>& correction) const {
    constexpr double kLargeMixing = 0.3;
    if (options_.only_divergences) return {};
    const auto is_artefact = [&](int leg, const Admixture<T>& z) {
      if (z.field == leg) return false;
      if (options_.divergent_rotations)
        return std::max(magnitude(z.dispersive[0].value), magnitude(z.dispersive[1].value)) > kLargeMixing;
      return options_.u_factors == UFactors::own_mass &&
             std::ranges::count(theory_.external(leg).components, z.field, &Component<T>::field) > 0;
    };
    LoopAmplitude<T> sum = correction.foreign;
    add(sum.dispersive, loops_.finite.wave_functions().part(legs_, is_artefact).dispersive);
    return sum;
  }

  [[nodiscard]] ChannelStatus physical_status(const Radiation<T>& radiation, const Helicities<T>& tree,
                                              double width) const {
    const WaveFunctions<T>& waves = loops_.finite.wave_functions();
    if (std::ranges::any_of(legs_, [&](int leg) { return waves.is_on_threshold(leg); }))
      return ChannelStatus::internal_threshold;
    if (std::max(radiation.coulomb_term(kinematics_.masses()), radiation.coulomb_term(tree_masses())) > 1)
      return ChannelStatus::coulomb;
    if (theory_.may_violate_cp()) {
      const auto resonant = waves.part(legs_, [](int, const Admixture<T>& z) { return z.resonant; }).absorptive;
      if (magnitude(cp_odd_part(tree, kinematics_.helicities(resonant)).value) > kSmallAsymmetry * width)
        return ChannelStatus::resonant_mixing;
    }
    return ChannelStatus::ok;
  }

  [[nodiscard]] double mixing_error() const {
    return theory_.external(legs_[0]).mixing_error + theory_.external(legs_[1]).mixing_error +
           theory_.external(legs_[2]).mixing_error;
  }

  [[nodiscard]] Correction<T> one_loop_amplitude() const {
    Correction<T> sum = options_.only_divergences ? Correction<T>{} : loops_.finite.correction(legs_);
    if (loops_.uv == nullptr) return sum;
    const Correction<T> poles = loops_.uv->correction(legs_);
    add(sum.vertex.dispersive, poles.vertex.dispersive, T(options_.delta));
    add(sum.wave.dispersive, poles.wave.dispersive, T(options_.delta));
    return sum;
  }

  [[nodiscard]] Amplitude<T> own_coupling() const {
    Amplitude<T> sum = amplitude_of(theory_.cubic(legs_[0], legs_[1], legs_[2]));
    add(sum, amplitude_of(theory_.cancelled(legs_[0], legs_[1], legs_[2])));
    return sum;
  }

  /// Only if no strong mixing has lent the particles the coupling of other fields.
  [[nodiscard]] bool is_remnant(const Helicities<T>& tree, const Helicities<T>& dispersive,
                                const Helicities<T>& absorptive) const {
    const double size = length(tree).value + length(dispersive).value + length(absorptive).value;
    return std::isfinite(size) && length(kinematics_.helicities(own_coupling())).value < kNoCoupling * size &&
           !borrows_coupling(theory_, decay_);
  }

  [[nodiscard]] std::optional<MirrorRows> loop_induced() const {
    if (options_.tree_only) return std::nullopt;
    LoopAmplitude<T> loop;
    Amplitude<T> remnant{};
    if (is_radiative(theory_, decay_) && decay_.process != Process::v_vv) {
      // The transverse form factors, which are all that a photon or gluon takes, are finite diagram by diagram and
      // get nothing from the external legs. Between three vectors neither holds.
      if (!options_.only_divergences)
        loop = (loops_.radiative != nullptr ? *loops_.radiative : loops_.finite).with_vertex(legs_, kinematics_);
    } else {
      if (!options_.only_divergences) loop = loops_.finite.loop_induced(legs_, kinematics_);
      if (loops_.uv != nullptr)
        add(loop.dispersive, loops_.uv->loop_induced(legs_, kinematics_).dispersive, T(options_.delta));
      remnant = own_coupling();
      add(loop.dispersive, remnant);
    }
    const Helicities<T> dispersive = kinematics_.helicities(loop.dispersive);
    const Helicities<T> absorptive = kinematics_.helicities(loop.absorptive);
    const auto vanishes = [](const Helicities<T>& h) {
      return std::ranges::all_of(h, [](const auto& x) { return is_negligible(x); });
    };
    const Estimate<T> width = real_product(dispersive, dispersive) + real_product(absorptive, absorptive);
    if (vanishes(dispersive) && vanishes(absorptive) && std::isfinite(width.error) && mixing_error() < kNoCoupling)
      return std::nullopt;
    Channel channel = row({}, width, width.value);
    channel.rel_error += is_radiative(theory_, decay_) ? 10 * mixing_error() : 0;
    // Rounding may hide a tree-level coupling that counts.
    const double size = length(dispersive).value + length(absorptive).value;
    if (length(kinematics_.helicities(remnant)).error > kNoCoupling * size)
      channel.rel_error = std::max(channel.rel_error, 1.0);
    return rows(channel, cp_odd_part(dispersive, absorptive));
  }

  /// The interference of `a` with i times `absorptive`, which has the opposite sign for the antiparticles.
  [[nodiscard]] Estimate<T> cp_odd_part(const Helicities<T>& a, const Helicities<T>& absorptive) const {
    if (!theory_.may_violate_cp() || !decay_.mirror) return {};
    const auto [value, error] = inner_product(a, absorptive);
    return {magnitude(value.imag()) <= error ? T(0) : T(-2 * value.imag()), 2 * error};
  }

  /// From the mean of the two rows.
  [[nodiscard]] MirrorRows rows(const Channel& mean, const Estimate<T>& odd = {}) const {
    MirrorRows both{mean, mean};
    Quad shift = narrow<Quad>(odd.value);
    for (Channel& channel : both) {
      channel.details.asymmetry = shift == 0 ? 0 : static_cast<double>(shift / mean.nlo);
      channel.nlo += shift;
      channel.nlo_squared += shift;
      if (odd.error != 0) {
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

  [[nodiscard]] Channel row(const Estimate<T>& lo, const Estimate<T>& nlo, const T& squared) const {
    Channel channel{decay_.codes[0],
                    {decay_.codes[1], decay_.codes[2]},
                    narrow<Quad>(lo.value),
                    narrow<Quad>(nlo.value),
                    narrow<Quad>(squared)};
    channel.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
    channel.rel_error = std::max(lo.error, nlo.error) / std::max(magnitude(lo.value), magnitude(nlo.value)) +
                        kinematics_.rounding_error();
    channel.rel_error += mixing_error();
    if (!std::isfinite(channel.rel_error + magnitude(nlo.value)))
      channel.rel_error = std::numeric_limits<double>::infinity();
    return channel;
  }

  const Loops<T>& loops_;
  const Theory<T>& theory_;
  const Decay& decay_;
  const Legs& legs_;
  const RunOptions& options_;
  Kinematics<T> kinematics_;
};

}  // namespace

template <Real T>
std::optional<MirrorRows> decay_width(const Loops<T>& loops, const Decay& decay, const RunOptions& options) {
  return Width<T>(loops, decay, options).compute();
}

#define INSTANTIATE(T) template std::optional<MirrorRows> decay_width(const Loops<T>&, const Decay&, const RunOptions&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
