#include "model/sectors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace decayscan {
namespace {

using Part = Direction::Part;

std::vector<Direction> directions(const Fields& fields, const std::vector<std::string>& texts, Species species) {
  std::vector<Direction> result;
  for (const std::string& text : texts) {
    const Expression parsed = parse_expression(text);
    const Expression& outer = unwrapped(parsed);
    const bool is_call =
        outer.kind == Expression::Kind::call && outer.operands.size() == 1 && species == Species::scalar;
    const std::string function = is_call ? outer.text : "";
    const Expression& name = is_call ? unwrapped(outer.operands[0]) : outer;
    if (name.kind != Expression::Kind::name ||
        (is_call && function != "re" && function != "im" && function != "conj")) {
      throw ExpressionError("'" + text + "' is not a component, or re, im or conj of a scalar's component");
    }
    for (const int m : fields.component(name, species)) {
      const Multiplet& multiplet = fields.multiplets()[m];
      if (function != "re" && function != "im") {
        result.push_back({is_call ? multiplet.conjugate : m, Part::whole});
      } else if (multiplet.conjugate == m || multiplet.charge.numerator() != 0 ||
                 conjugate(multiplet.colour) != multiplet.colour) {
        throw ExpressionError("'" + text + "': only a complex, neutral singlet or octet has re and im");
      } else {
        result.push_back({m, function == "re" ? Part::real : Part::imaginary});
      }
    }
  }
  return result;
}

void require_like_states(const Fields& fields, const Sector& sector) {
  const auto require = [&](const Direction& d, bool conjugated) {
    const Multiplet& m = fields.multiplets()[d.multiplet];
    const Multiplet& seen = conjugated ? fields.multiplets()[m.conjugate] : m;
    if (seen.charge != sector.charge || seen.colour != sector.colour) {
      throw ExpressionError("'" + m.name + "' does not have the charge and colour that its place needs");
    }
    if (sector.spin != Spin::fermion && sector.real != (d.part != Part::whole || m.conjugate == d.multiplet)) {
      throw ExpressionError("it lists both real and complex fields");
    }
  };
  for (const Direction& d : sector.basis) require(d, false);
  for (const Direction& d : sector.real ? sector.basis : sector.right) require(d, true);
}

void require_codes(const Sector& sector) {
  const ParticleSpec& spec = sector.spec;
  const std::size_t states = std::max(sector.basis.size(), sector.right.size());
  if (sector.spin == Spin::scalar ? spec.pdg.size() > states : spec.pdg.size() != states) {
    throw ExpressionError(fmt::format("{} codes in `pdg` for {} states", spec.pdg.size(), states));
  }
  for (const auto* names : {&spec.names, &spec.antinames, &spec.flavour_names}) {
    if (!names->empty() && names->size() != spec.pdg.size()) throw ExpressionError("it needs one name for each code");
  }
  if (spec.massless < 0 ||
      spec.massless > (sector.spin == Spin::vector && sector.real ? static_cast<int>(states) : 0)) {
    throw ExpressionError("`massless` counts some of a set of neutral vectors");
  }
  if (sector.real && std::ranges::any_of(spec.pdg, [](int code) { return code < 0; })) {
    throw ExpressionError("a particle that is its own antiparticle has a positive code");
  }
  if (!spec.flavour_pdg.empty() &&
      (spec.pdg.size() != sector.basis.size() || !std::ranges::is_permutation(spec.pdg, spec.flavour_pdg))) {
    throw ExpressionError("`flavour_pdg` must hold the codes of `pdg`, one for each field");
  }
  if (spec.flavour_pdg.empty() && !spec.flavour_names.empty())
    throw ExpressionError("`flavour_names` needs `flavour_pdg`");
  std::set<int> ordered;
  for (const auto& group : spec.mass_ordered) {
    for (const int code : group) {
      if (std::ranges::count(spec.flavour_pdg, code) == 0)
        throw ExpressionError(fmt::format("{} is not in `flavour_pdg`", code));
      if (!ordered.insert(code).second) throw ExpressionError(fmt::format("{} is twice in `mass_ordered`", code));
    }
  }
}

Sector build_sector(const ParticleSpec& spec, const Fields& fields) {
  const bool dirac = !spec.left.empty() || !spec.right.empty();
  const std::array given{!spec.scalars.empty(), !spec.vectors.empty(), !spec.majorana.empty(), dirac};
  if (std::ranges::count(given, true) != 1) {
    throw ExpressionError("give one of `scalars`, `vectors`, `majorana`, or `left` and `right`");
  }
  Sector sector{spec, Spin::fermion, !dirac, {}, {}, {}, directions(fields, spec.right, Species::left)};
  if (!spec.scalars.empty()) {
    sector.spin = Spin::scalar;
    sector.basis = directions(fields, spec.scalars, Species::scalar);
  } else if (!spec.vectors.empty()) {
    sector.spin = Spin::vector;
    sector.basis = directions(fields, spec.vectors, Species::vector);
  } else {
    sector.basis = directions(fields, dirac ? spec.left : spec.majorana, Species::left);
  }
  const int first =
      sector.basis.empty() ? fields.multiplets()[sector.right[0].multiplet].conjugate : sector.basis[0].multiplet;
  const Multiplet& multiplet = fields.multiplets()[first];
  sector.colour = multiplet.colour;
  sector.charge = multiplet.charge;
  if (sector.spin != Spin::fermion) sector.real = sector.basis[0].part != Part::whole || multiplet.conjugate == first;
  require_like_states(fields, sector);
  require_codes(sector);
  return sector;
}

/// Marks the halves of each field, real and imaginary, that the sector holds.
void claim(const Fields& fields, const Sector& sector, std::vector<std::array<bool, 2>>& claimed) {
  for (const auto* list : {&sector.basis, &sector.right}) {
    for (const Direction& d : *list) {
      const Multiplet& multiplet = fields.multiplets()[d.multiplet];
      auto& halves = claimed[std::min(d.multiplet, multiplet.conjugate)];
      for (const int half : {0, 1}) {
        if (d.part == (half == 0 ? Part::imaginary : Part::real)) continue;
        if (halves[half]) throw ExpressionError("'" + multiplet.name + "' is listed twice under [particles]");
        halves[half] = true;
      }
    }
  }
}

std::string default_antiname(std::string name, Spin spin) {
  if (!name.ends_with('+') && !name.ends_with('-')) return name + (spin == Spin::fermion ? "bar" : "*");
  for (auto c = name.rbegin(); c != name.rend() && (*c == '+' || *c == '-'); ++c) *c = *c == '+' ? '-' : '+';
  return name;
}

ParticleInfo describe(const Sector& sector, std::size_t k, bool by_flavour) {
  const ParticleSpec& spec = sector.spec;
  const auto& names = by_flavour ? spec.flavour_names : spec.names;
  ParticleInfo info{(by_flavour ? spec.flavour_pdg : spec.pdg)[k],
                    spec.name,
                    "",
                    static_cast<int>(sector.spin) + 1,
                    signed_dimension(sector.colour),
                    to_real<double>(sector.charge)};
  if (spec.pdg.size() > 1) info.name += "_" + std::to_string(k + 1);
  if (!names.empty()) info.name = names[k];
  if (sector.real) return info;
  info.antiname = spec.antinames.empty() || by_flavour ? default_antiname(info.name, sector.spin) : spec.antinames[k];
  if (info.pdg > 0) return info;
  return {-info.pdg,
          info.antiname,
          info.name,
          info.spin_states,
          signed_dimension(conjugate(sector.colour)),
          to_real<double>(-sector.charge)};
}

}  // namespace

