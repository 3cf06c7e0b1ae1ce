#include "filters.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>

#include "deflater.hpp"

namespace decayscan::scan {
namespace {

/// A zlib stream (RFC 1950) of `bytes`, of which the first `stored` are left as they are.
Bytes zlib_stream(std::string_view bytes, std::size_t stored, Deflater& deflater) {
  constexpr std::size_t most_block_bytes = 0xFFFF;
  const std::string_view rest = deflater(bytes.substr(stored));
  Bytes stream = "\x78\x01";
  stream.reserve(stored + rest.size() + 32);
  const auto add_byte = [&](std::size_t value) { stream.push_back(static_cast<char>(value & 0xFF)); };
  for (std::size_t start = 0; start < stored; start += most_block_bytes) {
    const std::size_t length = std::min(stored - start, most_block_bytes);
    for (const std::size_t value : {std::size_t{0}, length, length >> 8, ~length, ~length >> 8}) add_byte(value);
    stream += bytes.substr(start, length);
  }
  stream += rest;
  const uLong checksum = adler32(1, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  for (const int shift : {24, 16, 8, 0}) add_byte(checksum >> shift);
  return stream;
}

/// The first bytes of all elements, then the second, and so on.
void shuffle(std::string_view bytes, std::size_t element_bytes, char* planes) {
  for (std::size_t plane = 0; plane < element_bytes; ++plane) {
#pragma GCC unroll 8
    for (std::size_t i = plane; i < bytes.size(); i += element_bytes) *planes++ = bytes[i];
  }
}

/// Whether a sample shows neither many runs nor favoured values, so that deflate would save less than about a sixth.
bool is_noise(std::string_view plane) {
  const std::size_t step = plane.size() / 128 | 1;
  std::array<std::uint16_t, 256> seen{};
  std::size_t samples = 0, repeats = 0, equal_pairs = 0;
  for (std::size_t i = 1; i < plane.size(); i += step, ++samples) {
    repeats += static_cast<std::size_t>(plane[i] == plane[i - 1]);
    equal_pairs += seen[static_cast<unsigned char>(plane[i])]++;
  }
  return 8 * repeats < samples && 16 * equal_pairs < samples * (samples - 1) / 2;
}

}  // namespace

Bytes filtered(const h5::ChunkedDataset& dataset, std::string_view chunk) {
  thread_local Deflater for_numbers(Deflater::Content::numbers), for_text(Deflater::Content::text);
  if (dataset.type == h5::ChunkedDataset::Type::text) return zlib_stream(chunk, 0, for_text);
  if (!dataset.is_shuffled()) return zlib_stream(chunk, 0, for_numbers);
  Bytes planes(chunk.size(), 0);
  shuffle(chunk, dataset.element_bytes, planes.data());
  // The last digits, which come first, mostly do not pack at all, and finding that out is most of deflate's time.
  const std::size_t plane_bytes = chunk.size() / dataset.element_bytes;
  std::size_t stored = 0;
  while (stored < planes.size() && is_noise(std::string_view(planes).substr(stored, plane_bytes)))
    stored += plane_bytes;
  return zlib_stream(planes, stored, for_numbers);
}

}  // namespace decayscan::scan
