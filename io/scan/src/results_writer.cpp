#include "decayscan/io/scan/results_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chunk_index.hpp"
#include "decayscan/io/outside_particles.hpp"
#include "decayscan/io/particle_names.hpp"
#include "decayscan/scan/signals.hpp"
#include "definition_file.hpp"
#include "other_block.hpp"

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

/// Likewise, the gravest first.
void explain_flags(const h5::Dataset& dataset) {
  std::vector<std::uint16_t> masks;
  std::vector<std::string_view> names;
  for (const ChannelStatus status : kStatusesByGravity) {
    Flags alone;
    alone.add(status);
    masks.push_back(alone.bits);
    names.push_back(to_string(status));
  }
  dataset.set_codes("flag_masks", masks);
  dataset.set_text("flag_meanings", fmt::format("{}", fmt::join(names, " ")));
}

/// The other channels' datasets begin at the place `other`.
void describe(const Datasets& datasets, std::size_t other) {
  using namespace field;
  for (const auto dataset : {mass, lo_width, width, tree_mass, omitted_width, lo, nlo, nlo_squared, channel_width})
    datasets[dataset]->set_text("units", "GeV");
  for (const auto dataset : {other_field::lo, other_field::width}) datasets[other + dataset]->set_text("units", "GeV");
  explain_codes(*datasets[point_status], meanings_of<PointStatus>());
  Meanings precisions = meanings_of<Precision>(), statuses = meanings_of<ChannelStatus>();
  explain_codes(*datasets[point_precision], precisions);
  precisions.front().second = "none";
  explain_codes(*datasets[channel_precision], precisions);
  explain_codes(*datasets[other + other_field::precision], precisions);
  statuses.insert(statuses.end(), {{failed_point, "failed_point"}, {closed_channel, "closed"}});
  explain_codes(*datasets[channel_status], statuses);
  statuses.back().second = "absent";
  explain_codes(*datasets[other + other_field::status], statuses);
  for (const auto dataset : {particle_flags, channel_flags}) explain_flags(*datasets[dataset]);
  explain_flags(*datasets[other + other_field::flags]);
}

void list_other_channels(const h5::Group& group, const Definition& definition, const Layout& layout) {
  const std::vector<OtherKey>& keys = layout.extents.other_channels;
  write_other_keys(group, keys);
  const std::vector<ParticleInfo> all = with_outside_particles(definition.particles);
  write_particles(group, {all.begin() + std::ssize(definition.particles), all.end()});
  const ParticleNames particles(all);
  std::vector<std::string> names(keys.size());
  std::ranges::transform(keys, names.begin(), [&](const OtherKey& key) {
    return particles.name(key.front()) + " -> " + particles.final_state({key.begin() + 1, key.end()});
  });
  group.write_texts("name", names);
  group.set_number("block_points", layout.slab_points);
  group.set_number<Index>("most_per_point", layout.extents.most_other_channels);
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
  list_other_channels(table.create_group("other_channels"), definition, layout);
  const std::vector<h5::ChunkedDataset> specs = layout.all_datasets();
  Datasets datasets(specs.size());
  for (std::size_t i = 0; i < datasets.size(); ++i) {
    if (!specs[i].path.empty()) datasets[i].emplace(table.create(specs[i]));
  }
  describe(datasets, layout.datasets.size());
  return datasets;
}

Chunks compress(Slab&& slab, const OtherBlock& block) {
  Chunks chunks = std::move(slab).compress();
  block.compress_into(chunks);
  return chunks;
}

Chunks make_chunks(const Layout& layout, Index number, const RangeSet& points, const ResultsWriter::Source& source) {
  std::vector<Index> indices;
  for (const Range range : points.ranges()) {
    for (Index index = range.first; index < range.end; ++index) indices.push_back(index);
  }
  const Range columns = layout.columns_of(number);
  Slab slab(layout, columns);
  OtherBlock block(layout, number);
  std::vector<char> seen(indices.size());
  source(points, [&](const PointRecord& record) {
    const std::size_t place = std::ranges::lower_bound(indices, record.input.index) - indices.begin();
    seen.at(place) = 1;
    slab.put(columns.first + place, record);
    block.put(columns.first + place, record.result.other_channels);
  });
  if (const auto gap = std::ranges::find(seen, 0); gap != seen.end()) {
    throw std::runtime_error(fmt::format("the results of point {} have gone missing", indices[gap - seen.begin()]));
  }
  return compress(std::move(slab), block);
}

}  // namespace

