#include "decayscan/io/mass_check.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace decayscan {
namespace {

constexpr std::size_t kListed = 5;

bool loops_can_explain(const ParticleInfo& particle, double tree, double pole) {
  // Running and pole masses of light quarks differ by factors, and top loops lift a Higgs boson from 0 to 130 GeV.
  constexpr double kLightShift = 5;
  constexpr double kHiggsShift = 130;
  const double allowed = particle.spin_states == 3 ? 0.05 : particle.colour == 1 ? 0.2 : 0.3;
  const bool like_higgs = particle.spin_states == 1 && particle.colour == 1 && particle.antiname.empty();
  return std::abs(tree - pole) <=
             std::max(allowed * std::max(tree, pole), particle.spin_states == 3 ? 0 : kLightShift) ||
         (like_higgs && std::abs(tree * tree - pole * pole) <= kHiggsShift * kHiggsShift);
}

double given_mass(const Input& input, int code) {
  if (const auto mass = mass_in(input, code); mass || (code != 23 && code != 6)) return mass.value_or(0);
  const auto entry = input.entries.find(code == 23 ? "SMINPUTS.4" : "SMINPUTS.6");
  return entry == input.entries.end() ? 0 : std::abs(entry->second.value.value_or(0));
}

}  // namespace

std::vector<std::string> mass_warnings(const Input& input, const std::vector<ParticleInfo>& particles,
                                       const PointResult& result) {
  std::vector<std::string> mismatches;
  for (const Particle& particle : result.particles) {
    const auto info = std::ranges::find(particles, particle.pdg, &ParticleInfo::pdg);
    const double pole = given_mass(input, particle.pdg);
    const auto tree = static_cast<double>(particle.tree_mass);
    if (info == particles.end() || pole == 0 || loops_can_explain(*info, tree, pole)) continue;
    mismatches.push_back(fmt::format("{} ({}) has {:.5g} against {:.5g} GeV", info->name, info->pdg, tree, pole));
  }
  if (mismatches.empty()) return {};
  const std::size_t count = mismatches.size();
  if (count > kListed) {
    mismatches.resize(kListed);
    mismatches.push_back(fmt::format("and {} more", count - kListed));
  }
  return {
      fmt::format("tree-level masses are far from the input's masses, so its parameters or codes may not mean what "
                  "this model takes them for: {}",
                  fmt::join(mismatches, ", "))};
}

}  // namespace decayscan
