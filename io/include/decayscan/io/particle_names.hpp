#pragma once

#include <array>
#include <map>
#include <string>

#include "decayscan/error.hpp"
#include "decayscan/model.hpp"

namespace decayscan {

/// Translates between a model's signed PDG codes and its names.
class ParticleNames {
 public:
  explicit ParticleNames(const std::vector<ParticleInfo>& particles);

  /// The code itself, if the model has no such particle.
  [[nodiscard]] std::string name(int code) const;
  /// As in "t -> b W+".
  [[nodiscard]] std::string channel(int parent, const std::array<int, 2>& daughters) const;
  /// As in "b W+ Z".
  [[nodiscard]] std::string final_state(const std::vector<int>& daughters) const;
  /// The code for a name, or for a code written as text. Throws InputError if the model has no such particle.
  [[nodiscard]] int code(const std::string& name_or_code, const Location& where) const;
  [[nodiscard]] int antiparticle(int code) const { return names_.contains(-code) ? -code : code; }

 private:
  std::map<int, std::string> names_;
};

}  // namespace decayscan
