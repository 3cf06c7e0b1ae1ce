#pragma once

#include <map>
#include <string>
#include <vector>

#include "decayscan/io/particle_names.hpp"

namespace decayscan {

/// Warnings about decay tables, each once with the particles that it concerns.
class Concerns {
 public:
  explicit Concerns(const ParticleNames& names) : names_(names) {}

  void add(const std::string& text, int code);
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  const ParticleNames& names_;
  std::map<std::string, std::vector<std::string>> particles_;
};

}  // namespace decayscan
