#include "blocks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "decayscan/io/printable.hpp"
#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

std::string with_comment(std::string text, std::string_view comment) {
  if (!trim(comment).empty()) text += "   # " + std::string(trim(comment));
  return slha_text(text) + "\n";
}

/// Fortran's exponents are no numbers to most readers.
std::string c_style(std::string_view word) {
  const bool is_fortran =
      word.find_first_of("dD") != std::string::npos ||
      (word.find_first_of("eE") == std::string::npos && word.find_first_of("+-", 1) != std::string::npos);
  const auto value = is_fortran ? parse_real(word) : std::nullopt;
  return value ? fmt::format("{:.16e}", *value) : std::string(word);
}

std::string header_line(const SlhaSection& block) {
  std::string name = block.name;
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '.' && c != '-'; }, '_');
  // The header's indices stand apart again.
  for (auto dot = name.rfind('.'); dot > 0 && dot != std::string::npos; dot = name.rfind('.')) {
    if (!parse_integer(name.substr(dot + 1, name.find(' ', dot) - dot - 1))) break;
    name[dot] = ' ';
  }
  return with_comment("BLOCK " + name + (block.scale ? fmt::format(" Q= {}", *block.scale) : ""),
                      block.broken_header ? block.header.text + " " + block.header.comment : block.header.comment);
}

}  // namespace

std::string comment_line(const SlhaLine& line) {
  return slha_text(line.text.empty() ? "#" + line.comment : "# " + line.text + " " + line.comment) + "\n";
}

std::string data_line(const SlhaLine& line) {
  const auto parts = words(line.text);
  if (parts.empty() || !parse_real(parts[0])) return comment_line(line);
  std::string text;
  for (const std::string_view word : parts) {
    const bool is_real = !parse_integer(word) && parse_real(word);
    text += fmt::format(" {:>{}}", c_style(word), is_real ? 16 : parse_integer(word) ? 4 : 0);
  }
  return with_comment(text, line.comment);
}

BlockEditor::BlockEditor(const std::vector<SlhaSection>& blocks) {
  std::map<std::string, std::size_t> places;
  for (const SlhaSection& block : blocks) {
    const auto [place, is_new] = places.try_emplace(block.name, blocks_.size());
    if (is_new) {
      blocks_.push_back(block);
      continue;
    }
    SlhaSection& first = blocks_[place->second];
    first.lines.insert(first.lines.end(), block.lines.begin(), block.lines.end());
    if (!first.scale) first.scale = block.scale;
  }
}

void BlockEditor::set(const std::string& address, double value, const std::string& comment) {
  const std::string name = block_of(address);
  auto block = std::ranges::find(blocks_, name, &SlhaSection::name);
  if (block == blocks_.end()) block = blocks_.insert(block, SlhaSection{.name = name});
  auto line = std::ranges::find(block->lines, address, &SlhaLine::address);
  if (line == block->lines.end()) {
    // Comments at a block's end head the next one.
    auto end = block->lines.end();
    while (end != block->lines.begin() && std::prev(end)->text.empty()) --end;
    line = block->lines.insert(end, SlhaLine{.address = address});
  } else if (parse_real(line->value) == value && line->text.find('-') != 0) {
    return;
  }
  line->comment = comment;
  const bool is_switch = (name == "MODSEL" || name == "DECAYOPTIONS") && value == std::floor(value);
  line->value = is_switch ? fmt::format("{}", value) : fmt::format("{:.16e}", value);
  line->text = address.substr(name.size());
  std::ranges::replace(line->text, '.', ' ');
  line->text += " " + line->value;
}

void BlockEditor::remove(const std::string& address) {
  for (SlhaSection& block : blocks_) {
    std::erase_if(block.lines, [&](const SlhaLine& line) { return line.address == address; });
  }
}

void BlockEditor::remove_block(const std::string& name) {
  std::erase_if(blocks_, [&](const SlhaSection& block) { return block.name == name; });
}

void BlockEditor::set_scale(const std::string& name, double scale) {
  const auto block = std::ranges::find(blocks_, name, &SlhaSection::name);
  if (block != blocks_.end()) block->scale = scale;
}

std::string BlockEditor::text() const {
  std::string text;
  for (const SlhaSection& block : blocks_) {
    text += header_line(block);
    std::map<std::string, int> counts;
    const bool has_indices = std::ranges::any_of(
        block.lines, [](const SlhaLine& l) { return words(l.text).size() > 1 && parse_real(words(l.text)[0]); });
    for (const SlhaLine& line : block.lines) {
      // MadGraph refuses an entry that comes twice, and pyslha one without a value.
      const bool is_refused = !line.address.empty() && (line.value.empty() || ++counts[line.address] > 1);
      const bool is_stray = (has_indices || line.address.empty()) && words(line.text).size() == 1;
      text += is_refused || is_stray ? comment_line(line) : data_line(line);
    }
  }
  return text;
}

}  // namespace decayscan
