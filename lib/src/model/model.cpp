#include "decayscan/model.hpp"

#include <algorithm>
#include <set>

#include "model/compiled_model.hpp"
#include "model/standard_particles.hpp"
#include "point/run_options.hpp"

namespace decayscan {
namespace {

/// The parameter that a key of the model names, unless the key is empty.
std::optional<int> single_element(const Parameters& parameters, const std::string& key, const NamedSpec& named) {
  if (named.name.empty()) return std::nullopt;
  const Parameter* parameter = parameters.find(named.name);
  if (parameter == nullptr || parameter->size != 1) throw InputError(named.where, key + " must name a parameter");
  return parameter->first_element;
}

/// Each real direction with a tadpole gives one equation, unless it is a Goldstone boson's.
void require_determined_tadpoles(const ModelSpec& spec, const CompiledModel& model) {
  std::set<int> directions;
  for (const auto& entry : model.rules.masses.entries[1]) directions.insert(entry.legs[0]);
  int equations = static_cast<int>(directions.size());
  for (const Sector& sector : model.sectors) {
    if (sector.spin == Spin::vector && sector.real && sector.colour == Colour::singlet)
      equations -= static_cast<int>(sector.basis.size()) - sector.spec.massless;
  }
  for (const NamedSpec& solved : spec.tadpoles) {
    int unknowns = 0;
    for (const int e : model.lagrangian_elements) {
      const Element& element = model.parameters.elements()[e];
      if (model.parameters.all()[element.parameter].spec.name == solved.name) unknowns += element.complex ? 2 : 1;
    }
    if (unknowns == 0) throw InputError(solved.where, "tadpoles: '" + solved.name + "' is in no term");
    equations -= unknowns;
    if (equations < 0)
      throw InputError(solved.where, "tadpoles: no equation is left for '" + solved.name + "'; is a vev missing?");
  }
}

/// The tadpole equations are solved as a linear system.
void require_linear_tadpoles(const ModelSpec& spec, const CompiledModel& model) {
  const auto is_solved = [&](Symbol s) {
    return !is_field(s) && model.parameters.elements()[element_of(s)].fixed_by_tadpoles;
  };
  const auto fail = [&](Symbol s, const std::string& cause) {
    const Parameter& parameter = model.parameters.all()[model.parameters.elements()[element_of(s)].parameter];
    throw InputError(spec.tadpoles[0].where, "tadpoles: '" + parameter.spec.name + "' " + cause);
  };
  for (const auto& t : model.lagrangian.potential.terms()) {
    if (std::ranges::count_if(t.symbols, is_solved) > 1) {
      fail(*std::ranges::find_if(t.symbols, is_solved),
           "enters the potential non-linearly; solve for a mass term instead");
    }
  }
  for (const auto& [field, vev] : model.lagrangian.vevs) {
    for (const auto& t : vev.terms()) {
      for (const Symbol s : t.symbols) {
        if (is_solved(s)) fail(s, "is a vev; vevs are input, so solve for a mass term instead");
      }
    }
  }
}

int positive_integer(const std::string& text, const Location& where) {
  const auto value = parse_rational(text);
  if (!value || value->denominator() != 1 || value->numerator() <= 0)
    throw InputError(where, "'" + text + "' is not a positive integer");
  return static_cast<int>(value->numerator());
}

ConstantElements constant_elements(const ModelSpec& spec, const Parameters& parameters) {
  constexpr std::string_view kWidth = "width_";
  ConstantElements result;
  for (const DefinitionSpec& entry : spec.measured_constants) {
    const auto element = single_element(parameters, entry.name, {entry.expression, entry.where});
    if (entry.name == "fermi_constant") {
      result.fermi_constant = element;
    } else if (entry.name == "alpha_s") {
      result.alpha_s = element;
    } else if (!entry.name.starts_with(kWidth)) {
      throw InputError(entry.where, "'" + entry.name + "' is none of fermi_constant, alpha_s and width_CODE");
    } else if (element) {
      result.widths[positive_integer(entry.name.substr(kWidth.size()), entry.where)] = *element;
    }
  }
  return result;
}

}  // namespace

CompiledModel::CompiledModel(const ModelSpec& spec)
    : name(spec.name),
      description(spec.description),
      fields(spec),
      parameters(spec),
      lagrangian(build_lagrangian(spec, fields, parameters)),
      sectors(build_sectors(spec, fields)),
      rules(derive_feynman_rules(fields, lagrangian)),
      schemes(spec.schemes),
      scheme_definitions(spec.scheme_definitions),
      default_scheme(spec.default_scheme) {
  for (const DefinitionSpec& mass : spec.measured_masses)
    measured_masses[positive_integer(mass.name, mass.where)] = upper_case(mass.expression);
  for (const DefinitionSpec& entry : spec.decay_switches)
    decay_switches[entry.name] = positive_integer(entry.expression, entry.where);
  mark_standard_particles(spec, *this);
  require_linear_tadpoles(spec, *this);
  std::set<int> used;
  for (const VertexTable* table : {&rules.masses, &rules.interactions}) {
    for (const Symbol s : table->coefficients.symbols()) used.insert(element_of(s));
  }
  lagrangian_elements.assign(used.begin(), used.end());
  require_determined_tadpoles(spec, *this);
  codes_by_mass = single_element(parameters, "codes_by_mass", spec.codes_by_mass);
  default_scale = single_element(parameters, "default_scale", spec.default_scale);
  constants = constant_elements(spec, parameters);
}

Model::Model(const ModelSpec& spec)
    : compiled_(
          in_context(spec.where, "model '" + spec.name + "'", [&] { return std::make_shared<CompiledModel>(spec); })) {}

const std::string& Model::name() const { return compiled_->name; }

const std::string& Model::description() const { return compiled_->description; }

std::vector<ParameterInfo> Model::parameters() const {
  std::vector<ParameterInfo> result;
  for (const Parameter& p : compiled_->parameters.all()) {
    std::string slha;
    for (const std::string& address : p.spec.slha) slha += (slha.empty() ? "" : " ") + upper_case(address);
    const bool solved = compiled_->parameters.elements()[p.first_element].fixed_by_tadpoles;
    result.push_back({p.spec.name, p.spec.shape, slha, p.spec.description, solved});
  }
  return result;
}

std::vector<ParticleInfo> Model::particles() const { return describe_particles(compiled_->sectors, true); }

bool Model::has_key(const std::string& key) const {
  return key == kScaleKey || is_option_key(*compiled_, key) || compiled_->parameters.find_key(key).has_value();
}

}  // namespace decayscan
