#include "decayscan/io/particle_names.hpp"

#include "decayscan/io/printable.hpp"
#include "decayscan/io/text.hpp"

namespace decayscan {

ParticleNames::ParticleNames(const std::vector<ParticleInfo>& particles) {
  for (const ParticleInfo& particle : particles) {
    names_[particle.pdg] = printable(particle.name);
    if (!particle.antiname.empty()) names_[-particle.pdg] = printable(particle.antiname);
  }
}

std::string ParticleNames::name(int code) const {
  const auto found = names_.find(code);
  return found == names_.end() ? std::to_string(code) : found->second;
}

std::string ParticleNames::channel(int parent, const std::array<int, 2>& daughters) const {
  return name(parent) + " -> " + name(daughters[0]) + " " + name(daughters[1]);
}

std::string ParticleNames::final_state(const std::vector<int>& daughters) const {
  std::string text;
  for (const int code : daughters) text += (text.empty() ? "" : " ") + name(code);
  return text;
}

int ParticleNames::code(const std::string& name_or_code, const Location& where) const {
  const auto number = parse_integer(name_or_code);
  std::vector<std::string> candidates;
  for (const auto& [pdg, text] : names_) {
    if (number == pdg || name_or_code == text) return pdg;
    candidates.push_back(number ? std::to_string(pdg) : text);
  }
  throw InputError(where, "the model has no particle " + quote(name_or_code) + suggestion(name_or_code, candidates));
}

}  // namespace decayscan
