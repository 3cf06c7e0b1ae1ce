#include "first_version.hpp"

#include <algorithm>
#include <cmath>

namespace decayscan::scan::first_version {
namespace {

bool is_first(const std::string& version) { return version.starts_with("0.1."); }

/// The strict NLO width, unless the one-loop amplitude is more than half the tree-level one or holds an artefact.
Quad width_of(const Channel& c) {
  if (!std::isfinite(static_cast<double>(c.nlo))) return c.lo;
  const bool takes_square = c.nlo < 0 || c.nlo_squared - c.nlo > c.lo / 4 || c.status == ChannelStatus::mixing_artefact;
  return takes_square ? std::max(c.nlo_squared, Quad(0)) : c.nlo;
}

}  // namespace

bool has_written(const h5::Group& root, const Definition& definition, const std::string& path) {
  if (!is_first(root.text("program_version"))) return false;
  const auto scanned_by = std::ranges::find(definition.fingerprint, "program version", &Mark::what);
  if (scanned_by == definition.fingerprint.end() || is_first(scanned_by->value)) return true;
  throw InputError({path}, "version 0.1 has rerun or merged this scan of version " + scanned_by->value +
                               ", which spoils it; merge its parts or run it again");
}

bool lacks(std::size_t dataset) {
  const bool is_width = dataset >= field::channel_width && dataset < field::channel_width + QuadParts().size();
  return is_width || dataset == field::channel_flags || dataset == field::particle_flags;
}

void complete(PointResult& result) {
  for (Channel& channel : result.channels) {
    channel.width = width_of(channel);
    channel.flags.add(channel.status);
  }
}

}  // namespace decayscan::scan::first_version
