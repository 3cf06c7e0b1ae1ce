#include "slab.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

#include "filters.hpp"

namespace decayscan::scan {
namespace {

bool is_fill(std::string_view bytes, char fill) {
  return bytes.empty() || (bytes[0] == fill && bytes.starts_with(bytes.substr(1)));
}

/// Quickest if it is at `hint` or soon after.
std::size_t find_row(const std::vector<ChannelKey>& sorted, const ChannelKey& key, std::size_t hint) {
  std::size_t row = key < sorted.at(hint) ? 0 : hint;
  while (sorted.at(row) < key) ++row;
  if (key < sorted[row]) throw std::logic_error("the results file has no row for a channel");
  return row;
}

}  // namespace

std::uint64_t total_bytes(const ChunkSizes& sizes) {
  std::uint64_t total = 0;
  for (const auto& of_dataset : sizes) total = std::accumulate(of_dataset.begin(), of_dataset.end(), total);
  return total;
}

Slab::Slab(const Layout& layout, Range columns)
    : layout_(layout), columns_(columns), data_(layout.datasets.size()), filled_(columns.size()) {}

std::size_t Slab::offset(std::size_t dataset, std::size_t row, Index column) const {
  return row * data_[dataset].pitch + (column - columns_.first) * layout_.datasets[dataset].element_bytes;
}

void Slab::allocate(std::size_t dataset) {
  const std::lock_guard lock(allocating_);
  const auto& spec = layout_.datasets[dataset];
  Rows& rows = data_[dataset];
  if (rows.exist) return;
  // With a power of two, all elements of a column would compete for the same few lines of the cache.
  rows.pitch = columns_.size() * spec.element_bytes + 64;
  rows.bytes.assign(rows_of(spec.shape) * rows.pitch, spec.fill);
  rows.exist = true;
}

void Slab::set_bytes(std::size_t dataset, std::size_t row, Index column, std::string_view bytes) {
  const auto& spec = layout_.datasets[dataset];
  if (!data_[dataset].exist) {
    if (is_fill(bytes, spec.fill)) return;
    allocate(dataset);
  }
  bytes.copy(&data_[dataset].bytes[offset(dataset, row, column)], spec.element_bytes);
}

template <class T>
void Slab::set(std::size_t dataset, std::size_t row, Index column, T value) {
  if (!data_[dataset].exist) return set_bytes(dataset, row, column, {reinterpret_cast<char*>(&value), sizeof value});
  std::memcpy(&data_[dataset].bytes[offset(dataset, row, column)], &value, sizeof value);
}

template <class T>
T Slab::value(std::size_t dataset, std::size_t row, Index column) const {
  T result;
  if (data_[dataset].exist) {
    std::memcpy(&result, &data_[dataset].bytes[offset(dataset, row, column)], sizeof result);
  } else {
    std::memset(&result, layout_.datasets[dataset].fill, sizeof result);
  }
  return result;
}

void Slab::set_quad(std::size_t dataset, std::size_t row, Index column, const Quad& quad) {
  const QuadParts parts = split(quad);
  for (std::size_t k = 0; k < (parts[1] == 0 ? 1 : parts.size()); ++k) set(dataset + k, row, column, parts[k]);
}

Quad Slab::quad(std::size_t dataset, std::size_t row, Index column) const {
  QuadParts parts;
  for (double& part : parts) part = value<double>(dataset++, row, column);
  return join(parts);
}

std::string Slab::text(std::size_t dataset, Index column) const {
  if (!data_[dataset].exist) return "";
  const auto padded = std::string_view(data_[dataset].bytes)
                          .substr(offset(dataset, 0, column), layout_.datasets[dataset].element_bytes);
  return std::string(padded.substr(0, padded.find('\0')));
}

void Slab::clear(Index column) {
  for (std::size_t dataset = 0; dataset < data_.size(); ++dataset) {
    const auto& spec = layout_.datasets[dataset];
    const Bytes fill(spec.element_bytes, spec.fill);
    for (std::size_t row = 0; row < rows_of(spec.shape); ++row) set_bytes(dataset, row, column, fill);
  }
}

void Slab::put_details(std::size_t row, Index column, const ChannelDetails& details) {
  for (std::size_t k = 0; layout_.extents.details >> k != 0; ++k) {
    if (!contains(layout_.extents.details, k)) continue;
    set(field::first_detail + k, row, column, details.*kChannelDetails[k].second);
  }
}

void Slab::put_failure(Index column) {
  using namespace field;
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (std::size_t row = 0; row < layout_.particles.size(); ++row) {
    for (const auto dataset : {mass, lo_width, width, tree_mass, omitted_width}) set(dataset, row, column, nan);
  }
  for (std::size_t row = 0; row < layout_.extents.channels.size(); ++row) {
    for (const auto dataset : {lo, nlo, nlo_squared, channel_width, branching_ratio, rel_error})
      set(dataset, row, column, nan);
    set(channel_status, row, column, failed_point);
    put_details(row, column, {});
  }
}

void Slab::put(Index column, const PointRecord& record) {
  const PointResult& result = record.result;
  if (filled_.at(column - columns_.first) != 0) clear(column);
  filled_[column - columns_.first] = 1;
  set(field::index, 0, column, record.input.index);
  set(field::point_status, 0, column, result.status);
  set(field::point_precision, 0, column, record.precision);
  set(field::unstable, 0, column, unstable_channels(result));
  set_bytes(field::reason, 0, column, result.reason);
  set_bytes(field::file_name, 0, column, record.input.file.source);
  set_bytes(field::file_text, 0, column, record.input.file.text);
  for (std::size_t i = 0; i < record.input.parameters.size(); ++i) {
    set(field::first_parameter + i, 0, column, record.input.parameters[i]);
  }
  if (result.status != PointStatus::ok) return put_failure(column);
  for (std::size_t row = 0; row < layout_.particles.size(); ++row) {
    const Particle& particle = result.particles.at(row);
    set_quad(field::mass, row, column, particle.mass);
    set_quad(field::lo_width, row, column, particle.lo_width);
    set_quad(field::width, row, column, particle.width);
    set_quad(field::tree_mass, row, column, particle.tree_mass);
    set(field::particle_flags, row, column, particle.flags.bits);
    set(field::omitted_width, row, column, particle.omitted_width);
  }
  std::size_t row = 0;
  for (const Channel& channel : result.channels) {
    row = find_row(layout_.extents.channels, key_of(channel), row);
    set_quad(field::lo, row, column, channel.lo);
    set_quad(field::nlo, row, column, channel.nlo);
    set_quad(field::nlo_squared, row, column, channel.nlo_squared);
    set_quad(field::channel_width, row, column, channel.width);
    set(field::branching_ratio, row, column, channel.branching_ratio);
    set(field::rel_error, row, column, channel.rel_error);
    set(field::channel_precision, row, column, channel.precision);
    set(field::channel_status, row, column, channel.status);
    set(field::channel_flags, row, column, channel.flags.bits);
    put_details(row, column, channel.details);
  }
}

PointRecord Slab::get(Index column) const {
  PointRecord record;
  record.input.index = value<Index>(field::index, 0, column);
  record.input.file = {text(field::file_name, column), text(field::file_text, column)};
  for (std::size_t dataset = field::first_parameter; dataset < data_.size(); ++dataset) {
    record.input.parameters.push_back(value<double>(dataset, 0, column));
  }
  record.precision = value<Precision>(field::point_precision, 0, column);
  PointResult& result = record.result;
  result.status = value<PointStatus>(field::point_status, 0, column);
  result.reason = text(field::reason, column);
  if (result.status != PointStatus::ok) return record;
  for (std::size_t row = 0; row < layout_.particles.size(); ++row) {
    result.particles.push_back({layout_.particles[row],
                                quad(field::mass, row, column),
                                quad(field::lo_width, row, column),
                                quad(field::width, row, column),
                                quad(field::tree_mass, row, column),
                                {value<std::uint16_t>(field::particle_flags, row, column)},
                                value<double>(field::omitted_width, row, column)});
  }
  for (std::size_t row = 0; row < layout_.extents.channels.size(); ++row) {
    if (value<std::uint8_t>(field::channel_status, row, column) == closed_channel) continue;
    const ChannelKey& key = layout_.extents.channels[row];
    result.channels.push_back({.parent = key[0],
                               .daughters = {key[1], key[2]},
                               .lo = quad(field::lo, row, column),
                               .nlo = quad(field::nlo, row, column),
                               .nlo_squared = quad(field::nlo_squared, row, column),
                               .branching_ratio = value<double>(field::branching_ratio, row, column),
                               .rel_error = value<double>(field::rel_error, row, column),
                               .precision = value<Precision>(field::channel_precision, row, column),
                               .status = value<ChannelStatus>(field::channel_status, row, column),
                               .width = quad(field::channel_width, row, column),
                               .flags = {value<std::uint16_t>(field::channel_flags, row, column)}});
    for (std::size_t k = 0; layout_.extents.details >> k != 0; ++k) {
      if (!contains(layout_.extents.details, k)) continue;
      result.channels.back().details.*kChannelDetails[k].second = value<double>(field::first_detail + k, row, column);
    }
  }
  return record;
}

void Slab::load(std::size_t dataset, std::string_view rows) {
  const auto& spec = layout_.datasets[dataset];
  if (is_fill(rows, spec.fill)) return;
  allocate(dataset);
  const std::size_t row_bytes = columns_.size() * spec.element_bytes;
  for (std::size_t row = 0; row < rows_of(spec.shape); ++row) {
    rows.copy(&data_[dataset].bytes[offset(dataset, row, columns_.first)], row_bytes, row * row_bytes);
  }
}

/// The chunk that begins there. One that reaches past the dataset's edge is stored whole.
Bytes Slab::gather(std::size_t dataset, std::size_t row, Index column) const {
  const auto& spec = layout_.datasets[dataset];
  const std::size_t row_bytes = spec.chunk.back() * spec.element_bytes;
  const std::size_t used_bytes = std::min<Index>(spec.chunk.back(), columns_.end - column) * spec.element_bytes;
  Bytes bytes(rows_of(spec.chunk) * row_bytes, spec.fill);
  for (std::size_t i = 0; i < rows_of(spec.chunk) && row + i < rows_of(spec.shape); ++i) {
    data_[dataset].bytes.copy(&bytes[i * row_bytes], used_bytes, offset(dataset, row + i, column));
  }
  return bytes;
}

Chunks Slab::compress() && {
  Chunks chunks{ChunkSizes(data_.size()), {}};
  for (std::size_t dataset = 0; dataset < data_.size(); ++dataset) {
    if (!data_[dataset].exist) continue;
    const auto& spec = layout_.datasets[dataset];
    const std::size_t across = spec.chunks_across(columns_), count = spec.chunks_down() * across;
    const std::size_t first = chunks.contents.size();
    chunks.sizes[dataset].resize(count);
    chunks.contents.resize(first + count);
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
      const Bytes bytes =
          gather(dataset, i / across * rows_of(spec.chunk), columns_.first + i % across * spec.chunk.back());
      if (is_fill(bytes, spec.fill)) return;
      chunks.contents[first + i] = filtered(spec, bytes);
      chunks.sizes[dataset][i] = chunks.contents[first + i].size();
    });
    Bytes().swap(data_[dataset].bytes);
  }
  return chunks;
}

}  // namespace decayscan::scan
