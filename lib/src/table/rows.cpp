#include "table/rows.hpp"

#include <algorithm>

#include "external/charges.hpp"
#include "table/paper_width.hpp"
#include "table/statuses.hpp"
#include "table/width_formula.hpp"
#include "theory/wider.hpp"
#include "two_body/coupling.hpp"
#include "two_body/loop_induced.hpp"

namespace decayscan {
namespace {

/// The numbers of a row, as the mean of a decay and its conjugate.
template <Real T>
struct Mean {
  Estimate<T> lo, nlo;
  T nlo_squared;
  /// What the decay itself adds to `nlo`.
  Estimate<T> cp_odd{};
  /// Empty if the paper's choice makes the width.
  std::optional<BestWidth<T>> best{};
  Flags flags{};
  ChannelDetails details{};
  /// Beyond those of the numbers themselves: one to add, and one that the sum is not below.
  double more_error = 0, least_error = 0;
};

template <Real T>
double relative_error(const Transition<T>& transition, const Mean<T>& mean, const Channel& row) {
  const double of_mean = std::max(magnitude(mean.lo.value), magnitude(mean.nlo.value));
  double error = std::max(mean.lo.error, mean.nlo.error) / of_mean + transition.kinematics.rounding_error();
  error = std::max(error + transition.mixing_error() + mean.more_error, mean.least_error);
  const double size = std::max(magnitude(row.lo), magnitude(row.nlo));
  if (!is_absent(mean.cp_odd))
    error = error * std::max(magnitude(mean.nlo.value) / size, 1.0) + mean.cp_odd.error / size;
  if (mean.best)
    error = std::max(error, (mean.best->mean.error + mean.best->cp_odd.error) / std::max(size, magnitude(row.width)));
  return std::isfinite(error + magnitude(mean.nlo.value)) ? error : std::numeric_limits<double>::infinity();
}

/// With `sign` 1 the decay's row, and with -1 its mirror's.
template <Real T>
Channel row_of(const Transition<T>& transition, const Mean<T>& mean, int sign) {
  const auto [parent, first, second] = transition.decay.codes;
  const Quad shift = sign * narrow<Quad>(mean.cp_odd.value);
  Channel row{parent,
              {first, second},
              narrow<Quad>(mean.lo.value),
              narrow<Quad>(mean.nlo.value) + shift,
              narrow<Quad>(mean.nlo_squared) + shift};
  row.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
  row.details = mean.details;
  row.flags = mean.flags;
  Quad width = narrow<Quad>(mean.nlo.value);
  Quad odd = shift;
  if (mean.best) {
    width = std::max(narrow<Quad>(mean.best->mean.value), Quad(0));
    odd = std::clamp<Quad>(sign * narrow<Quad>(mean.best->cp_odd.value), -width, width);
  }
  row.details.asymmetry = odd == 0 ? 0 : static_cast<double>(odd / width);
  row.width = !std::isfinite(magnitude(row.nlo)) ? row.lo : (mean.best ? width + odd : paper_width(row));
  if constexpr (std::is_same_v<T, double>) row.width = static_cast<double>(row.width);
  row.rel_error = relative_error(transition, mean, row);
  if (row.nlo < 0) row.flags.add(ChannelStatus::negative);
  if (transition.options.judges_perturbativity() && !transition.options.tree_only) {
    if (has_large_correction(row) || (mean.best && mean.best->is_damped))
      row.flags.add(ChannelStatus::large_correction);
    if (has_large_mass_shift(transition)) row.flags.add(ChannelStatus::large_mass_shift);
  }
  return row;
}

template <Real T>
std::optional<Mean<T>> loop_induced_mean(const Transition<T>& transition) {
  if (transition.options.tree_only) return std::nullopt;
  const auto [dispersive, absorptive, hidden_coupling] = loop_induced(transition);
  const auto vanishes = [](const Helicities<T>& h) {
    return std::ranges::all_of(h, [](const auto& x) { return is_negligible(x); });
  };
  const bool is_transverse = is_radiative(transition.theory, transition.decay);
  const T factor = is_transverse ? T(1) : T(1 / norm_of_states(transition));
  const Estimate<T> width = scaled(real_product(dispersive, dispersive) + real_product(absorptive, absorptive), factor);
  const double mixing_error = transition.mixing_error();
  if (vanishes(dispersive) && vanishes(absorptive) && std::isfinite(width.error) && mixing_error < cuts::kNoCoupling)
    return std::nullopt;
  Mean<T> mean{{}, width, width.value, scaled(cp_odd_part(transition, dispersive, absorptive), factor)};
  mean.more_error = is_transverse ? 10 * mixing_error : 0;
  for (const int leg : transition.decay.legs)
    mean.more_error += is_transverse ? 10 * transition.theory.external(leg).radiative_error : 0;
  // Rounding may hide a tree-level coupling that counts.
  if (hidden_coupling > cuts::kNoCoupling * (length(dispersive).value + length(absorptive).value)) mean.least_error = 1;
  return mean;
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
Mean<T> strict_mean(const Transition<T>& transition, const WidthTerms<T>& terms) {
  Mean<T> mean{terms.lo, terms.nlo(), {}, cp_odd_part(transition, terms.tree, terms.absorptive)};
  mean.flags = singular_terms(transition, terms);
  if (transition.options.debug) mean.details = parts_of_correction(transition.kinematics, terms);
  return mean;
}

template <Real T>
std::optional<Mean<T>> paper_mean(const Transition<T>& transition, const WidthTerms<T>& terms) {
  if (is_paper_remnant(transition, terms)) return loop_induced_mean(transition);
  Mean<T> mean = strict_mean(transition, terms);
  const auto [nlo_squared, is_spoiled] = paper_square(transition, terms);
  mean.nlo_squared = nlo_squared;
  if (is_spoiled) mean.flags.add(ChannelStatus::mixing_artefact);
  return mean;
}

/// `lo` with the mixing that the masses show, from that with the whole resummed mixing.
template <Real T>
Estimate<T> reported_lo(const Transition<T>& transition, const Estimate<T>& resummed) {
  const auto amplitude = leading_amplitude(transition.theory, transition.decay.legs);
  if (!amplitude) return resummed;
  const Helicities<T> tree = transition.kinematics.helicities(*amplitude);
  return real_product(tree, tree);
}

// A decay is reported as loop-induced if its coupling is a remnant, or is all lent by mixing and does not outweigh the
// loops. Its `width` is the same either way.
template <Real T>
Mean<T> default_mean(const Transition<T>& transition, const WidthTerms<T>& terms) {
  using std::abs;
  const BestWidth<T> best = best_width(transition, terms);
  const T square = squared_loop(terms).value;
  const Estimate<T> lo = reported_lo(transition, terms.lo);
  const auto is_below = [&](const T& tree_sq, double fraction) {
    return tree_sq < fraction * fraction * (square + abs(terms.lo.value - lo.value));
  };
  const Helicities<T> own = transition.kinematics.helicities(coupling(transition.theory, transition.decay.legs));
  const bool is_lent = is_below(real_product(own, own).value, cuts::kNoCoupling);
  if (is_below(lo.value, is_lent ? 1 / cuts::kSquaredLoop.from : cuts::kNoCoupling))
    return {{}, best.mean, best.mean.value, best.cp_odd, best};
  Mean<T> mean = strict_mean(transition, terms);
  mean.lo = lo;
  mean.details.wave += static_cast<double>(terms.lo.value - lo.value);
  mean.nlo_squared = mean.nlo.value + square;
  mean.best = best;
  return mean;
}

template <Real T>
bool has_massless_charge(const Transition<T>& transition) {
  const Charges<T> charges(transition.theory, transition.decay.fields);
  return charges.has_massless_charge(transition.kinematics.masses()) ||
         charges.has_massless_charge(tree_masses(transition.theory, transition.decay.fields));
}

/// Where the options ask for no correction, or it diverges.
template <Real T>
Mean<T> tree_level_mean(const Transition<T>& transition) {
  const Estimate<T> lo = reported_lo(transition, leading_order(transition).lo);
  if (transition.options.tree_only) return {lo, lo, lo.value};
  const T undefined = std::numeric_limits<T>::quiet_NaN();
  Mean<T> mean{lo, {undefined}, undefined};
  mean.flags.add(ChannelStatus::massless_charge);
  return mean;
}

template <Real T>
std::optional<Mean<T>> mean_of(const Transition<T>& transition) {
  const RunOptions& options = transition.options;
  if (!has_tree_coupling(transition.theory, transition.decay, options)) return loop_induced_mean(transition);
  if (options.loop_induced_only) return std::nullopt;
  if (options.tree_only || has_massless_charge(transition)) return tree_level_mean(transition);
  const WidthTerms<T> terms = next_to_leading_order(transition);
  return options.has_paper_mixing() ? paper_mean(transition, terms) : default_mean(transition, terms);
}

}  // namespace

template <Real T>
std::optional<MirrorRows> rows_of(const Transition<T>& transition) {
  const std::optional<Mean<T>> mean = mean_of(transition);
  if (!mean) return std::nullopt;
  return MirrorRows{row_of(transition, *mean, 1), row_of(transition, *mean, -1)};
}

#define INSTANTIATE(T) template std::optional<MirrorRows> rows_of(const Transition<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
