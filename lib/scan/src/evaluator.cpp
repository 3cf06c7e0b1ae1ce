#include "decayscan/scan/evaluator.hpp"

#include <algorithm>
#include <cmath>

namespace decayscan::scan {
namespace {

PointResult bad_point(const std::string& reason) {
  PointResult result;
  result.status = PointStatus::bad_parameter;
  result.reason = reason;
  return result;
}

}  // namespace

Evaluator::Evaluator(const Definition& definition, const Model& model, const std::vector<Location>& places)
    : model_(model),
      parameters_(definition.parameters),
      particles_(model.particles()),
      settings_(definition, model, places) {
  options_.precision = definition.precision;
  options_.tolerance = definition.tolerance;
  options_.scheme = definition.scheme;
  options_.parents = definition.parents;
  options_.channels = definition.channels;
  options_.other_channels = definition.other_channels;
  if (definition.has_files()) return;
  const Input input = input_for(model, definition.base);
  calculator_.emplace(model, input, settings_.keys(), options_);
  notes_ = calculator_->notes();
  particles_ = calculator_->particles();
}

PointResult Evaluator::compute(const PointInput& input) const {
  for (std::size_t i = 0; i < parameters_.size(); ++i) {
    if (!std::isfinite(input.parameters[i])) return bad_point(parameters_[i] + " is not a finite real number");
  }
  const std::vector<double> values = settings_.values(input.parameters);
  if (calculator_) return calculator_->compute(values);
  try {
    if (input.file.text.empty()) throw InputError({input.file.source}, "the file is empty, unreadable or not text");
    return Calculator(model_, input_for(model_, input.file), settings_.keys(), options_).compute(values);
  } catch (const InputError& error) {
    return bad_point(error.what());
  }
}

void Evaluator::restrict(PointResult& result) const {
  // A total of zero would say that the particle is stable.
  for (Particle& particle : result.particles) {
    if (!options_.parents.empty() && !std::ranges::binary_search(options_.parents, particle.pdg))
      particle.lo_width = particle.width = particle.omitted_width = std::numeric_limits<double>::quiet_NaN();
  }
}

PointRecord Evaluator::operator()(PointInput input) const {
  PointResult result = compute(input);
  restrict(result);
  return {std::move(input), options_.precision, std::move(result)};
}

}  // namespace decayscan::scan
