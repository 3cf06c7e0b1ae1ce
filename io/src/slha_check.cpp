#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "decayscan/io/slha.hpp"
#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

std::string block_of(const std::string& address) { return address.substr(0, address.find('.')); }
std::size_t rank_of(const std::string& address) { return std::ranges::count(address, '.'); }

}  // namespace

void require_sound_blocks(const Input& input, const Model& model) {
  std::set<std::string> needed{"DECAYOPTIONS", "MODSEL", "SMINPUTS"};
  std::map<std::string, std::set<std::size_t>> ranks;
  for (const ParameterInfo& parameter : model.parameters()) {
    if (parameter.slha.empty()) continue;
    const std::string block = upper_case(block_of(parameter.slha));
    for (const std::string& name : {block, "IM" + block}) {
      needed.insert(name);
      ranks[name].insert(rank_of(parameter.slha) + parameter.shape.size());
    }
  }
  // A model also reads the blocks that it falls back on, such as AU for TU.
  for (const auto& [address, entry] : input.entries) {
    if (!address.ends_with('?') && model.has_key(address)) needed.insert(block_of(address));
  }
  for (const auto& [address, entry] : input.entries) {
    const std::string block = block_of(address);
    if (!needed.contains(block)) continue;
    if (address.ends_with('?')) {
      throw InputError(entry.where, fmt::format("cannot read {} in block {}", quote(entry.text), block));
    }
    if (ranks.contains(block) && !ranks[block].contains(rank_of(address))) {
      throw InputError(entry.where, fmt::format("a line of block {} needs {} whole numbers as indices, then the value",
                                                block, *ranks[block].begin()));
    }
  }
}

}  // namespace decayscan
