#include "model/standard_particles.hpp"

#include <algorithm>
#include <set>

#include "decayscan/input.hpp"

namespace decayscan {
namespace {

/// With their signs and in the sector's order.
template <class Wanted>
std::vector<int> codes_among(const Sector& sector, const Wanted& wanted) {
  std::vector<int> codes = sector.spec.pdg;
  std::erase_if(codes, [&](int code) { return std::ranges::count(wanted, std::abs(code)) == 0; });
  return codes;
}

/// Those of the sector's multiplets that are generations of the component, with their conjugates.
std::vector<int> multiplets_of(const Fields& fields, const Sector& sector, const std::string& component) {
  std::vector<int> found;
  for (const auto* list : {&sector.basis, &sector.right}) {
    for (const Direction& d : *list) {
      const int conjugate = fields.multiplets()[d.multiplet].conjugate;
      const auto is_component = [&](int m) {
        const std::string& name = fields.multiplets()[m].name;
        return name.substr(0, name.find('[')) == component;
      };
      if (is_component(d.multiplet) || is_component(conjugate)) found.insert(found.end(), {d.multiplet, conjugate});
    }
  }
  return found;
}

/// Returns whether a sector has both the field and the codes.
bool mark_composition(const StandardSpec& entry, CompiledModel& model) {
  for (Sector& sector : model.sectors) {
    const std::vector<int> codes = codes_among(sector, entry.pdg);
    const std::vector<int> multiplets = multiplets_of(model.fields, sector, entry.name);
    if (codes.empty() || multiplets.empty()) continue;
    std::set<int> all(entry.pdg.begin(), entry.pdg.end());
    for (const int code : sector.standard_codes) all.insert(std::abs(code));
    sector.standard_codes = codes_among(sector, all);
    std::ranges::copy(multiplets, std::back_inserter(sector.standard_multiplets));
    return true;
  }
  return false;
}

/// Returns whether each mass is a parameter.
bool mark_masses(const StandardSpec& entry, CompiledModel& model) {
  bool complete = true;
  for (std::size_t k = 0; k < entry.masses.size(); ++k) {
    const auto part = model.parameters.find_key(entry.masses[k]);
    complete = complete && part;
    if (part) model.measured_elements[entry.pdg[k]] = part->element;
  }
  return complete;
}

}  // namespace

void mark_standard_particles(const ModelSpec& spec, CompiledModel& model) {
  for (const auto& [code, address] : model.measured_masses) {
    const auto part = model.parameters.find_key(address.empty() ? mass_address(code) : address);
    if (part) model.measured_elements[code] = part->element;
  }
  for (const StandardSpec& entry : spec.standard_particles) {
    const auto fail = [&](const std::string& cause) {
      throw InputError(entry.where, "standard particle '" + entry.name + "': " + cause);
    };
    if (!entry.masses.empty() && entry.masses.size() != entry.pdg.size()) fail("it needs one mass for each code");
    const bool is_own = entry.where.file == spec.where.file;
    if (!mark_composition(entry, model) && is_own) fail("no set under [particles] has both this field and these codes");
    if (!mark_masses(entry, model) && is_own) fail("each of `masses` must name a parameter");
  }
  // A set that no entry describes is left to find its measured particles by their masses.
  std::vector<int> measured;
  measured.reserve(model.measured_elements.size());
  for (const auto& [code, element] : model.measured_elements) measured.push_back(code);
  for (Sector& sector : model.sectors) {
    if (sector.standard_codes.empty()) sector.standard_codes = codes_among(sector, measured);
  }
}

}  // namespace decayscan
