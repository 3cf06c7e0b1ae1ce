#include "decayscan/io/outside_particles.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace decayscan {
namespace {

struct Hadron {
  int pdg;
  const char *name, *antiname;
  int charge;
  double mass;
};

constexpr auto kHadrons = std::to_array<Hadron>({
    {111, "pi0", "", 0, 0.134977},       {113, "rho0", "", 0, 0.7753},       {130, "K_L0", "", 0, 0.497611},
    {211, "pi+", "pi-", 1, 0.139570},    {213, "rho+", "rho-", 1, 0.7751},   {221, "eta", "", 0, 0.547862},
    {223, "omega", "", 0, 0.7827},       {310, "K_S0", "", 0, 0.497611},     {311, "K0", "Kbar0", 0, 0.497611},
    {313, "K*0", "K*bar0", 0, 0.8956},   {321, "K+", "K-", 1, 0.493677},     {323, "K*+", "K*-", 1, 0.8917},
    {331, "eta'", "", 0, 0.95778},       {333, "phi", "", 0, 1.01946},       {411, "D+", "D-", 1, 1.8697},
    {413, "D*+", "D*-", 1, 2.0103},      {421, "D0", "Dbar0", 0, 1.8648},    {423, "D*0", "D*bar0", 0, 2.0069},
    {431, "D_s+", "D_s-", 1, 1.9684},    {433, "D*_s+", "D*_s-", 1, 2.1122}, {441, "eta_c", "", 0, 2.984},
    {443, "J/psi", "", 0, 3.0969},       {511, "B0", "Bbar0", 0, 5.2797},    {521, "B+", "B-", 1, 5.2793},
    {531, "B_s0", "B_sbar0", 0, 5.3669}, {541, "B_c+", "B_c-", 1, 6.2745},   {553, "Upsilon", "", 0, 9.4604},
    {2112, "n0", "nbar0", 0, 0.939565},  {2212, "p+", "pbar-", 1, 0.938272}, {20113, "a_10", "", 0, 1.23},
    {20213, "a_1+", "a_1-", 1, 1.23},
});

/// The last digit of a hadron's code is 2s + 1, except for the neutral kaons' 0.
ParticleInfo info_of(const Hadron& hadron) {
  return {
      hadron.pdg, hadron.name, hadron.antiname, std::max(hadron.pdg % 10, 1), 1, static_cast<double>(hadron.charge)};
}

void add(ParticleInfo outside, std::vector<ParticleInfo>& particles) {
  if (std::ranges::count(particles, outside.pdg, &ParticleInfo::pdg) > 0) return;
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::any_of(particles, [&](const ParticleInfo& p) { return p.name == name || p.antiname == name; });
  };
  if (is_taken(outside.name)) outside.name = std::to_string(outside.pdg);
  if (!outside.antiname.empty() && is_taken(outside.antiname)) outside.antiname = std::to_string(-outside.pdg);
  particles.push_back(std::move(outside));
}

}  // namespace

std::vector<ParticleInfo> with_outside_particles(std::vector<ParticleInfo> particles) {
  for (const Hadron& hadron : kHadrons) add(info_of(hadron), particles);
  add({kGravitinoCode, "~G", "", 4, 1, 0}, particles);
  return particles;
}

std::optional<double> hadron_mass(int code) {
  const auto* const found = std::ranges::find(kHadrons, std::abs(code), &Hadron::pdg);
  return found == kHadrons.end() ? std::nullopt : std::optional(found->mass);
}

bool is_hadron(int code) {
  // The tens and hundreds are quarks. New particles begin at a million, where only exotic mesons have a 90 in front.
  const int c = std::abs(code);
  return c / 10 % 10 != 0 && c / 100 % 10 != 0 && (c < 1'000'000 || c / 100'000 == 90);
}

bool hadronises(int code) { return (code != 0 && std::abs(code) <= 5) || code == 21; }

}  // namespace decayscan
