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
/// Reading one of the other channels unpacks a chunk of each dataset in each block, so these are small.
constexpr Index other_chunk_elements = 2048;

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
  add("particles/omitted_width", Type::real, 8, per_particle);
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

/// A block has room for the most rows that its points can have, in whole chunks. Room that is not used is not stored.
std::vector<h5::ChunkedDataset> list_other_datasets(const Layout& layout) {
  const Index rows = layout.extents.other_channels.size() + 1;
  const Index most = std::min(layout.slab_points, layout.points) * layout.extents.most_other_channels;
  const Index chunk = std::clamp<Index>(most, 1, other_chunk_elements), room = (most + chunk - 1) / chunk * chunk;
  const h5::Shape of_starts{rows, layout.slabs()}, start_chunk{std::min(rows, other_chunk_elements), 1};
  std::vector<h5::ChunkedDataset> all{
      {"other_channels/start", Type::unsigned_integer, 8, of_starts, start_chunk, 0, 1}};
  const auto add = [&](const std::string& name, Type type, std::size_t bytes) {
    all.push_back({"other_channels/" + name, type, bytes, {layout.slabs() * room}, {chunk}, 0, room});
  };
  add("column", Type::unsigned_integer, 8);
  for (const std::string name : {"lo", "width"}) {
    for (const char* part : {"", "_remainder1", "_remainder2"}) add(name + part, Type::real, 8);
  }
  add("branching_ratio", Type::real, 8);
  add("rel_error", Type::real, 8);
  add("precision", Type::unsigned_integer, 1);
  add("status", Type::unsigned_integer, 1);
  all.back().fill = static_cast<char>(closed_channel);
  add("flags", Type::unsigned_integer, sizeof(Flags));
  return all;
}

Index power_of_two_within(std::size_t budget, std::size_t each) {
  return std::bit_floor(std::max<std::size_t>(budget / each, 1));
}

}  // namespace

Layout::Layout(const Definition& definition, Extents of_points, Index point_count, std::optional<Index> block_points)
    : extents(std::move(of_points)), points(point_count), datasets(list_datasets(definition, extents, points)) {
  for (const ParticleInfo& particle : definition.particles) particles.push_back(particle.pdg);
  std::size_t point_bytes = extents.most_other_channels * other_entry_bytes;
  for (const auto& dataset : datasets) {
    // Remainders take memory only where there are any.
    if (!dataset.path.empty() && dataset.path.find("_remainder") == std::string::npos)
      point_bytes += dataset.element_bytes * rows_of(dataset.shape);
  }
  slab_points = block_points.value_or(std::min(power_of_two_within(slab_bytes, point_bytes), most_slab_points));
  other_datasets = list_other_datasets(*this);
  for (auto& dataset : datasets) {
    dataset.slab_columns = slab_points;
    const Index columns = std::min(
        {slab_points, power_of_two_within(most_chunk_bytes, dataset.element_bytes), std::max<Index>(points, 1)});
    dataset.chunk = {columns};
    if (dataset.shape.size() == 1) continue;
    dataset.chunk = {std::max<Index>(std::min<Index>(least_chunk_elements / columns, dataset.shape[0]), 1), columns};
  }
}

std::vector<h5::ChunkedDataset> Layout::all_datasets() const {
  std::vector<h5::ChunkedDataset> all = datasets;
  all.insert(all.end(), other_datasets.begin(), other_datasets.end());
  return all;
}

}  // namespace decayscan::scan
