#include "decayscan/io/printable.hpp"

#include <cctype>

namespace decayscan {
namespace {

/// The length in UTF-8 of the control character or line separator at the start of `text`, or 0.
std::size_t control_bytes(std::string_view text) {
  const auto byte = [&](std::size_t k) { return k < text.size() ? static_cast<unsigned char>(text[k]) : 0; };
  if (byte(0) < 0x20 || byte(0) == 0x7F) return 1;
  if (byte(0) == 0xC2 && byte(1) >= 0x80 && byte(1) < 0xA0) return 2;
  return text.starts_with("\u2028") || text.starts_with("\u2029") ? 3 : 0;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t control = control_bytes(text);
    result += control > 0 ? ' ' : text.front();
    text.remove_prefix(control > 0 ? control : 1);
  }
  return result;
}

std::string slha_text(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    const bool names_tag = std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '/' || c == '!' || c == '?';
    if ((result.ends_with('<') && names_tag) || (result.ends_with("]]") && c == '>')) result += ' ';
    result += c;
  }
  return result;
}

std::string tsv_cell(std::string_view text) {
  const std::string cell = printable(text);
  const bool is_active = cell.find_first_of("=+-@\"") < cell.find_first_not_of(" =+-@\"");
  return std::string(is_active ? "'" : "").append(cell);
}

}  // namespace decayscan
