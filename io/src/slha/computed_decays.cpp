#include "computed_decays.hpp"

#include <algorithm>
#include <cmath>

#include "decayscan/io/outside_particles.hpp"

namespace decayscan {
namespace {

template <class Mass>
bool is_lighter(const FinalState& state, int parent, const Mass& mass) {
  double left = mass(parent);
  for (const int code : state) left -= mass(code);
  return left > 0;
}

template <class AnyChannel>
void add_rows(const std::vector<AnyChannel>& channels, std::map<int, ComputedDecays::Rows>& rows) {
  for (const AnyChannel& c : channels) {
    rows[c.parent][FinalState(c.daughters.begin(), c.daughters.end())] = {
        static_cast<double>(c.lo), static_cast<double>(c.width), c.branching_ratio, c.flags,
        std::is_same_v<AnyChannel, Channel>};
  }
}

}  // namespace

FinalState sorted(FinalState state) {
  std::ranges::sort(state);
  return state;
}

FinalState without(FinalState state, int code) {
  const auto place = std::ranges::find(state, code);
  if (place == state.end()) return {};
  state.erase(place);
  return state;
}

ComputedDecays::ComputedDecays(const TableRequest& request)
    : request_(request), names_(with_outside_particles(request.particles)) {
  for (const Particle& particle : request.result.particles) particles_[particle.pdg] = &particle;
  for (const ParticleInfo& particle : with_outside_particles(request.particles)) {
    charges_[-particle.pdg] = -particle.charge;
    charges_[particle.pdg] = particle.charge;
  }
  add_rows(request.result.channels, rows_);
  add_rows(request.result.other_channels, rows_);
}

FinalState ComputedDecays::conjugate(FinalState state) const {
  for (int& code : state) code = names_.antiparticle(code);
  return sorted(std::move(state));
}

double ComputedDecays::mass(int code) const {
  return is_of_model(code) ? static_cast<double>(particle(code).mass) : input_mass(code).value_or(0);
}

bool ComputedDecays::is_open(int parent, const FinalState& state) const {
  return is_lighter(state, parent, [&](int code) { return mass(code); });
}

bool ComputedDecays::is_open_in_input(int parent, const FinalState& state) const {
  return is_lighter(state, parent, [&](int code) { return input_mass(code).value_or(mass(code)); });
}

std::optional<bool> ComputedDecays::conserves_charge(int parent, const FinalState& state) const {
  double left = charges_.at(parent);
  for (const int daughter : state) {
    const auto found = charges_.find(daughter);
    if (found == charges_.end()) return std::nullopt;
    left -= found->second;
  }
  return std::abs(left) < 1e-6;
}

const ComputedDecays::Rows& ComputedDecays::rows(int parent) const {
  static const Rows none;
  const auto found = rows_.find(parent);
  return found == rows_.end() ? none : found->second;
}

const ComputedDecays::Row* ComputedDecays::find(int parent, const FinalState& state) const {
  const auto found = rows(parent).find(state);
  return found == rows(parent).end() ? nullptr : &found->second;
}

bool ComputedDecays::has_tree_channel(int parent) const {
  return std::ranges::any_of(rows(parent), [](const auto& row) { return row.second.is_two_body && row.second.lo > 0; });
}

bool ComputedDecays::is_emission(int parent, const FinalState& state) const {
  return std::ranges::any_of(std::array{kPhoton, kGluon}, [&](int soft) {
    const Row* row = find(parent, without(state, soft));
    return row != nullptr && (row->lo > 0 || !row->is_two_body);
  });
}

}  // namespace decayscan