std::vector<Sector> build_sectors(const ModelSpec& spec, const Fields& fields) {
  std::vector<Sector> sectors;
  std::vector<std::array<bool, 2>> claimed(fields.multiplets().size());
  std::set<std::int64_t> codes{0};
  for (const ParticleSpec& particle : spec.particles) {
    in_context(particle.where, "particle '" + particle.name + "'", [&] {
      sectors.push_back(build_sector(particle, fields));
      claim(fields, sectors.back(), claimed);
      for (const std::int64_t code : particle.pdg) {
        if (!codes.insert(std::abs(code)).second)
          throw ExpressionError(fmt::format("the code {} is zero or taken", code));
      }
    });
  }
  const std::map<Species, std::string> kinds{
      {Species::scalar, "scalar"}, {Species::left, "fermion"}, {Species::vector, "vector"}};
  for (int m = 0; m < static_cast<int>(claimed.size()); ++m) {
    const Multiplet& multiplet = fields.multiplets()[m];
    if (m > multiplet.conjugate || !kinds.contains(multiplet.species) || (claimed[m][0] && claimed[m][1])) continue;
    const auto field = std::ranges::find_if(fields.all().rbegin(), fields.all().rend(),
                                            [&](const GaugeField& f) { return f.first_multiplet <= m; });
    throw InputError(field->where, fmt::format("the {} '{}' is missing, wholly or in part, under [particles]",
                                               kinds.at(multiplet.species), multiplet.name));
  }
  return sectors;
}

std::vector<std::vector<int>> mass_ordered_codes(const Sector& sector, bool sm_codes_by_mass) {
  if (sm_codes_by_mass || sector.standard_codes.empty()) return {sector.spec.pdg};
  std::vector<int> others = sector.spec.pdg;
  std::erase_if(others, [&](int code) { return std::ranges::count(sector.standard_codes, code) > 0; });
  return {sector.standard_codes, others};
}

std::vector<ParticleInfo> describe_particles(const std::vector<Sector>& sectors, bool codes_by_mass) {
  std::vector<ParticleInfo> result;
  for (const Sector& sector : sectors) {
    const bool by_flavour = !codes_by_mass && !sector.spec.flavour_pdg.empty();
    for (std::size_t k = 0; k < sector.spec.pdg.size(); ++k) result.push_back(describe(sector, k, by_flavour));
  }
  std::ranges::sort(result, {}, &ParticleInfo::pdg);
  return result;
}

}  // namespace decayscan
