#include "evaluation.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "external/corrected_spectrum.hpp"
#include "external/states.hpp"
#include "external/u_factors.hpp"
#include "renormalisation/scheme_counterterms.hpp"
#include "theory/wider.hpp"
#include "two_body/check.hpp"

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
    : model_(model), options_(std::move(options)), scheme_(scheme), theory_(make_theory(model, std::move(spectrum))) {
  if (options_.measured_masses.value_or(!options_.has_paper_mixing()))
    std::ranges::copy(theory_.spectrum().point.numbering.measured_masses,
                      std::inserter(options_.pole_masses, options_.pole_masses.end()));
  integrals_.emplace(theory_, LoopPart::finite);
  if (options_.loop_masses || options_.u_factors != UFactors::none)
    theory_.set_externals(externals != nullptr ? *externals : find_externals(), !options_.has_paper_mixing());
  const T scale = theory_.spectrum().point.scale;
  theory_.set_scales(options_.loop_scale ? T(*options_.loop_scale) : scale,
                     options_.regulator_mass ? T(*options_.regulator_mass) : scale);
  if (options_.loop_scale) integrals_.emplace(theory_, LoopPart::finite);
}

template <Real T>
std::vector<External<T>> Evaluation<T>::find_externals() const {
  if (!options_.has_paper_mixing())
    return external_states(model_, *integrals_, counterterms_of(*integrals_).get(), options_);
  std::set<int> measured;
  for (const auto& [code, address] : model_.measured_masses) measured.insert(code);
  return u_factors(theory_, options_, measured);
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
std::unique_ptr<Counterterms<T>> Evaluation<T>::counterterms_of(const Integrals<T>& of_part) const {
  typename Counterterms<T>::Shifts shifts;
  if (scheme_ != nullptr) shifts = scheme_counterterms(*scheme_, of_part);
  if (of_part.part() == LoopPart::uv)
    return std::make_unique<Counterterms<T>>(Counterterms<T>::divergent(model_, theory_.spectrum(), shifts));
  if (scheme_ == nullptr) return nullptr;
  return std::make_unique<Counterterms<T>>(Counterterms<T>::finite(model_, theory_.spectrum(), shifts));
}

template <Real T>
typename Evaluation<T>::OwnedLoops Evaluation<T>::loops_of(LoopPart part, const Budget& budget) const {
  OwnedLoops result;
  if (part != LoopPart::finite) result.integrals = std::make_unique<Integrals<T>>(theory_, part);
  const Integrals<T>& of_part = result.integrals ? *result.integrals : *integrals_;
  result.counterterms = counterterms_of(of_part);
  result.loops = std::make_unique<BudgetedLoops<T>>(of_part, result.counterterms.get(), options_, budget);
  return result;
}

template <Real T>
std::vector<Channel> Evaluation<T>::widths(const std::vector<Decay>& decays, const Budget& budget) const {
  const OwnedLoops finite = loops_of(LoopPart::finite, budget);
  const OwnedLoops uv = options_.delta != 0 ? loops_of(LoopPart::uv) : OwnedLoops{};
  std::optional<Theory<T>> corrected;
  OwnedLoops radiative;
  const auto is_radiative_decay = [&](const Decay& decay) { return is_radiative(theory_, decay); };
  if (options_.loop_induced_masses && theory_.has_corrected_externals() &&
      std::ranges::any_of(decays, is_radiative_decay)) {
    corrected.emplace(make_theory(model_, corrected_spectrum(theory_, model_.fields.multiplets())));
    radiative.integrals = std::make_unique<Integrals<T>>(*corrected, LoopPart::finite);
    radiative.loops =
        std::make_unique<BudgetedLoops<T>>(*radiative.integrals, nullptr, options_, Budget{budget.negligible});
  }
  const Loops<T> loops{*finite.loops, uv.loops.get(), radiative.loops.get()};
  return tabulate<Channel>(decays, [&](const Decay& decay) { return rows_of(Transition<T>(loops, decay, options_)); });
}

template <Real T>
std::vector<ChannelCheck> Evaluation<T>::check(const std::vector<Decay>& decays) const {
  const OwnedLoops finite = loops_of(LoopPart::finite);
  const OwnedLoops uv = loops_of(LoopPart::uv);
  const OwnedLoops ir = loops_of(LoopPart::ir);
  std::optional<SchemeCheck<T>> scheme;
  if (scheme_ != nullptr) scheme.emplace(model_, *scheme_, *finite.loops);
  return tabulate<ChannelCheck>(decays, [&](const Decay& decay) -> std::optional<std::array<ChannelCheck, 2>> {
    const auto row = check_decay(*finite.loops, *uv.loops, *ir.loops, decay, scheme ? &*scheme : nullptr);
    if (!row) return std::nullopt;
    return std::array{*row, *row};
  });
}

#define INSTANTIATE(T) template class Evaluation<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
