#include "document.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

SlhaSection parse_header(const SlhaLine& line, const Location& where) {
  std::string spaced = upper_case(line.text);
  std::ranges::replace(spaced, '=', ' ');
  const auto parts = words(spaced);
  if (parts.size() < 2) throw InputError(where, "the block has no name");
  SlhaSection block{.name = std::string(parts[1]), .header = line};
  std::size_t i = 2;
  for (; i < parts.size() && parse_integer(parts[i]); ++i) block.name += fmt::format(".{}", *parse_integer(parts[i]));
  const auto scale = i + 2 == parts.size() && parts[i] == "Q" ? parse_real(parts[i + 1]) : std::nullopt;
  // Generators write Q = -1 or 0 for a scale that they have not computed.
  if (scale && *scale > 0) block.scale = scale;
  block.broken_header = !scale && i < parts.size();
  return block;
}

/// A word at the margin followed by a name, such as "Blok TU". What follows it would land in the wrong block.
bool looks_like_header(const std::string& line, const std::vector<std::string_view>& parts) {
  const auto is_word = [](std::string_view part) { return std::isalpha(static_cast<unsigned char>(part[0])) != 0; };
  return is_word(line) && (parts.size() > 1 ? is_word(parts[1]) : upper_case(parts[0]).starts_with("BLOCK"));
}

void split_into_sections(LineReader& reader, SlhaDocument& document) {
  std::vector<SlhaLine>* lines = &document.preamble;
  for (std::string raw; reader.next(raw);) {
    const auto mark = raw.find('#');
    const SlhaLine line{std::string(trim(std::string_view(raw).substr(0, mark))),
                        mark == std::string::npos ? "" : raw.substr(mark + 1), reader.where().line};
    if (line.text.empty()) {
      if (!line.comment.empty()) lines->push_back(line);
      continue;
    }
    const auto parts = words(line.text);
    const std::string keyword = upper_case(parts[0]);
    if (keyword == "BLOCK") {
      lines = &document.blocks.emplace_back(parse_header(line, reader.where())).lines;
    } else if (keyword.starts_with("DECAY") || keyword == "XSECTION" || keyword.starts_with('<')) {
      lines = &document.tables.emplace_back(SlhaSection{.name = keyword, .header = line}).lines;
    } else if (lines == &document.preamble && parse_real(parts[0])) {
      throw InputError(reader.where(), "a number stands before the first BLOCK line");
    } else if (looks_like_header(raw, parts) && !document.blocks.empty()) {
      throw InputError(reader.where(), quote(line.text) + " is not a BLOCK or DECAY line; a comment starts with #");
    } else {
      lines->push_back(line);
    }
  }
}

bool same_scale(double a, double b) { return std::abs(a - b) <= 1e-6 * a; }

/// Of a block that comes at several scales, keeps the scale of the blocks that come once, or else the lowest.
void choose_scales(std::vector<SlhaSection>& blocks, std::vector<std::string>& notes) {
  std::map<std::string, std::pair<double, double>> ranges;
  for (const SlhaSection& block : blocks) {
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
  for (const SlhaSection& block : blocks) {
    if (chosen.contains(block.name) && block.scale && common && same_scale(*common, *block.scale)) {
      chosen[block.name] = *common;
    }
  }
  std::erase_if(blocks, [&](const SlhaSection& block) {
    return chosen.contains(block.name) && block.scale && !same_scale(chosen[block.name], *block.scale);
  });
  std::map<double, std::vector<std::string>> names_by_scale;
  for (const auto& [name, scale] : chosen) names_by_scale[scale].push_back(name);
  for (const auto& [scale, names] : names_by_scale) {
    notes.push_back(fmt::format("{}: given at several scales; using Q = {:g} GeV", fmt::join(names, ", "), scale));
  }
}

/// The number of indices, if the last word is the value.
std::size_t leading_indices(const std::vector<std::string_view>& parts) {
  std::size_t count = 0;
  while (count + 1 < parts.size() && parse_integer(parts[count])) ++count;
  return count;
}

/// The number of indices that most lines of the block have.
std::size_t usual_rank(const SlhaSection& block) {
  std::map<std::size_t, int, std::greater<>> votes;
  for (const SlhaLine& line : block.lines) {
    const auto parts = words(line.text);
    if (!parts.empty() && parse_real(parts[0])) ++votes[leading_indices(parts)];
  }
  return votes.empty() ? 0 : std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

void find_addresses(SlhaSection& block) {
  // Messages may stand wholly in the comment, and outnumber the other entries.
  const std::size_t rank = block.name == "SPINFO" ? 1 : usual_rank(block);
  for (SlhaLine& line : block.lines) {
    const auto parts = words(line.text);
    if (parts.empty()) continue;
    const bool lacks_value = parts.size() == rank && leading_indices(parts) + 1 == rank && parse_integer(parts.back());
    if (!lacks_value && (leading_indices(parts) != rank || (rank == 0 && parts.size() > 1))) continue;
    line.address = block.name;
    for (std::size_t i = 0; i < rank; ++i) line.address += fmt::format(".{}", *parse_integer(parts[i]));
    // Some generators list a charged particle's mass under its antiparticle.
    if (line.address.starts_with("MASS.-")) line.address.erase(line.address.find('-'), 1);
    if (!lacks_value) line.value = line.text.substr(parts[rank].data() - line.text.data());
  }
}

}  // namespace

SlhaDocument parse_document(const std::string& text, const std::string& source) {
  LineReader reader(text, source);
  SlhaDocument document{source, {}, {}, {}, {}};
  split_into_sections(reader, document);
  if (document.blocks.empty()) throw InputError({source}, "this is not an SLHA file: it has no BLOCK line");
  choose_scales(document.blocks, document.notes);
  for (SlhaSection& block : document.blocks) find_addresses(block);
  return document;
}

}  // namespace decayscan
