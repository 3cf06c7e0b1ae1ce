#include "decayscan/io/fate.hpp"

#include <algorithm>
#include <cmath>

#include "decayscan/io/outside_particles.hpp"

namespace decayscan {

bool has_complete_totals(const PointResult& result) {
  return !result.other_channels.empty() ||
         std::ranges::any_of(result.particles, [](const Particle& p) { return !std::isnan(p.omitted_width); });
}

bool is_stable(const Particle& particle) {
  // These two flags say that a decay may have been missed; the others concern the mass.
  const bool is_doubtful = particle.flags.has(ChannelStatus::hadronic) || particle.flags.has(ChannelStatus::unstable);
  const bool has_no_decay = particle.mass == 0 || (particle.width == 0 && particle.omitted_width == 0);
  return has_no_decay && !is_doubtful && !hadronises(particle.pdg);
}

}  // namespace decayscan
