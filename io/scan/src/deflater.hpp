#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace decayscan::scan {

/// Makes deflate blocks (RFC 1951), the last of which ends the stream. It uses libdeflate if the build has found it,
/// and otherwise zlib, which takes over twice as long.
class Deflater {
 public:
  /// The digits of a width hardly repeat, so looking for runs alone packs them as well, and may be faster.
  enum class Content { numbers, text };

  explicit Deflater(Content content);
  ~Deflater();

  /// Valid until the next call.
  std::string_view operator()(std::string_view bytes);

 private:
  struct State;
  std::unique_ptr<State> state_;
  std::string buffer_;
};

}  // namespace decayscan::scan
