#include "slab.hpp"

#include <tbb/parallel_for.h>
#include <zlib.h>

#include <algorithm>

namespace decayscan::scan {
namespace {

bool is_fill(std::string_view bytes, char fill) { return bytes.find_first_not_of(fill) == std::string_view::npos; }

/// HDF5's shuffle filter: the first bytes of all elements, then the second, and so on.
Bytes shuffled(const Bytes& bytes, std::size_t element_bytes) {
  const std::size_t count = bytes.size() / element_bytes;
  Bytes planes(bytes.size(), 0);
  for (std::size_t plane = 0; plane < element_bytes; ++plane) {
    for (std::size_t i = 0; i < count; ++i) planes[plane * count + i] = bytes[i * element_bytes + plane];
  }
  return planes;
}

class Deflater {
 public:
  explicit Deflater(int strategy) {
    if (deflateInit2(&stream_, 1, Z_DEFLATED, MAX_WBITS, 8, strategy) != Z_OK) throw std::bad_alloc();
  }
  Deflater(const Deflater&) = delete;
  Deflater& operator=(const Deflater&) = delete;
  ~Deflater() { deflateEnd(&stream_); }

  Bytes operator()(Bytes bytes) {
    deflateReset(&stream_);
    buffer_.resize(deflateBound(&stream_, bytes.size()));
    stream_.next_in = reinterpret_cast<Bytef*>(bytes.data());
    stream_.avail_in = bytes.size();
    stream_.next_out = reinterpret_cast<Bytef*>(buffer_.data());
    stream_.avail_out = buffer_.size();
    if (deflate(&stream_, Z_FINISH) != Z_STREAM_END) throw std::runtime_error("compression has failed");
    return buffer_.substr(0, stream_.total_out);
  }

 private:
  z_stream stream_{};
  Bytes buffer_;
};

}  // namespace

Slab::Slab(const Layout& layout, Range columns)
    : layout_(layout), columns_(columns), data_(layout.datasets.size()), filled_(columns.size()) {}

std::size_t Slab::offset(std::size_t dataset, std::size_t row, Index column) const {
  return (row * columns_.size() + column - columns_.first) * layout_.datasets[dataset].element_bytes;
}

void Slab::set_bytes(std::size_t dataset, std::size_t row, Index column, std::string_view bytes) {
  const auto& spec = layout_.datasets[dataset];
  if (data_[dataset].empty()) {
    if (is_fill(bytes, spec.fill)) return;
    data_[dataset].assign(offset(dataset, rows_of(spec.shape), columns_.first), spec.fill);
  }
  bytes.copy(&data_[dataset][offset(dataset, row, column)], spec.element_bytes);
}

template <class T>
void Slab::set(std::size_t dataset, std::size_t row, Index column, T value) {
  set_bytes(dataset, row, column, {reinterpret_cast<const char*>(&value), sizeof value});
}

template <class T>
T Slab::value(std::size_t dataset, std::size_t row, Index column) const {
  T result;
  if (data_[dataset].empty()) {
    std::memset(&result, layout_.datasets[dataset].fill, sizeof result);
  } else {
    std::memcpy(&result, &data_[dataset][offset(dataset, row, column)], sizeof result);
  }
  return result;
}

void Slab::set_quad(std::size_t dataset, std::size_t row, Index column, const Quad& quad) {
  for (const double part : split(quad)) set(dataset++, row, column, part);
}

Quad Slab::quad(std::size_t dataset, std::size_t row, Index column) const {
  QuadParts parts;
  for (double& part : parts) part = value<double>(dataset++, row, column);
  return join(parts);
}

std::string Slab::text(std::size_t dataset, Index column) const {
  if (data_[dataset].empty()) return "";
  const auto padded =
      std::string_view(data_[dataset]).substr(offset(dataset, 0, column), layout_.datasets[dataset].element_bytes);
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
  for (std::size_t k = 0; k < kChannelDetails.size() && layout_.extents.has_details; ++k) {
    set(field::first_detail + k, row, column, details.*kChannelDetails[k].second);
  }
}

void Slab::put_failure(Index column) {
  using namespace field;
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (std::size_t row = 0; row < layout_.particles.size(); ++row) {
    for (const auto dataset : {mass, lo_width, width, tree_mass}) set(dataset, row, column, nan);
  }
  for (std::size_t row = 0; row < layout_.extents.channels.size(); ++row) {
    for (const auto dataset : {lo, nlo, nlo_squared, branching_ratio, rel_error}) set(dataset, row, column, nan);
    set(channel_status, row, column, failed_point);
    put_details(row, column, {});
  }
}

void Slab::put(Index column, const PointRecord& record) {
  const PointResult& result = record.result;
  if (filled_.at(column - columns_.first)) clear(column);
  filled_[column - columns_.first] = true;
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
  }
  std::size_t row = 0;
  for (const Channel& channel : result.channels) {
    while (layout_.extents.channels.at(row) != key_of(channel)) ++row;
    set_quad(field::lo, row, column, channel.lo);
    set_quad(field::nlo, row, column, channel.nlo);
    set_quad(field::nlo_squared, row, column, channel.nlo_squared);
    set(field::branching_ratio, row, column, channel.branching_ratio);
    set(field::rel_error, row, column, channel.rel_error);
    set(field::channel_precision, row, column, channel.precision);
    set(field::channel_status, row, column, channel.status);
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
    result.particles.push_back({layout_.particles[row], quad(field::mass, row, column),
                                quad(field::lo_width, row, column), quad(field::width, row, column),
                                quad(field::tree_mass, row, column)});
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
                               .status = value<ChannelStatus>(field::channel_status, row, column)});
    for (std::size_t k = 0; k < kChannelDetails.size() && layout_.extents.has_details; ++k) {
      result.channels.back().details.*kChannelDetails[k].second = value<double>(field::first_detail + k, row, column);
    }
  }
  return record;
}

