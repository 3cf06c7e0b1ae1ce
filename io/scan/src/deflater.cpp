#include "deflater.hpp"

#ifdef DECAYSCAN_HAS_LIBDEFLATE
#include <libdeflate.h>
#else
#define ZLIB_CONST
#include <zlib.h>
#endif

#include <algorithm>
#include <stdexcept>

namespace decayscan::scan {

#ifdef DECAYSCAN_HAS_LIBDEFLATE

struct Deflater::State {
  explicit State(Content /*content*/) {
    if (!compressor) throw std::bad_alloc();
  }

  [[nodiscard]] std::size_t most_bytes(std::size_t size) const {
    return libdeflate_deflate_compress_bound(compressor.get(), size);
  }

  /// The size of the result; 0 on failure.
  [[nodiscard]] std::size_t compress(std::string_view bytes, std::string& result) const {
    return libdeflate_deflate_compress(compressor.get(), bytes.data(), bytes.size(), result.data(), result.size());
  }

  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor{libdeflate_alloc_compressor(1),
                                                                                      libdeflate_free_compressor};
};

#else

struct Deflater::State {
  explicit State(Content content) {
    // Each reset clears a hash table, which a search for runs does not use.
    const bool runs = content == Content::numbers;
    if (deflateInit2(&stream, 1, Z_DEFLATED, -MAX_WBITS, runs ? 7 : 8, runs ? Z_RLE : Z_DEFAULT_STRATEGY) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { deflateEnd(&stream); }

  std::size_t most_bytes(std::size_t size) { return deflateBound(&stream, size) + 16; }

  std::size_t compress(std::string_view bytes, std::string& result) {
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = bytes.size();
    stream.next_out = reinterpret_cast<Bytef*>(result.data());
    stream.avail_out = result.size();
    const std::size_t size = deflate(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0;
    deflateReset(&stream);
    return size;
  }

  z_stream stream{};
};

#endif

Deflater::Deflater(Content content) : state_(std::make_unique<State>(content)) {}

Deflater::~Deflater() = default;

std::string_view Deflater::operator()(std::string_view bytes) {
  buffer_.resize(std::max(buffer_.size(), state_->most_bytes(bytes.size())));
  const std::size_t size = state_->compress(bytes, buffer_);
  if (size == 0) throw std::runtime_error("compression has failed");
  return {buffer_.data(), size};
}

}  // namespace decayscan::scan
