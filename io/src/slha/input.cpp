#include "decayscan/io/slha.hpp"

#include <fmt/format.h>

#include "decayscan/io/text.hpp"
#include "document.hpp"

namespace decayscan {
namespace {

void add_broken_line(const SlhaSection& block, const SlhaLine& line, Input& input) {
  input.entries.try_emplace(block.name + ".?", InputEntry{{}, line.text, block.scale, {input.source, line.number}});
}

void add_entry(const std::string& address, const InputEntry& entry, Input& input) {
  const auto [place, added] = input.entries.try_emplace(address, entry);
  InputEntry& first = place->second;
  if (added || !first.value || first.value == entry.value) return;
  // Neither of two different values has a better claim than the other.
  first.value.reset();
  first.text += fmt::format(" here and {} on line {}", entry.text, entry.where.line);
}

void add_block(const SlhaSection& block, Input& input) {
  if (block.broken_header) add_broken_line(block, block.header, input);
  for (const SlhaLine& line : block.lines) {
    if (line.text.empty()) continue;
    if (line.address.empty()) {
      add_broken_line(block, line, input);
    } else {
      add_entry(line.address, {parse_real(line.value), line.value, block.scale, {input.source, line.number}}, input);
    }
  }
}

/// SLHA has a generator say in SPINFO 4 that its spectrum is not valid.
void note_errors(const SlhaSection& block, Input& input) {
  for (const SlhaLine& line : block.lines) {
    if (line.address != "SPINFO.4") continue;
    input.notes.push_back("the spectrum generator reports an error: " +
                          quote(line.value.empty() ? trim(line.comment) : line.value));
  }
}

}  // namespace

Input to_input(const SlhaDocument& document) {
  Input input{document.source, {}, document.notes};
  for (const SlhaSection& block : document.blocks) {
    add_block(block, input);
    note_errors(block, input);
  }
  return input;
}

Input parse_slha(const std::string& text, const std::string& source) { return to_input(parse_document(text, source)); }

Input read_slha(const std::string& path) { return parse_slha(read_text_file(path).text, path); }

}  // namespace decayscan
