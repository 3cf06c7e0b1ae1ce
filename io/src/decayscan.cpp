#include "decayscan/decayscan.hpp"

#include <algorithm>

namespace decayscan {

Input load_input(const Model& model, const std::string& path) {
  Input input = read_slha(path);
  require_sound_blocks(input, model);
  return input;
}

PointResult compute_widths(const Model& model, const Input& input, const std::map<std::string, double>& values,
                           const Options& options) {
  std::vector<Setting> settings;
  std::vector<double> numbers;
  for (const auto& [key, value] : values) {
    settings.push_back({key, {}});
    numbers.push_back(value);
  }
  const Calculator calculator(model, input, settings, options);
  calculator.require_valid_options(numbers);
  return calculator.compute(numbers);
}

const Channel* find_channel(const PointResult& result, int parent, int daughter1, int daughter2) {
  const std::array daughters{std::min(daughter1, daughter2), std::max(daughter1, daughter2)};
  const auto found = std::ranges::find_if(
      result.channels, [&](const Channel& c) { return c.parent == parent && c.daughters == daughters; });
  return found == result.channels.end() ? nullptr : &*found;
}

const OtherChannel* find_other_channel(const PointResult& result, int parent, std::vector<int> daughters) {
  std::ranges::sort(daughters);
  const auto found = std::ranges::find_if(
      result.other_channels, [&](const OtherChannel& c) { return c.parent == parent && c.daughters == daughters; });
  return found == result.other_channels.end() ? nullptr : &*found;
}

}  // namespace decayscan
