#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "decayscan/io/model_choice.hpp"
#include "decayscan/io/slha.hpp"
#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

std::size_t rank_of(const std::string& address) { return std::ranges::count(address, '.'); }

void require_within(const std::vector<int>& shape, std::string address, const Location& where) {
  std::ranges::replace(address, '.', ' ');
  const auto parts = words(address);
  if (parts.size() != shape.size() + 1) return;
  for (std::size_t i = 0; i < shape.size(); ++i) {
    const long long index = parse_integer(parts[i + 1]).value_or(0);
    if (index >= 1 && index <= shape[i]) continue;
    throw InputError(where, fmt::format("block {} has no entry{}", parts[0], address.substr(parts[0].size())));
  }
}

}  // namespace

void require_sound_blocks(const Input& input, const Model& model) {
  std::set<std::string> needed{"DECAYOPTIONS", "MODSEL", "SMINPUTS"};
  std::map<std::string, std::set<std::size_t>> ranks;
  // The blocks that hold one vector or matrix, and nothing else.
  std::map<std::string, std::vector<int>> shapes;
  for (const ParameterInfo& parameter : model.parameters()) {
    if (parameter.slha.empty()) continue;
    const std::string block = upper_case(block_of(parameter.slha));
    for (const std::string& name : {block, "IM" + block}) {
      needed.insert(name);
      ranks[name].insert(rank_of(parameter.slha) + parameter.shape.size());
      if (rank_of(parameter.slha) == 0) shapes[name] = parameter.shape;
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
    if (shapes.contains(block)) require_within(shapes[block], address, entry.where);
  }
  require_fitting_model(input, model);
}

}  // namespace decayscan
