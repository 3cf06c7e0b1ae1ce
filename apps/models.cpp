#include <fmt/format.h>

#include <cmath>

#include "commands.hpp"
#include "decayscan/io/model_file.hpp"

namespace decayscan::app {
namespace {

/// A whole number or a fraction, as spins and charges are written.
std::string fraction(double value) {
  for (const int denominator : {1, 2, 3, 6}) {
    const long numerator = std::lround(value * denominator);
    if (std::abs(value * denominator - static_cast<double>(numerator)) > 1e-9) continue;
    return denominator == 1 ? fmt::format("{}", numerator) : fmt::format("{}/{}", numerator, denominator);
  }
  return fmt::format("{:g}", value);
}

void describe(const Model& model) {
  constexpr auto parameter_row = "  {:<12} {:<7} {:<14} {}\n";
  fmt::print("{}: {}\n\n", model.name(), model.description());
  fmt::print(parameter_row, "parameter", "shape", "SLHA", "meaning");
  for (const ParameterInfo& p : model.parameters()) {
    fmt::print(parameter_row, p.name, fmt::format("{}", fmt::join(p.shape, "x")), p.slha,
               p.description + (p.fixed_by_tadpoles ? " (fixed by the tadpoles)" : ""));
  }
  constexpr auto particle_row = "  {:>8}  {:<12} {:<12} {:>4} {:>6} {:>6}\n";
  fmt::print("\n");
  fmt::print(particle_row, "code", "particle", "antiparticle", "spin", "colour", "charge");
  for (const ParticleInfo& p : model.particles()) {
    fmt::print(particle_row, p.pdg, p.name, p.antiname, fraction((p.spin_states - 1) / 2.0), p.colour,
               fraction(p.charge));
  }
}

}  // namespace

int models(const Arguments& arguments) {
  if (!arguments.model.empty()) {
    describe(load_model(arguments.model));
  } else {
    for (const std::string& name : builtin_models()) fmt::print("{:<14} {}\n", name, load_model(name).description());
  }
  return done;
}

}  // namespace decayscan::app
