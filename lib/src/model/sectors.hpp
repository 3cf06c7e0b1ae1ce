// The sets of fields that mix into a model's particles.
#pragma once

#include "decayscan/kernels/generic_diagram.hpp"
#include "decayscan/model.hpp"
#include "model/fields.hpp"

namespace decayscan {

/// One basis state of a sector: a whole multiplet, or x or y of a complex scalar (x + i y) / sqrt(2).
struct Direction {
  enum class Part : std::uint8_t { whole, real, imaginary };
  int multiplet = 0;
  Part part = Part::whole;
};

struct Sector {
  ParticleSpec spec;
  Spin spin = Spin::scalar;
  /// Whether its particles are their own antiparticles.
  bool real = false;
  Colour colour = Colour::singlet;
  Rational charge;
  std::vector<Direction> basis;
  /// The left-handed fields whose conjugates are the right-handed parts of Dirac fermions.
  std::vector<Direction> right;
  /// Those of its codes that are the SM's, in their order, and the multiplets that these particles are made of.
  std::vector<int> standard_codes{}, standard_multiplets{};
};

/// Throws InputError unless every field is in exactly one sector, among fields of its own quantum numbers.
std::vector<Sector> build_sectors(const ModelSpec& spec, const Fields& fields);

/// The lists of codes that go by ascending mass, unless they go by flavour: the SM's apart from the others.
std::vector<std::vector<int>> mass_ordered_codes(const Sector& sector, bool sm_codes_by_mass);

/// By ascending code. The names depend on whether codes go by mass or by flavour.
std::vector<ParticleInfo> describe_particles(const std::vector<Sector>& sectors, bool codes_by_mass);

}  // namespace decayscan
