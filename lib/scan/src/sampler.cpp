#include "decayscan/scan/sampler.hpp"

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <optional>

#include "decayscan/formula.hpp"

namespace decayscan::scan {
namespace {

/// One step of SplitMix64. Applied to a counter it gives random numbers in any order.
std::uint64_t mix(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

/// Depends on the name and not the place, so that a new parameter in a card leaves the others' numbers as they were.
std::uint64_t stream_of(std::uint64_t seed, const std::string& name) {
  std::uint64_t stream = mix(seed);
  for (const unsigned char c : name) stream = mix(stream ^ c);
  return stream;
}

/// Boost's sequence leaves out the origin, without which 2^k points would not fill the cube evenly.
std::vector<std::uint64_t> sobol_point(boost::random::sobol sequence, Index index) {
  std::vector<std::uint64_t> point(sequence.dimension());
  if (index == 0) return point;
  sequence.seed(index - 1);
  for (std::uint64_t& coordinate : point) coordinate = sequence();
  return point;
}

double unit_interval(std::uint64_t bits) { return std::ldexp(static_cast<double>(bits >> 11), -53); }

Index steps_of(const Parameter& p) { return p.kind == Parameter::Kind::list ? p.values.size() : p.steps; }

/// The value `step` of `steps` along a range. Dividing last keeps round numbers round.
double along(const Parameter& p, double step, double steps) {
  const double from = p.values[0], to = p.values[1];
  if (step == 0) return from;
  if (step == steps) return to;
  if (!p.logarithmic) return from + (to - from) * step / steps;
  const double low = std::log10(std::abs(from)), high = std::log10(std::abs(to));
  return std::copysign(std::pow(10.0, low + (high - low) * step / steps), from);
}

double on_grid(const Parameter& p, Index step) {
  if (p.kind == Parameter::Kind::list) return p.values[step];
  return along(p, static_cast<double>(step), static_cast<double>(p.steps - 1));
}

double drawn(const Parameter& p, std::uint64_t bits) {
  const double fraction = unit_interval(bits);
  if (p.kind == Parameter::Kind::range) return along(p, fraction, 1);
  return p.values[static_cast<std::size_t>(fraction * static_cast<double>(p.values.size()))];
}

struct Derived {
  std::size_t target;
  Formula formula;
  std::vector<std::size_t> arguments;
};

Derived bind_formula(const std::vector<Parameter>& parameters, std::size_t target) {
  const Location& where = parameters[target].where;
  Derived derived{target, Formula(parameters[target].formula, where), {}};
  for (const std::string& name : derived.formula.variables()) {
    const auto found = std::ranges::find(parameters, name, &Parameter::name);
    if (found == parameters.end()) {
      std::vector<std::string> names;
      for (const Parameter& p : parameters) {
        if (&p != &parameters[target]) names.push_back(p.name);
      }
      throw InputError(where,
                       "the formula uses " + quote(name) + ", which the card does not set" + suggestion(name, names));
    }
    derived.arguments.push_back(found - parameters.begin());
  }
  return derived;
}

/// The formulas, each after those that it uses.
std::vector<Derived> ordered_formulas(const std::vector<Parameter>& parameters) {
  std::vector<Derived> waiting, ordered;
  std::vector<bool> known(parameters.size());
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    known[i] = parameters[i].kind != Parameter::Kind::formula;
    if (!known[i]) waiting.push_back(bind_formula(parameters, i));
  }
  while (!waiting.empty()) {
    const auto ready = std::ranges::find_if(waiting, [&](const Derived& d) {
      return std::ranges::all_of(d.arguments, [&](std::size_t i) -> bool { return known[i]; });
    });
    if (ready == waiting.end()) {
      const Parameter& first = parameters[waiting.front().target];
      throw InputError(first.where, "the formulas for " + quote(first.name) + " and what it uses go round in a circle");
    }
    known[ready->target] = true;
    ordered.push_back(*ready);
    waiting.erase(ready);
  }
  return ordered;
}

}  // namespace

struct Sampler::State {
  Sampling sampling;
  std::vector<std::size_t> dimensions;
  std::vector<std::uint64_t> streams;
  std::optional<boost::random::sobol> sobol;
  std::vector<Derived> formulas;

  void sample(Index index, std::vector<double>& values) const {
    const auto& parameters = sampling.parameters;
    if (sampling.method == Method::grid) {
      for (auto i = dimensions.rbegin(); i != dimensions.rend(); ++i) {
        values[*i] = on_grid(parameters[*i], index % steps_of(parameters[*i]));
        index /= steps_of(parameters[*i]);
      }
      return;
    }
    const std::vector<std::uint64_t> point = sobol ? sobol_point(*sobol, index) : std::vector<std::uint64_t>();
    for (std::size_t d = 0; d < dimensions.size(); ++d) {
      const std::uint64_t bits = sobol ? point[d] ^ streams[d] : mix(streams[d] + mix(index));
      values[dimensions[d]] = drawn(parameters[dimensions[d]], bits);
    }
  }
};

Sampler::Sampler(const Sampling& sampling) {
  auto state = std::make_shared<State>();
  state->sampling = sampling;
  for (std::size_t i = 0; i < sampling.parameters.size(); ++i) {
    if (!sampling.parameters[i].is_sampled()) continue;
    state->dimensions.push_back(i);
    state->streams.push_back(stream_of(sampling.seed, sampling.parameters[i].name));
  }
  if (sampling.method == Method::sobol) state->sobol.emplace(state->dimensions.size());
  state->formulas = ordered_formulas(sampling.parameters);
  state_ = std::move(state);
}

std::vector<double> Sampler::values(Index index, std::span<const double> row) const {
  const auto& parameters = state_->sampling.parameters;
  std::vector<double> values(parameters.size());
  std::ranges::copy(row, values.begin());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (parameters[i].kind == Parameter::Kind::constant) values[i] = parameters[i].values[0];
  }
  state_->sample(index, values);
  std::vector<double> arguments;
  for (const Derived& derived : state_->formulas) {
    arguments.clear();
    for (const std::size_t i : derived.arguments) arguments.push_back(values[i]);
    values[derived.target] = derived.formula(arguments);
  }
  return values;
}

Index grid_points(const std::vector<Parameter>& parameters) {
  Index points = 1;
  for (const Parameter& p : parameters) {
    if (!p.is_sampled()) continue;
    if (steps_of(p) > max_points / points) throw InputError(p.where, "the grid has more than 1e10 points");
    points *= steps_of(p);
  }
  return points;
}

}  // namespace decayscan::scan