ResultsWriter::ResultsWriter(Communicator& world, int threads, const std::string& path, const Definition& definition)
    : world_(world), threads_(threads), definition_(definition) {
  path_ = world.from_root([&] {
    file_ = std::make_unique<h5::Group>(h5::create_file(path));
    output_ = File::update(path);
    file_->set_text("format", std::string(format_name));
    file_->set_number("format_version", format_version);
    file_->set_text("program_version", DECAYSCAN_VERSION);
    write_definition(*file_, definition);
    return path;
  });
}

ResultsWriter::~ResultsWriter() = default;

void ResultsWriter::write(std::uint64_t address, const std::vector<Bytes>& chunks) {
  Bytes buffer;
  for (const Bytes& chunk : chunks) {
    buffer += chunk;
    if (buffer.size() < 1 << 20 && &chunk != &chunks.back()) continue;
    if (!output_) output_ = File::update(path_);
    output_->write(address, buffer);
    address += buffer.size();
    buffer.clear();
  }
}

void ResultsWriter::write_points(const std::string& group, const RangeSet& points, const Extents& extents,
                                 const Source& source) {
  const Layout layout(definition_, extents, points.size());
  std::optional<ChunkIndex> index;
  world_.from_root([&] {
    index.emplace(*file_, layout,
                  create_datasets(group == "/" ? *file_ : file_->create_group(group), definition_, layout));
  });

  // In each round a rank writes its last slab, makes the next, and is told where that goes.
  Chunks chunks;
  std::uint64_t address = 0;
  for (Index first = 0; first < layout.slabs(); first += world_.size()) {
    const auto make = [&] {
      write(address, std::exchange(chunks, {}).contents);
      const Index number = first + world_.rank();
      if (const Range columns = layout.columns_of(number); columns.size() > 0) {
        with_threads(threads_, [&] { chunks = make_chunks(layout, number, points.slice(columns), source); });
      }
      throw_if_stop_requested();
      return pack(chunks.sizes);
    };
    const auto place = [&](const std::vector<Bytes>& sizes) {
      std::vector<std::uint64_t> addresses(sizes.size());
      for (Index rank = 0; rank < sizes.size() && first + rank < layout.slabs(); ++rank) {
        addresses[rank] = index->place(unpack<ChunkSizes>(sizes[rank]));
      }
      return pack(addresses);
    };
    address = unpack<std::vector<std::uint64_t>>(world_.consult(make, place)).at(world_.rank());
  }
  // A host can put only its own writes on the disk, and the root goes on only when all have done so.
  world_.on_each([&] {
    write(address, chunks.contents);
    if (index) {
      index->flush();
    } else if (output_) {
      std::exchange(output_, std::nullopt)->sync();
    }
  });
}

void ResultsWriter::mark_rerun(const std::string& group, Precision precision) {
  file_->group(group).set_text("rerun_precision", std::string(to_string(precision)));
}

void ResultsWriter::copy_group(const std::string& source, const std::string& source_group, const std::string& group) {
  file_->copy(h5::open_file(source), source_group, group);
}

void ResultsWriter::copy_missing(const std::string& source) { file_->copy_missing(h5::open_file(source)); }

void ResultsWriter::close() {
  file_->close();
  output_->sync();
}

std::uint64_t stored_bytes(const Definition& definition, const std::vector<PointRecord>& records) {
  Extents extents;
  for (const PointRecord& record : records) extents.include(record);
  const Layout layout(definition, extents, records.size());
  std::uint64_t bytes = 0;
  for (Index number = 0; number < layout.slabs(); ++number) {
    Slab slab(layout, layout.columns_of(number));
    OtherBlock block(layout, number);
    for (Index i = slab.columns().first; i < slab.columns().end; ++i) {
      slab.put(i, records[i]);
      block.put(i, records[i].result.other_channels);
    }
    bytes += total_bytes(compress(std::move(slab), block).sizes);
  }
  return bytes;
}

}  // namespace decayscan::scan
