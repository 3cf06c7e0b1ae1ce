#include "decayscan/io/text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

#include "decayscan/io/printable.hpp"

namespace decayscan {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view white_space = " \t\r\n\f\v";

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

void append_utf8(std::string& text, long code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80 >> tail) | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

bool is_utf8(std::string_view text) {
  int expected = 0;
  for (const unsigned char byte : text) {
    if (((byte & 0xC0) == 0x80) != (expected > 0) || byte == 0xC0 || byte == 0xC1 || byte > 0xF4) return false;
    expected = byte < 0xC0 ? std::max(expected - 1, 0) : byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
  }
  return expected == 0;
}

std::string from_latin1(std::string_view text) {
  std::string utf8;
  for (const unsigned char byte : text) append_utf8(utf8, byte);
  return utf8;
}

/// Undoes what copying from a PDF or a web page does to spaces and signs.
void make_plain(std::string& line) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> replacements{{{"\u00A0", " "},
                                                                                       {"\u2009", " "},
                                                                                       {"\u202F", " "},
                                                                                       {"\u2212", "-"},
                                                                                       {"\u2013", "-"},
                                                                                       {"\u200B", ""},
                                                                                       {"\uFEFF", ""}}};
  std::string plain;
  for (std::string_view rest = line; !rest.empty();) {
    const auto* found = std::ranges::find_if(replacements, [&](const auto& r) { return rest.starts_with(r.first); });
    plain += found == replacements.end() ? rest.substr(0, 1) : found->second;
    rest.remove_prefix(found == replacements.end() ? 1 : found->first.size());
  }
  line = std::move(plain);
}

std::unique_ptr<std::istream> open_file(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError({path}, "this is a folder, not a file");
  auto stream = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*stream) throw InputError({path}, "cannot read the file: " + std::generic_category().message(errno));
  return stream;
}

template <class T>
std::optional<T> parse_whole(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace

LineReader::LineReader(const std::string& path) : stream_(open_file(path)), where_{path} { detect_encoding(); }

LineReader::LineReader(const std::string& text, const std::string& source)
    : stream_(std::make_unique<std::istringstream>(text)), where_{source} {
  detect_encoding();
}

void LineReader::detect_encoding() {
  head_.resize(4);
  head_.resize(stream_->rdbuf()->sgetn(head_.data(), 4));
  if (head_.starts_with("\x1F\x8B") || head_ == "PK\x03\x04") {
    throw InputError(where_, "this file is compressed or a workbook; unpack it or save it as text");
  }
  if (head_ == "\x89HDF") throw InputError(where_, "this is an HDF5 file, where text is expected");
  const auto is_null = [&](std::size_t i) { return head_.size() == 4 && head_[i] == 0; };
  const bool little = head_.starts_with("\xFF\xFE") || (!is_null(0) && is_null(1) && is_null(3));
  big_endian_ = head_.starts_with("\xFE\xFF") || head_ == "\0\0\xFE\xFF"sv || (is_null(0) && !is_null(1) && is_null(2));
  if (little || big_endian_) unit_bytes_ = is_null(big_endian_ ? 0 : 2) && is_null(big_endian_ ? 1 : 3) ? 4 : 2;
  if (head_.starts_with("\xEF\xBB\xBF")) head_.erase(0, 3);
}

int LineReader::next_byte() {
  if (head_.empty()) return stream_->rdbuf()->sbumpc();
  const auto byte = static_cast<unsigned char>(head_.front());
  head_.erase(0, 1);
  return byte;
}

long LineReader::next_unit() {
  long unit = 0;
  for (int i = 0; i < unit_bytes_; ++i) {
    const long byte = next_byte();
    if (byte < 0) return -1;
    unit = big_endian_ ? unit << 8 | byte : unit | byte << (8 * i);
  }
  return unit;
}

bool LineReader::next_raw(std::string& line) {
  line.clear();
  long unit = next_unit();
  if (after_return_ && unit == '\n') unit = next_unit();
  if (unit < 0) return false;
  ++where_.line;
  for (; unit >= 0 && unit != '\n' && unit != '\r'; unit = next_unit()) {
    if (unit == 0 || unit > 0x10FFFF) throw InputError(where_, "this is not a text file");
    if (line.size() >= max_line_bytes) throw InputError(where_, "the line is longer than 1 MiB");
    if (unit == 0x1A) continue;  // The end-of-file mark of DOS.
    if (unit_bytes_ == 1) {
      line += static_cast<char>(unit);
    } else {
      const bool surrogate = unit >= 0xD800 && unit < 0xDC00;
      append_utf8(line, surrogate ? 0x10000 + ((unit & 0x3FF) << 10 | (next_unit() & 0x3FF)) : unit);
    }
  }
  after_return_ = unit == '\r';
  return true;
}

bool LineReader::next(std::string& line) {
  if (!next_raw(line)) return false;
  if (std::ranges::all_of(line, is_ascii)) return true;
  if (!is_utf8(line)) line = from_latin1(line);
  make_plain(line);
  return true;
}

TextFile read_text_file(const std::string& path) {
  LineReader reader(path);
  TextFile file{path, ""};
  for (std::string line; reader.next(line);) {
    file.text.append(line).push_back('\n');
    if (file.text.size() > max_text_file_bytes) throw InputError({path}, "the file is larger than 64 MiB");
  }
  return file;
}

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(white_space);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(white_space) - first + 1);
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> parts;
  for (text = trim(text); !text.empty(); text = trim(text.substr(parts.back().size()))) {
    parts.push_back(text.substr(0, text.find_first_of(white_space)));
  }
  return parts;
}

std::string quote(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;
  return "'" + printable(text.substr(0, size)) + (size < text.size() ? "...'" : "'");
}

std::optional<double> parse_real(std::string_view text) {
  std::optional<double> value = parse_whole<double>(text);
  if (!value) {
    std::string c_style(text);
    const auto mark = c_style.find_first_of("dD+-", 1);
    if (mark == std::string::npos) return std::nullopt;
    if (c_style[mark] == 'd' || c_style[mark] == 'D') {
      c_style[mark] = 'e';
    } else if (is_digit(c_style[mark - 1]) && c_style.find('.') < mark && c_style.size() == mark + 4) {
      c_style.insert(mark, "e");  // Fortran drops the letter before an exponent of three digits.
    }
    value = parse_whole<double>(c_style);
  }
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<long long> parse_integer(std::string_view text) { return parse_whole<long long>(text); }

}  // namespace decayscan
