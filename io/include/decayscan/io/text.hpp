// Text as people and their programs save it. All input files are decoded here.
#pragma once

#include <istream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "decayscan/input.hpp"

namespace decayscan {

/// Reads lines as UTF-8 from UTF-8, UTF-16, UTF-32 or Latin-1, with any line ends. Typographic spaces and minus signs
/// become plain ones. Throws InputError for what is not text.
class LineReader {
 public:
  static constexpr std::size_t max_line_bytes = 1 << 20;

  explicit LineReader(const std::string& path);
  LineReader(const std::string& text, const std::string& source);

  /// False at the end of the text.
  bool next(std::string& line);
  /// The line that was read last.
  [[nodiscard]] const Location& where() const { return where_; }

 private:
  void detect_encoding();
  int next_byte();
  long next_unit();
  bool next_raw(std::string& line);

  std::unique_ptr<std::istream> stream_;
  Location where_;
  /// The first bytes, which were read to tell the encoding.
  std::string head_;
  int unit_bytes_ = 1;
  bool big_endian_ = false;
  bool after_return_ = false;
};

struct TextFile {
  /// The file's name, for messages.
  std::string source;
  std::string text;
};

inline constexpr std::size_t max_text_file_bytes = 64 << 20;

/// The whole file as UTF-8, with "\n" after every line.
TextFile read_text_file(const std::string& path);

std::string_view trim(std::string_view text);
/// The parts between runs of white space.
std::vector<std::string_view> words(std::string_view text);
/// The start of a user's text in quotes and without control characters, for a one-line message.
std::string quote(std::string_view text);

/// A finite number as C or Fortran writes it: "1e3", "+1.D3", "1.0-100".
std::optional<double> parse_real(std::string_view text);
std::optional<long long> parse_integer(std::string_view text);

}  // namespace decayscan
