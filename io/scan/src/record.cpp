#include "decayscan/io/scan/record.hpp"

#include <algorithm>
#include <cmath>

#include "decayscan/io/tsv.hpp"

namespace decayscan::scan {
namespace {

void put(Packer& bytes, const Quad& value) {
  const QuadParts parts = split(value);
  const bool has_remainder = parts[1] != 0;
  bytes(parts[0], has_remainder);
  if (has_remainder) bytes(parts[1], parts[2]);
}

void get(Unpacker& bytes, Quad& value) {
  QuadParts parts{bytes.next<double>()};
  if (bytes.next<bool>()) bytes(parts[1], parts[2]);
  value = join(parts);
}

void unite(std::vector<ChannelKey>& all, const std::vector<ChannelKey>& more) {
  if (std::ranges::includes(all, more)) return;
  std::vector<ChannelKey> both;
  std::ranges::set_union(all, more, std::back_inserter(both));
  all = std::move(both);
}

}  // namespace

QuadParts split(const Quad& value) {
  const auto first = static_cast<double>(value);
  if (!std::isfinite(first) || value == first) return {first, 0, 0};
  const Quad rest = value - first;
  const auto second = static_cast<double>(rest);
  return {first, second, static_cast<double>(rest - second)};
}

Quad join(const QuadParts& parts) { return parts[1] == 0 ? Quad(parts[0]) : parts[0] + (Quad(parts[1]) + parts[2]); }

Index unstable_channels(const PointResult& result) {
  return std::ranges::count(result.channels, ChannelStatus::unstable, &Channel::status);
}

Tally tally_of(const PointResult& result) {
  return {1, result.status == PointStatus::ok ? 0U : 1U, std::min<Index>(unstable_channels(result), 1)};
}

Outcome encode(const PointRecord& record) {
  const PointResult& result = record.result;
  Packer bytes;
  bytes(record.input, record.precision, result.status, result.reason, result.particles.size(), result.channels.size());
  for (const Particle& p : result.particles) {
    bytes(p.pdg);
    for (const Quad* value : {&p.mass, &p.lo_width, &p.width, &p.tree_mass}) put(bytes, *value);
  }
  for (const Channel& c : result.channels) {
    bytes(c.parent, c.daughters, c.branching_ratio, c.rel_error, c.precision, c.status);
    for (const Quad* value : {&c.lo, &c.nlo, &c.nlo_squared}) put(bytes, *value);
    bytes(has_details(c));
    if (!has_details(c)) continue;
    for (const auto& [name, member] : kChannelDetails) bytes(c.details.*member);
  }
  return {record.input.index, std::move(bytes.bytes), tally_of(result)};
}

PointRecord decode(Unpacker& bytes) {
  PointRecord record;
  PointResult& result = record.result;
  bytes(record.input, record.precision, result.status, result.reason);
  result.particles.resize(bytes.next<std::size_t>());
  result.channels.resize(bytes.next<std::size_t>());
  for (Particle& p : result.particles) {
    bytes(p.pdg);
    for (Quad* value : {&p.mass, &p.lo_width, &p.width, &p.tree_mass}) get(bytes, *value);
  }
  for (Channel& c : result.channels) {
    bytes(c.parent, c.daughters, c.branching_ratio, c.rel_error, c.precision, c.status);
    for (Quad* value : {&c.lo, &c.nlo, &c.nlo_squared}) get(bytes, *value);
    if (!bytes.next<bool>()) continue;
    for (const auto& [name, member] : kChannelDetails) bytes(c.details.*member);
  }
  return record;
}

void Extents::include(const PointRecord& record) {
  Extents own{{}, record.result.reason.size(), record.input.file.source.size(), record.input.file.text.size()};
  own.channels.resize(record.result.channels.size());
  std::ranges::transform(record.result.channels, own.channels.begin(), key_of);
  own.has_details = std::ranges::any_of(record.result.channels, decayscan::has_details);
  include(own);
}

void Extents::include(const Extents& other) {
  unite(channels, other.channels);
  reason_bytes = std::max(reason_bytes, other.reason_bytes);
  file_name_bytes = std::max(file_name_bytes, other.file_name_bytes);
  file_bytes = std::max(file_bytes, other.file_bytes);
  has_details = has_details || other.has_details;
}

}  // namespace decayscan::scan
