#include "evaluation.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "decay/check.hpp"
#include "decay/pole_masses.hpp"
#include "decay/scheme_counterterms.hpp"
#include "theory/guard.hpp"

namespace decayscan {
namespace {

template <class Row, class Compute>
std::vector<Row> tabulate(const std::vector<Decay>& decays, const Compute& compute) {
  std::vector<std::optional<std::array<Row, 2>>> results(decays.size());
  tbb::parallel_for(std::size_t{0}, decays.size(), [&](std::size_t k) { results[k] = compute(decays[k]); });
  std::vector<Row> rows;
  for (std::size_t k = 0; k < decays.size(); ++k) {
    if (!results[k]) continue;
    for (std::size_t side = 0; side < 2; ++side) {
      if (!decays[k].wanted[side]) continue;
      Row& row = rows.emplace_back((*results[k])[side]);
      const auto [parent, first, second] = side == 0 ? decays[k].codes : *decays[k].mirror;
      row.parent = parent;
      row.daughters = {first, second};
    }
  }
  std::ranges::sort(rows, {}, codes_of<Row>);
  return rows;
}

}  // namespace

template <Real T>
Evaluation<T>::Evaluation(const CompiledModel& model, Spectrum<T> spectrum, RunOptions options, const Scheme* scheme,
                          const std::vector<External<T>>* externals)
    : model_(model), options_(std::move(options)), scheme_(scheme), theory_(model, std::move(spectrum)) {
  if (options_.loop_masses || options_.u_factors != UFactors::none) {
    std::set<int> measured;
    for (const auto& [code, address] : model.measured_masses) measured.insert(code);
    theory_.set_externals(externals != nullptr ? *externals : external_states(theory_, options_, measured));
  }
  const T scale = theory_.spectrum().point.scale;
  theory_.set_scales(options_.loop_scale ? T(*options_.loop_scale) : scale,
                     options_.regulator_mass ? T(*options_.regulator_mass) : scale);
}

template <Real T>
std::vector<Particle> Evaluation<T>::particles() const {
  std::vector<Particle> result;
  for (int f = 0; f < theory_.size(); ++f) {
    const External<T>& particle = theory_.external(f);
    if (particle.pdg > 0)
      result.push_back(
          {particle.pdg, narrow<Quad>(particle.mass.mass.value), 0, 0, narrow<Quad>(theory_.mass(f).mass.value)});
  }
  std::ranges::sort(result, {}, &Particle::pdg);
  return result;
}

template <Real T>
std::vector<Decay> Evaluation<T>::decays(const Selection& selection) const {
  const bool complex = theory_.may_violate_cp();
  std::vector<Decay> result = open_decays(theory_, [&](int code) {
    return (selection.has_parent(code, complex) || selection.has_parent(-code, complex)) &&
           !options_.switched_off.contains(code);
  });
  for (Decay& decay : result) {
    decay.wanted = {selection.has_channel(decay.codes, complex),
                    decay.mirror && selection.has_channel(*decay.mirror, complex)};
  }
  std::erase_if(result, [](const Decay& decay) { return !decay.wanted[0] && !decay.wanted[1]; });
  return result;
}

template <Real T>
typename Evaluation<T>::Layered Evaluation<T>::in_layer(Layer layer, const LoopOptions& options) const {
  typename Counterterms<T>::Shifts shifts;
  if (scheme_ != nullptr) shifts = scheme_counterterms(*scheme_, Integrals<T>(theory_, layer));
  Layered result;
  if (layer == Layer::uv || scheme_ != nullptr) {
    result.counterterms = std::make_unique<Counterterms<T>>(
        layer == Layer::uv ? Counterterms<T>::divergent(model_, theory_.spectrum(), shifts)
                           : Counterterms<T>::finite(model_, theory_.spectrum(), shifts));
  }
  result.loops = std::make_unique<OneLoop<T>>(theory_, layer, result.counterterms.get(), options);
  return result;
}

template <Real T>
std::vector<Channel> Evaluation<T>::widths(const std::vector<Decay>& decays, const Shortcuts& shortcuts) const {
  LoopOptions quick = options_;
  quick.negligible = shortcuts.negligible;
  const Layered finite = in_layer(Layer::finite, quick);
  if (shortcuts.rough != nullptr) finite.loops->delegate(*shortcuts.rough);
  const Layered uv = options_.delta != 0 ? in_layer(Layer::uv, options_) : Layered{};
  std::optional<Theory<T>> corrected;
  std::optional<OneLoop<T>> radiative;
  const auto is_radiative_decay = [&](const Decay& decay) { return is_radiative(theory_, decay); };
  if (options_.loop_induced_masses && theory_.has_corrected_externals() &&
      std::ranges::any_of(decays, is_radiative_decay)) {
    radiative.emplace(corrected.emplace(model_, corrected_spectrum(theory_, model_.fields.multiplets())), Layer::finite,
                      nullptr, quick);
  }
  const Loops<T> loops{*finite.loops, uv.loops.get(), radiative ? &*radiative : nullptr};
  return tabulate<Channel>(decays, [&](const Decay& decay) { return decay_width(loops, decay, options_); });
}

template <Real T>
std::vector<ChannelCheck> Evaluation<T>::check(const std::vector<Decay>& decays) const {
  const Layered finite = in_layer(Layer::finite, options_);
  const Layered uv = in_layer(Layer::uv, options_);
  const Layered ir = in_layer(Layer::ir, options_);
  return tabulate<ChannelCheck>(decays, [&](const Decay& decay) -> std::optional<std::array<ChannelCheck, 2>> {
    const auto row = check_decay(*finite.loops, *uv.loops, *ir.loops, decay);
    if (!row) return std::nullopt;
    return std::array{*row, *row};
  });
}

#define INSTANTIATE(T) template class Evaluation<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
