#include "decayscan/io/slha.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

struct Line {
  std::string text;
  int number = 0;
};

struct Block {
  /// With the header's indices, as in "QNUMBERS.25".
  std::string name;
  std::optional<double> scale;
  /// Set if the header cannot be read.
  std::optional<Line> broken_header;
  std::vector<Line> lines;
};

Block parse_header(std::string_view text, const Location& where) {
  std::string spaced = upper_case(text);
  std::ranges::replace(spaced, '=', ' ');
  const auto parts = words(spaced);
  if (parts.size() < 2) throw InputError(where, "the block has no name");
  Block block;
  block.name = parts[1];
  std::size_t i = 2;
  for (; i < parts.size() && parse_integer(parts[i]); ++i) block.name += fmt::format(".{}", *parse_integer(parts[i]));
  const auto scale = i + 2 == parts.size() && parts[i] == "Q" ? parse_real(parts[i + 1]) : std::nullopt;
  // Generators write Q = -1 or 0 for a scale that they have not computed.
  if (scale && *scale > 0) block.scale = scale;
  if (!scale && i < parts.size()) block.broken_header = Line{std::string(text), where.line};
  return block;
}

/// A word at the margin followed by a name, such as "Blok TU". What follows it would land in the wrong block.
bool looks_like_header(const std::string& line, const std::vector<std::string_view>& parts) {
  const auto is_word = [](std::string_view part) { return std::isalpha(static_cast<unsigned char>(part[0])) != 0; };
  return is_word(line) && (parts.size() > 1 ? is_word(parts[1]) : upper_case(parts[0]).starts_with("BLOCK"));
}

std::vector<Block> split_into_blocks(LineReader& reader) {
  enum class Section { preamble, block, table } section = Section::preamble;
  std::vector<Block> blocks;
  for (std::string line; reader.next(line);) {
    const std::string_view text = trim(std::string_view(line).substr(0, line.find('#')));
    if (text.empty()) continue;
    const auto parts = words(text);
    const std::string keyword = upper_case(parts[0]);
    if (keyword == "BLOCK") {
      blocks.push_back(parse_header(text, reader.where()));
      section = Section::block;
    } else if (keyword.starts_with("DECAY") || keyword == "XSECTION" || keyword.starts_with('<')) {
      section = Section::table;
    } else if (section == Section::preamble) {
      if (parse_real(parts[0])) throw InputError(reader.where(), "a number stands before the first BLOCK line");
    } else if (looks_like_header(line, parts) && !blocks.empty()) {
      throw InputError(reader.where(), quote(text) + " is not a BLOCK or DECAY line; a comment starts with #");
    } else if (section == Section::block) {
      blocks.back().lines.push_back({std::string(text), reader.where().line});
    }
  }
  return blocks;
}

bool same_scale(double a, double b) { return std::abs(a - b) <= 1e-6 * a; }

/// Of a block that comes at several scales, keeps the scale of the blocks that come once, or else the lowest.
void choose_scales(std::vector<Block>& blocks, Input& input) {
  std::map<std::string, std::pair<double, double>> ranges;
  for (const Block& block : blocks) {
    if (!block.scale) continue;
    auto& [low, high] = ranges.try_emplace(block.name, *block.scale, *block.scale).first->second;
    low = std::min(low, *block.scale);
    high = std::max(high, *block.scale);
  }
  std::optional<double> common;
  std::map<std::string, double> chosen;
  for (const auto& [name, range] : ranges) {
    if (!same_scale(range.first, range.second)) {
      chosen[name] = range.first;
    } else if (name == "HMIX" || name == "MSOFT") {
      common = range.first;
    }
  }
  for (const Block& block : blocks) {
    if (chosen.contains(block.name) && block.scale && common && same_scale(*common, *block.scale)) {
      chosen[block.name] = *common;
    }
  }
  std::erase_if(blocks, [&](const Block& block) {
    return chosen.contains(block.name) && block.scale && !same_scale(chosen[block.name], *block.scale);
  });
  std::map<double, std::vector<std::string>> names_by_scale;
  for (const auto& [name, scale] : chosen) names_by_scale[scale].push_back(name);
  for (const auto& [scale, names] : names_by_scale) {
    input.notes.push_back(
        fmt::format("{}: given at several scales; using Q = {:g} GeV", fmt::join(names, ", "), scale));
  }
}

/// The number of indices, if the last word is the value.
std::size_t leading_indices(const std::vector<std::string_view>& parts) {
  std::size_t count = 0;
  while (count + 1 < parts.size() && parse_integer(parts[count])) ++count;
  return count;
}

/// The number of indices that most lines of the block have.
std::size_t usual_rank(const Block& block) {
  std::map<std::size_t, int, std::greater<>> votes;
  for (const Line& line : block.lines) {
    const auto parts = words(line.text);
    if (parse_real(parts[0])) ++votes[leading_indices(parts)];
  }
  return votes.empty() ? 0 : std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

void add_broken_line(const Block& block, const Line& line, Input& input) {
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

void add_block(const Block& block, Input& input) {
  if (block.broken_header) add_broken_line(block, *block.broken_header, input);
  const std::size_t rank = usual_rank(block);
  for (const Line& line : block.lines) {
    const auto parts = words(line.text);
    const bool lacks_value = parts.size() == rank && leading_indices(parts) + 1 == rank && parse_integer(parts.back());
    if (!lacks_value && (leading_indices(parts) != rank || (rank == 0 && parts.size() > 1))) {
      add_broken_line(block, line, input);
      continue;
    }
    std::string address = block.name;
    for (std::size_t i = 0; i < rank; ++i) address += fmt::format(".{}", *parse_integer(parts[i]));
    const std::string text = lacks_value ? "" : line.text.substr(parts[rank].data() - line.text.data());
    add_entry(address, {parse_real(text), text, block.scale, {input.source, line.number}}, input);
  }
}

}  // namespace

Input parse_slha(const std::string& text, const std::string& source) {
  LineReader reader(text, source);
  std::vector<Block> blocks = split_into_blocks(reader);
  if (blocks.empty()) throw InputError({source}, "this is not an SLHA file: it has no BLOCK line");
  Input input;
  input.source = source;
  choose_scales(blocks, input);
  for (const Block& block : blocks) add_block(block, input);
  return input;
}

Input read_slha(const std::string& path) { return parse_slha(read_text_file(path).text, path); }

}  // namespace decayscan
