// Models and parameter points for the tests.
#pragma once

#include <algorithm>
#include <map>
#include <string>

#include "decayscan/decayscan.hpp"
#include "decayscan/io/model_file.hpp"
#include "decayscan/io/slha.hpp"

namespace decayscan::test {

inline const std::string kData = DECAYSCAN_SOURCE_DIR "/tests/data/";

using Changes = std::map<std::string, double>;

/// A built-in model, or a file of tests/data/models. Each is compiled once.
inline const Model& model(const std::string& name) {
  static std::map<std::string, Model> models;
  const auto found = models.find(name);
  if (found != models.end()) return found->second;
  return models.emplace(name, parse_model(read_model_texts(name, kData + "models"))).first->second;
}

/// "mssm/mixing" and the like.
inline Input reference_input(const std::string& point) { return read_slha(kData + "widths/" + point + "/input.slha"); }

struct Sample {
  Model model;
  Input input;
  Changes changes;

  [[nodiscard]] std::vector<Setting> settings() const {
    std::vector<Setting> result;
    result.reserve(changes.size());
    for (const auto& [key, value] : changes) result.push_back({key, {}});
    return result;
  }

  [[nodiscard]] std::vector<double> values() const {
    std::vector<double> result;
    result.reserve(changes.size());
    for (const auto& [key, value] : changes) result.push_back(value);
    return result;
  }

  [[nodiscard]] Sample with(Changes more) const {
    more.insert(changes.begin(), changes.end());
    return {model, input, more};
  }

  /// Without the options of its file, and without a choice among the paper's treatments.
  [[nodiscard]] Sample with_default_options() const {
    Sample sample = *this;
    std::erase_if(sample.input.entries, [](const auto& entry) { return entry.first.starts_with("DECAYOPTIONS."); });
    for (const char* key : {"u_factors", "loop_masses", "loop_induced_masses"}) sample.changes.erase(key);
    return sample;
  }

  [[nodiscard]] PointResult compute(const Options& options = {}) const {
    return Calculator(model, input, settings(), options).compute(values());
  }

  [[nodiscard]] CheckResult check(const Options& options = {}) const {
    return Calculator(model, input, settings(), options).check(values());
  }
};

inline Sample reference(const std::string& point) {
  return {model(point.substr(0, point.find('/'))), reference_input(point), {}};
}

inline const Channel& channel(const PointResult& result, int parent, int first, int second) {
  const Channel* found = find_channel(result, parent, first, second);
  if (found != nullptr) return *found;
  throw std::runtime_error("no channel " + std::to_string(parent) + " -> " + std::to_string(first) + " " +
                           std::to_string(second) + " " + result.reason);
}

inline double lo(const PointResult& result, int parent, int first, int second) {
  return static_cast<double>(channel(result, parent, first, second).lo);
}

inline double nlo(const PointResult& result, int parent, int first, int second) {
  return static_cast<double>(channel(result, parent, first, second).nlo);
}

inline double mass(const PointResult& result, int pdg) {
  const auto found = std::ranges::find(result.particles, pdg, &Particle::pdg);
  if (found == result.particles.end())
    throw std::runtime_error("no particle " + std::to_string(pdg) + " " + result.reason);
  return static_cast<double>(found->mass);
}

/// "1000021 -> -6 1000006".
template <class Row>
std::string label(const Row& row) {
  return std::to_string(row.parent) + " -> " + std::to_string(row.daughters[0]) + " " +
         std::to_string(row.daughters[1]);
}

}  // namespace decayscan::test