void Slab::load(std::size_t dataset, Bytes rows) {
  if (!is_fill(rows, layout_.datasets[dataset].fill)) data_[dataset] = std::move(rows);
}

/// A chunk that reaches past the dataset's edge is stored whole.
Bytes Slab::gather(const Chunk& chunk) const {
  const auto& spec = layout_.datasets[chunk.dataset];
  const std::size_t row_bytes = spec.chunk.back() * spec.element_bytes;
  const std::size_t used_bytes = std::min<Index>(spec.chunk.back(), columns_.end - chunk.column) * spec.element_bytes;
  Bytes bytes(rows_of(spec.chunk) * row_bytes, spec.fill);
  for (std::size_t i = 0; i < rows_of(spec.chunk) && chunk.row + i < rows_of(spec.shape); ++i) {
    data_[chunk.dataset].copy(&bytes[i * row_bytes], used_bytes, offset(chunk.dataset, chunk.row + i, chunk.column));
  }
  return bytes;
}

std::vector<Chunk> Slab::compress() const {
  std::vector<Chunk> chunks;
  for (std::size_t dataset = 0; dataset < data_.size(); ++dataset) {
    const auto& spec = layout_.datasets[dataset];
    for (Index row = 0; row < rows_of(spec.shape) && !data_[dataset].empty(); row += rows_of(spec.chunk)) {
      for (Index column = columns_.first; column < columns_.end; column += spec.chunk.back()) {
        chunks.push_back({dataset, row, column, {}});
      }
    }
  }
  tbb::parallel_for(std::size_t{0}, chunks.size(), [&](std::size_t i) {
    // The digits of a width hardly repeat, so looking for runs alone packs them as well, several times faster.
    thread_local Deflater for_numbers(Z_RLE), for_text(Z_DEFAULT_STRATEGY);
    const auto& spec = layout_.datasets[chunks[i].dataset];
    Bytes bytes = gather(chunks[i]);
    if (is_fill(bytes, spec.fill)) return;
    Deflater& deflater = spec.type == h5::ChunkedDataset::Type::text ? for_text : for_numbers;
    chunks[i].bytes = deflater(spec.is_shuffled() ? shuffled(bytes, spec.element_bytes) : std::move(bytes));
  });
  std::erase_if(chunks, [](const Chunk& chunk) { return chunk.bytes.empty(); });
  return chunks;
}

}  // namespace decayscan::scan
