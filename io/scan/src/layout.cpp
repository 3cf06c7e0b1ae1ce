#include "layout.hpp"

#include <algorithm>
#include <bit>

namespace decayscan::scan {
namespace {

using Type = h5::ChunkedDataset::Type;

constexpr std::size_t slab_bytes = 32 << 20;
constexpr Index most_slab_points = 8192;
constexpr std::size_t most_chunk_bytes = 128 << 10;
/// In a smaller scan a chunk holds several channels, lest its overhead outweigh its content.
constexpr Index least_chunk_elements = 256;

std::vector<h5::ChunkedDataset> list_datasets(const Definition& definition, const Extents& extents, Index points) {
  std::vector<h5::ChunkedDataset> all;
  const h5::Shape per_point{points}, per_particle{definition.particles.size(), points},
      per_channel{extents.channels.size(), points};
  const auto add = [&](const std::string& path, Type type, std::size_t bytes, const h5::Shape& shape) {
    all.push_back({path, type, bytes, shape, {}, 0});
  };
  const auto add_quad = [&](const std::string& path, const h5::Shape& shape) {
    for (const char* part : {"", "_remainder1", "_remainder2"}) add(path + part, Type::real, 8, shape);
  };
  add("points/index", Type::unsigned_integer, 8, per_point);
  add("points/status", Type::unsigned_integer, 1, per_point);
  add("points/precision", Type::unsigned_integer, 1, per_point);
  add("points/unstable", Type::unsigned_integer, 8, per_point);
  add("points/reason", Type::text, extents.reason_bytes, per_point);
  add(definition.has_files() ? "points/file" : "", Type::text, extents.file_name_bytes, per_point);
  add(definition.has_files() ? "points/slha" : "", Type::text, extents.file_bytes, per_point);
  for (const char* path : {"particles/mass", "particles/lo_width", "particles/width", "particles/tree_mass"})
    add_quad(path, per_particle);
  add("particles/flags", Type::unsigned_integer, sizeof(Flags), per_particle);
  for (const char* path : {"channels/lo", "channels/nlo", "channels/nlo_squared", "channels/width"})
    add_quad(path, per_channel);
  add("channels/branching_ratio", Type::real, 8, per_channel);
  add("channels/rel_error", Type::real, 8, per_channel);
  add("channels/precision", Type::unsigned_integer, 1, per_channel);
  add("channels/status", Type::unsigned_integer, 1, per_channel);
  all.back().fill = static_cast<char>(closed_channel);
  add("channels/flags", Type::unsigned_integer, sizeof(Flags), per_channel);
  for (std::size_t k = 0; k < kChannelDetails.size(); ++k) {
    add(contains(extents.details, k) ? "channels/" + std::string(kChannelDetails[k].first) : "", Type::real, 8,
        per_channel);
  }
  for (const std::string& name : definition.parameters) add("parameters/" + name, Type::real, 8, per_point);
  return all;
}

Index power_of_two_within(std::size_t budget, std::size_t each) {
  return std::bit_floor(std::max<std::size_t>(budget / each, 1));
}

}  // namespace

Layout::Layout(const Definition& definition, Extents of_points, Index point_count)
    : extents(std::move(of_points)), points(point_count), datasets(list_datasets(definition, extents, points)) {
  for (const ParticleInfo& particle : definition.particles) particles.push_back(particle.pdg);
  std::size_t point_bytes = 0;
  for (const auto& dataset : datasets) {
    // Remainders take memory only where there are any.
    if (!dataset.path.empty() && dataset.path.find("_remainder") == std::string::npos)
      point_bytes += dataset.element_bytes * rows_of(dataset.shape);
  }
  slab_points = std::min(power_of_two_within(slab_bytes, point_bytes), most_slab_points);
  for (auto& dataset : datasets) {
    const Index columns = std::min(
        {slab_points, power_of_two_within(most_chunk_bytes, dataset.element_bytes), std::max<Index>(points, 1)});
    dataset.chunk = {columns};
    if (dataset.shape.size() == 1) continue;
    dataset.chunk = {std::max<Index>(std::min<Index>(least_chunk_elements / columns, dataset.shape[0]), 1), columns};
  }
}

}  // namespace decayscan::scan
