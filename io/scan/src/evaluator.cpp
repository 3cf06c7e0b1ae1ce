#include "decayscan/io/scan/evaluator.hpp"

#include <algorithm>
#include <cmath>

#include "decayscan/io/particle_names.hpp"
#include "decayscan/io/slha.hpp"

namespace decayscan::scan {
namespace {

PointResult bad_point(const std::string& reason) {
  PointResult result;
  result.status = PointStatus::bad_parameter;
  result.reason = reason;
  return result;
}

/// A chosen channel stands for that of the parent's antiparticle too, which has rows where CP is violated. Sorted.
std::vector<ChannelKey> with_antiparticles(const std::vector<ChannelKey>& chosen, const ParticleNames& names) {
  std::vector<ChannelKey> all = chosen;
  for (const auto& [parent, first, second] : chosen) {
    if (names.antiparticle(parent) == parent) continue;
    const int one = names.antiparticle(first), other = names.antiparticle(second);
    all.push_back({-parent, std::min(one, other), std::max(one, other)});
  }
  std::ranges::sort(all);
  return all;
}

Input input_for(const Model& model, const TextFile& file) {
  Input input = parse_slha(file.text, file.source);
  require_sound_blocks(input, model);
  return input;
}

}  // namespace

Evaluator::Evaluator(const Definition& definition, const Model& model, const std::vector<Location>& places)
    : model_(model),
      parameters_(definition.parameters),
      channels_(with_antiparticles(definition.channels, ParticleNames(model.particles()))),
      particles_(model.particles()) {
  options_.precision = definition.precision;
  options_.tolerance = definition.tolerance;
  options_.scheme = definition.scheme;
  options_.parents = definition.parents;
  for (std::size_t i = 0; i < parameters_.size(); ++i) {
    if (!model.has_key(parameters_[i])) continue;
    settings_.push_back({parameters_[i], places.empty() ? Location{} : places[i]});
    setting_places_.push_back(i);
  }
  if (definition.has_files()) return;
  const Input input = input_for(model, definition.base);
  calculator_.emplace(model, input, settings_, options_);
  notes_ = calculator_->notes();
  particles_ = calculator_->particles();
}

PointResult Evaluator::compute(const PointInput& input) const {
  for (std::size_t i = 0; i < parameters_.size(); ++i) {
    if (!std::isfinite(input.parameters[i])) return bad_point(parameters_[i] + " is not a finite real number");
  }
  std::vector<double> values(settings_.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = input.parameters[setting_places_[i]];
  if (calculator_) return calculator_->compute(values);
  try {
    if (input.file.text.empty()) throw InputError({input.file.source}, "the file is empty, unreadable or not text");
    return Calculator(model_, input_for(model_, input.file), settings_, options_).compute(values);
  } catch (const InputError& error) {
    return bad_point(error.what());
  }
}

void Evaluator::restrict(PointResult& result) const {
  std::erase_if(result.channels, [&](const Channel& channel) {
    return std::ranges::binary_search(channels_, channel.parent, {}, [](const ChannelKey& key) { return key[0]; }) &&
           !std::ranges::binary_search(channels_, key_of(channel));
  });
  // A total of zero would say that the particle is stable.
  for (std::size_t i = 0; i < result.particles.size(); ++i) {
    Particle& particle = result.particles[i];
    const bool wanted = options_.parents.empty() || std::ranges::binary_search(options_.parents, particle.pdg);
    const bool unsupported = particles_[i].spin_states == 3 && particle.mass > 0 && particle.width == 0;
    if (!wanted || unsupported) particle.lo_width = particle.width = std::numeric_limits<double>::quiet_NaN();
  }
}

PointRecord Evaluator::operator()(PointInput input) const {
  PointResult result = compute(input);
  restrict(result);
  return {std::move(input), options_.precision, std::move(result)};
}

}  // namespace decayscan::scan
