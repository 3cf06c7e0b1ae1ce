// The daughters that no model file declares: hadrons and the gravitino.
#pragma once

#include <optional>
#include <vector>

#include "decayscan/model.hpp"

namespace decayscan {

inline constexpr int kGravitinoCode = 1000039;

/// A model's particles followed by the hadrons and the gravitino, to make ParticleNames for any final state. A code or
/// a name that the model has keeps its meaning.
std::vector<ParticleInfo> with_outside_particles(std::vector<ParticleInfo> particles);

/// In GeV, by a signed code. Empty for any other particle, and for a hadron that has no name here.
std::optional<double> hadron_mass(int code);

/// Whether the PDG's numbering gives this signed code to a meson or baryon.
bool is_hadron(int code);

/// The gluon and the quarks other than the top, which form hadrons before they decay.
bool hadronises(int code);

}  // namespace decayscan
