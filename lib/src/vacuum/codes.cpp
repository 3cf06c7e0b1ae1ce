#include "vacuum/codes.hpp"

#include <algorithm>
#include <numeric>

#include "table/cuts.hpp"
#include "theory/overlap.hpp"

namespace decayscan {
namespace {

bool goes_by_flavour(const Sector& sector, const Numbering& numbering) {
  return !numbering.by_mass && !sector.spec.flavour_pdg.empty();
}

std::complex<double> amplitude_on(const Identity& state, int multiplet) {
  const auto found = state.composition.find(multiplet);
  return found == state.composition.end() ? 0 : found->second;
}

double weight_on(const Fields& fields, const Identity& state, const Direction& direction) {
  const std::complex<double> own = amplitude_on(state, direction.multiplet);
  if (direction.part == Direction::Part::whole) return std::norm(own);
  const std::complex<double> other = amplitude_on(state, fields.multiplets()[direction.multiplet].conjugate);
  return std::norm(direction.part == Direction::Part::real ? own + other : own - other) / 2;
}

/// By the field that dominates each state. Within a `mass_ordered` group the lighter comes first.
std::vector<int> codes_by_flavour(const Fields& fields, const Sector& sector, const std::vector<Identity>& states) {
  std::vector<std::vector<double>> overlaps(states.size());
  for (std::size_t k = 0; k < states.size(); ++k) {
    for (const Direction& direction : sector.basis) overlaps[k].push_back(weight_on(fields, states[k], direction));
  }
  std::vector<int> codes = match_by_overlap(overlaps);
  for (int& code : codes) code = sector.spec.flavour_pdg[code];
  for (const auto& group : sector.spec.mass_ordered) {
    auto next = group.begin();
    for (int& code : codes) {
      if (std::ranges::count(group, code) > 0) code = *next++;
    }
  }
  return codes;
}

/// The share of the SM's fields. Where the model does not name those, the nearness to a measured mass.
double likeness_to_standard(const Sector& sector, const Numbering& numbering, const Identity& state) {
  double share = 0;
  for (const int multiplet : sector.standard_multiplets) share += std::norm(amplitude_on(state, multiplet));
  if (!sector.standard_multiplets.empty()) return share;
  for (const int code : sector.standard_codes) {
    const auto measured = numbering.measured_masses.find(std::abs(code));
    if (measured == numbering.measured_masses.end()) continue;
    share = std::max(share, std::min(state.mass, measured->second) / std::max(state.mass, measured->second));
  }
  return share;
}

bool knows_standard_states(const Sector& sector, const Numbering& numbering) {
  const auto is_measured = [&](int code) { return numbering.measured_masses.contains(std::abs(code)); };
  return !numbering.sm_codes_by_mass && !sector.standard_codes.empty() &&
         (!sector.standard_multiplets.empty() || std::ranges::all_of(sector.standard_codes, is_measured));
}

std::vector<int> codes_by_composition(const Sector& sector, const Numbering& numbering,
                                      const std::vector<Identity>& states) {
  // Massless vectors come first, and keep their places.
  std::vector<std::size_t> candidates(states.size() - sector.spec.massless);
  std::iota(candidates.begin(), candidates.end(), sector.spec.massless);
  std::ranges::stable_sort(candidates, std::greater{},
                           [&](std::size_t k) { return likeness_to_standard(sector, numbering, states[k]); });
  candidates.resize(std::min(candidates.size(), sector.standard_codes.size()));
  const auto lists = mass_ordered_codes(sector, false);
  if (candidates.size() != lists[0].size()) return sector.spec.pdg;
  std::array next{lists[0].begin(), lists[1].begin()};
  std::vector<int> codes(states.size());
  for (std::size_t k = 0; k < states.size(); ++k) codes[k] = *next[std::ranges::count(candidates, k) > 0 ? 0 : 1]++;
  return codes;
}

/// Whether the input gives a mass to each massive state, and these show that it numbers them by mass, as SPheno does.
bool is_numbered_by_mass(const Sector& sector, const Numbering& numbering, const std::vector<Identity>& states,
                         const std::vector<int>& by_composition) {
  const auto misfit = [&](const std::vector<int>& codes) {
    double sum = 0;
    for (std::size_t k = sector.spec.massless; k < states.size(); ++k) {
      const int code = std::abs(codes[k]);
      const auto& masses = numbering.given_masses.contains(code) ? numbering.given_masses : numbering.measured_masses;
      const double given = masses.contains(code) ? masses.at(code) : std::numeric_limits<double>::quiet_NaN();
      sum += std::abs(states[k].mass - given) / (states[k].mass + given);
    }
    return sum;
  };
  return misfit(sector.spec.pdg) + cuts::kClearlyBetterFit < misfit(by_composition);
}

}  // namespace

AssignedCodes assign_codes(const CompiledModel& model, const Sector& sector, const Numbering& numbering,
                           const std::vector<Identity>& states) {
  if (goes_by_flavour(sector, numbering))
    return {codes_by_flavour(model.fields, sector, states), sector.spec.mass_ordered};
  if (knows_standard_states(sector, numbering)) {
    std::vector<int> codes = codes_by_composition(sector, numbering, states);
    if (!is_numbered_by_mass(sector, numbering, states, codes))
      return {std::move(codes), mass_ordered_codes(sector, false)};
  }
  return {sector.spec.pdg, mass_ordered_codes(sector, true)};
}

}  // namespace decayscan
