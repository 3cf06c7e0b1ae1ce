#include "card_selection.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "decayscan/io/outside_particles.hpp"
#include "decayscan/io/particle_names.hpp"

namespace decayscan::scan {
namespace {

double charge_of(const std::vector<int>& codes, const std::vector<ParticleInfo>& particles) {
  double sum = 0;
  for (const int code : codes) {
    const double of_particle = std::ranges::find(particles, std::abs(code), &ParticleInfo::pdg)->charge;
    sum += code < 0 ? -of_particle : of_particle;
  }
  return sum;
}

bool is_two_body(const std::vector<int>& daughters, const Definition& definition) {
  const auto is_of_model = [&](int code) {
    return std::ranges::count(definition.particles, std::abs(code), &ParticleInfo::pdg) > 0;
  };
  return daughters.size() == 2 && std::ranges::all_of(daughters, is_of_model);
}

bool has_two_bodies_only(const Definition& definition) {
  return std::ranges::any_of(definition.options,
                             [](const OptionValue& option) { return option.name == "many_body" && option.value == 0; });
}

}  // namespace

void select_channels(const CardSyntax& syntax, Definition& definition) {
  const std::vector<ParticleInfo> particles = with_outside_particles(definition.particles);
  const ParticleNames of_model(definition.particles), names(particles);
  std::set<int> parents;
  std::set<ChannelKey> channels;
  std::set<OtherKey> other_channels;
  for (const Word& parent : syntax.parents) parents.insert(of_model.code(parent.text, parent.where));
  for (const std::vector<Word>& legs : syntax.channels) {
    const Location& where = legs.front().where;
    const int parent = of_model.code(legs.front().text, where);
    std::vector<int> daughters;
    for (const Word& leg : std::span(legs).subspan(1)) daughters.push_back(names.code(leg.text, leg.where));
    const std::string decay = names.name(parent) + " -> " + names.final_state(daughters);
    if (std::abs(charge_of({parent}, particles) - charge_of(daughters, particles)) > 1e-6) {
      throw InputError(where, decay + " does not conserve charge");
    }
    parents.insert(parent);
    const OtherKey key = other_key(parent, daughters);
    if (is_two_body(daughters, definition)) {
      channels.insert({key[0], key[1], key[2]});
    } else if (has_two_bodies_only(definition)) {
      throw InputError(where, decay + " is not computed, since the option many_body is 0");
    } else {
      other_channels.insert(key);
    }
  }
  definition.parents.assign(parents.begin(), parents.end());
  definition.channels.assign(channels.begin(), channels.end());
  definition.other_channels.assign(other_channels.begin(), other_channels.end());
}

}  // namespace decayscan::scan
