#include "decayscan/io/scan/record.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

namespace decayscan::scan {
namespace {

#if defined(DECAYSCAN_HAS_FLOAT128) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__

// Most stored values are doubles. Converting them in the software of a quad is slow.
using NativeQuad = std::remove_cvref_t<decltype(Quad().backend().value())>;
struct QuadBits {
  std::uint64_t low, high;
};
constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63;
/// The difference of the biases of the two exponents, and the bound of a finite double's exponent.
constexpr std::uint64_t exponent_shift = 16383 - 1023, exponent_end = 2047;

/// The value, if it is zero or a normal double.
std::optional<double> narrow(const Quad& value) {
  const auto [low, high] = std::bit_cast<QuadBits>(value.backend().value());
  const std::uint64_t magnitude = high & ~sign_bit, exponent = magnitude >> 48;
  if (magnitude == 0 && low == 0) return std::bit_cast<double>(high);
  if (low << 4 != 0 || exponent <= exponent_shift || exponent >= exponent_shift + exponent_end) return std::nullopt;
  return std::bit_cast<double>((high & sign_bit) | (magnitude - (exponent_shift << 48)) << 4 | low >> 60);
}

Quad widen(double value) {
  if (!std::isnormal(value) && value != 0) return value;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const std::uint64_t magnitude = value == 0 ? 0 : ((bits & ~sign_bit) >> 4) + (exponent_shift << 48);
  return std::bit_cast<NativeQuad>(QuadBits{bits << 60, (bits & sign_bit) | magnitude});
}

#else

std::optional<double> narrow(const Quad& /*value*/) { return std::nullopt; }
Quad widen(double value) { return value; }

#endif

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

DetailSet details_of(const Channel& channel) {
  DetailSet present = 0;
  for (std::size_t k = 0; k < kChannelDetails.size(); ++k) {
    if (!std::isnan(channel.details.*kChannelDetails[k].second)) present |= DetailSet{1} << k;
  }
  return present;
}

template <class Key>
void unite(std::vector<Key>& all, const std::vector<Key>& more) {
  if (std::ranges::includes(all, more)) return;
  std::vector<Key> both;
  std::set_union(std::make_move_iterator(all.begin()), std::make_move_iterator(all.end()), more.begin(), more.end(),
                 std::back_inserter(both));
  all = std::move(both);
}

void put(Packer& bytes, const OtherChannel& c) {
  bytes(c.parent, static_cast<std::uint8_t>(c.daughters.size()));
  for (const int code : c.daughters) bytes(code);
  bytes(c.branching_ratio, c.rel_error, c.precision, c.status, c.flags);
  for (const Quad* value : {&c.lo, &c.width}) put(bytes, *value);
}

void get(Unpacker& bytes, OtherChannel& c) {
  bytes(c.parent);
  c.daughters.resize(bytes.next<std::uint8_t>());
  for (int& code : c.daughters) bytes(code);
  bytes(c.branching_ratio, c.rel_error, c.precision, c.status, c.flags);
  for (Quad* value : {&c.lo, &c.width}) get(bytes, *value);
}

}  // namespace

QuadParts split(const Quad& value) {
  if (const auto exact = narrow(value)) return {*exact, 0, 0};
  const auto first = static_cast<double>(value);
  if (!std::isfinite(first) || value == first) return {first, 0, 0};
  const Quad rest = value - first;
  const auto second = static_cast<double>(rest);
  return {first, second, static_cast<double>(rest - second)};
}

Quad join(const QuadParts& parts) { return parts[1] == 0 ? widen(parts[0]) : parts[0] + (Quad(parts[1]) + parts[2]); }

Index unstable_channels(const PointResult& result) {
  const Index count = std::ranges::count(result.channels, ChannelStatus::unstable, &Channel::status) +
                      std::ranges::count(result.other_channels, ChannelStatus::unstable, &OtherChannel::status);
  // A state that rounding has lost has no channels to count, and needs a rerun all the same.
  const auto is_unstable = [](const Particle& particle) { return particle.flags.has(ChannelStatus::unstable); };
  return count == 0 && std::ranges::any_of(result.particles, is_unstable) ? 1 : count;
}

Tally tally_of(const PointResult& result) {
  return {1, result.status == PointStatus::ok ? 0U : 1U, std::min<Index>(unstable_channels(result), 1)};
}

Outcome encode(const PointRecord& record) {
  const PointResult& result = record.result;
  Packer bytes;
  bytes(record.input, record.precision, result.status, result.reason, result.particles.size(), result.channels.size());
  for (const Particle& p : result.particles) {
    bytes(p.pdg, p.flags, p.omitted_width);
    for (const Quad* value : {&p.mass, &p.lo_width, &p.width, &p.tree_mass}) put(bytes, *value);
  }
  for (const Channel& c : result.channels) {
    bytes(c.parent, c.daughters, c.branching_ratio, c.rel_error, c.precision, c.status, c.flags);
    for (const Quad* value : {&c.lo, &c.nlo, &c.nlo_squared, &c.width}) put(bytes, *value);
    const DetailSet details = details_of(c);
    bytes(details);
    for (std::size_t k = 0; details >> k != 0; ++k) {
      if (contains(details, k)) bytes(c.details.*kChannelDetails[k].second);
    }
  }
  bytes(result.other_channels.size());
  for (const OtherChannel& channel : result.other_channels) put(bytes, channel);
  return {record.input.index, std::move(bytes.bytes), tally_of(result)};
}

PointRecord decode(Unpacker& bytes) {
  PointRecord record;
  PointResult& result = record.result;
  bytes(record.input, record.precision, result.status, result.reason);
  result.particles.resize(bytes.next<std::size_t>());
  result.channels.resize(bytes.next<std::size_t>());
  for (Particle& p : result.particles) {
    bytes(p.pdg, p.flags, p.omitted_width);
    for (Quad* value : {&p.mass, &p.lo_width, &p.width, &p.tree_mass}) get(bytes, *value);
  }
  for (Channel& c : result.channels) {
    bytes(c.parent, c.daughters, c.branching_ratio, c.rel_error, c.precision, c.status, c.flags);
    for (Quad* value : {&c.lo, &c.nlo, &c.nlo_squared, &c.width}) get(bytes, *value);
    const auto details = bytes.next<DetailSet>();
    for (std::size_t k = 0; details >> k != 0; ++k) {
      if (contains(details, k)) bytes(c.details.*kChannelDetails.at(k).second);
    }
  }
  result.other_channels.resize(bytes.next<std::size_t>());
  for (OtherChannel& channel : result.other_channels) get(bytes, channel);
  return record;
}

void Extents::include(const PointRecord& record) {
  Extents own{{}, record.result.reason.size(), record.input.file.source.size(), record.input.file.text.size()};
  own.channels.resize(record.result.channels.size());
  std::ranges::transform(record.result.channels, own.channels.begin(), key_of);
  if (!std::ranges::is_sorted(own.channels)) std::ranges::sort(own.channels);
  for (const Channel& channel : record.result.channels) own.details |= details_of(channel);
  // Readers count on finding all datasets of `debug` and `scale_band`, or none.
  constexpr DetailSet of_options = 0xFF;
  if ((own.details & of_options) != 0) own.details |= of_options;
  own.has_details = has_optional(own.details);
  for (const OtherChannel& c : record.result.other_channels) {
    if (!find_key(other_channels, c)) own.other_channels.push_back(other_key(c.parent, c.daughters));
  }
  std::ranges::sort(own.other_channels);
  own.most_other_channels = record.result.other_channels.size();
  include(own);
}

void Extents::include(const Extents& other) {
  unite(channels, other.channels);
  reason_bytes = std::max(reason_bytes, other.reason_bytes);
  file_name_bytes = std::max(file_name_bytes, other.file_name_bytes);
  file_bytes = std::max(file_bytes, other.file_bytes);
  has_details = has_details || other.has_details;
  details |= other.details;
  unite(other_channels, other.other_channels);
  most_other_channels = std::max(most_other_channels, other.most_other_channels);
}

}  // namespace decayscan::scan
