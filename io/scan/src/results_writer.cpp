#include "results_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "decayscan/io/particle_names.hpp"
#include "definition_file.hpp"
#include "slab.hpp"

namespace decayscan::scan {
namespace {

using Meanings = std::vector<std::pair<std::uint8_t, std::string_view>>;

template <class Enum>
Meanings meanings_of() {
  Meanings all;
  for (std::uint8_t code = 0; to_string(Enum{code}) != "unknown"; ++code) all.emplace_back(code, to_string(Enum{code}));
  return all;
}

/// In the attributes that the CF conventions have for it.
void explain_codes(const h5::Dataset& dataset, const Meanings& meanings) {
  std::vector<std::uint8_t> codes;
  std::vector<std::string_view> names;
  for (const auto& [code, name] : meanings) {
    codes.push_back(code);
    names.push_back(name);
  }
  dataset.set_codes("flag_values", codes);
  dataset.set_text("flag_meanings", fmt::format("{}", fmt::join(names, " ")));
}

using Datasets = std::vector<std::optional<h5::Dataset>>;

void describe(const Datasets& datasets) {
  using namespace field;
  for (const auto dataset : {mass, lo_width, width, tree_mass, lo, nlo, nlo_squared})
    datasets[dataset]->set_text("units", "GeV");
  explain_codes(*datasets[point_status], meanings_of<PointStatus>());
  Meanings precisions = meanings_of<Precision>(), statuses = meanings_of<ChannelStatus>();
  explain_codes(*datasets[point_precision], precisions);
  precisions.front().second = "none";
  explain_codes(*datasets[channel_precision], precisions);
  statuses.insert(statuses.end(), {{failed_point, "failed_point"}, {closed_channel, "closed"}});
  explain_codes(*datasets[channel_status], statuses);
}

Datasets create_datasets(const h5::Group& table, const Definition& definition, const Layout& layout) {
  table.create_group("parameters");
  write_particles(table, definition.particles);
  write_channel_keys(table.create_group("channels"), layout.extents.channels);
  const ParticleNames particles(definition.particles);
  std::vector<std::string> names(layout.extents.channels.size());
  std::ranges::transform(layout.extents.channels, names.begin(), [&](const ChannelKey& key) {
    return particles.channel(key[0], {key[1], key[2]});
  });
  table.write_texts("channels/name", names);
  Datasets datasets(layout.datasets.size());
  for (std::size_t i = 0; i < datasets.size(); ++i) {
    if (!layout.datasets[i].path.empty()) datasets[i].emplace(table.create(layout.datasets[i]));
  }
  describe(datasets);
  return datasets;
}

std::vector<Chunk> make_chunks(const Layout& layout, Range columns, const RangeSet& points,
                               const ResultsWriter::Source& source) {
  std::vector<Index> indices;
  for (const Range range : points.ranges()) {
    for (Index index = range.first; index < range.end; ++index) indices.push_back(index);
  }
  Slab slab(layout, columns);
  std::vector<bool> seen(indices.size());
  source(points, [&](const PointRecord& record) {
    const std::size_t place = std::ranges::lower_bound(indices, record.input.index) - indices.begin();
    seen.at(place) = true;
    slab.put(columns.first + place, record);
  });
  if (const auto gap = std::find(seen.begin(), seen.end(), false); gap != seen.end()) {
    throw std::runtime_error(fmt::format("the results of point {} have gone missing", indices[gap - seen.begin()]));
  }
  return slab.compress();
}

}  // namespace

ResultsWriter::ResultsWriter(const Communicator& world, int threads, const std::string& path,
                             const Definition& definition)
    : world_(world), threads_(threads), definition_(definition) {
  if (!world.is_root()) return;
  file_.emplace(h5::create_file(path));
  file_->set_text("format", std::string(format_name));
  file_->set_number("format_version", format_version);
  file_->set_text("program_version", DECAYSCAN_VERSION);
  write_definition(*file_, definition);
}

void ResultsWriter::write_points(const std::string& group, const RangeSet& points, const Extents& extents,
                                 const Source& source) {
  const Layout layout(definition_, extents, points.size());
  const Datasets datasets =
      file_ ? create_datasets(group == "/" ? *file_ : file_->create_group(group), definition_, layout) : Datasets();
  const auto produce = [&](Index slab) {
    const Range columns = layout.columns_of(slab);
    std::vector<Chunk> chunks;
    with_threads(threads_, [&] { chunks = make_chunks(layout, columns, points.slice(columns), source); });
    return pack(chunks);
  };
  const auto consume = [&](const Bytes& bytes) {
    Unpacker chunks(bytes);
    for (auto count = chunks.next<std::uint64_t>(); count > 0; --count) {
      const auto chunk = chunks.next<Chunk>();
      datasets[chunk.dataset]->write_chunk(chunk.row, chunk.column, chunk.bytes);
    }
  };
  collect_in_order(world_, layout.slabs(), produce, consume);
}

void ResultsWriter::close() {
  if (file_) file_->close();
}

}  // namespace decayscan::scan
