#include "point/scheme.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

namespace decayscan {
namespace {

using Kind = Expression::Kind;
using Loops = SelfEnergyRequest::Loops;

std::optional<SelfEnergyRequest> self_energy_function(const std::string& name) {
  static const std::map<std::string, SelfEnergyRequest> functions{{"Pi", {}},
                                                                  {"Pi_light", {"", false, 0, false, Loops::light}},
                                                                  {"Pi_heavy", {"", false, 0, false, Loops::heavy}},
                                                                  {"SigmaL", {"", true, 0}},
                                                                  {"SigmaR", {"", true, 1}},
                                                                  {"SigmaSL", {"", true, 2}},
                                                                  {"SigmaSR", {"", true, 3}}};
  const bool derivative = name.starts_with('d');
  const auto found = functions.find(name.substr(derivative ? 1 : 0));
  if (found == functions.end()) return std::nullopt;
  SelfEnergyRequest request = found->second;
  request.function = name;
  request.derivative = derivative;
  return request;
}

int integer(const Expression& e) {
  if (e.operands.size() == 1 && e.kind != Kind::call && e.kind != Kind::reciprocal) {
    return (e.kind == Kind::negative ? -1 : 1) * integer(e.operands[0]);
  }
  int value = 0;
  const char* end = e.text.data() + e.text.size();
  const auto parsed = std::from_chars(e.text.data(), end, value);
  if (e.kind != Kind::number || parsed.ec != std::errc() || parsed.ptr != end)
    throw ExpressionError("masses and self-energies take PDG codes");
  return value;
}

}  // namespace

class Scheme::Compiler {
 public:
  Compiler(const CompiledModel& model, Scheme& scheme) : model_(model), scheme_(scheme) {}

  Program::Node compile(const std::string& text) {
    Expression e = unroll(parse_expression(text), [&](const std::string& name) {
      return definition(name) != nullptr ? std::vector<int>() : model_.parameters.shape_of(name);
    });
    replace_particle_functions(e);
    return scheme_.program_.compile(e, [&](const Expression& name) { return value(name); });
  }

  [[nodiscard]] int lagrangian_element(const Expression& name) const {
    const int element = model_.parameters.element(name);
    if (!std::ranges::binary_search(model_.lagrangian_elements, element)) {
      throw ExpressionError("'" + model_.parameters.elements()[element].name +
                            "' is not an independent parameter of the Lagrangian");
    }
    return element;
  }

 private:
  [[nodiscard]] const DefinitionSpec* definition(const std::string& name) const {
    const auto found = std::ranges::find(model_.scheme_definitions, name, &NamedSpec::name);
    return found == model_.scheme_definitions.end() ? nullptr : &*found;
  }

  [[nodiscard]] Spin spin_of(int code) const {
    for (const Sector& sector : model_.sectors) {
      if (std::ranges::count(sector.spec.pdg, code) + (sector.real ? 0 : std::ranges::count(sector.spec.pdg, -code)) >
          0)
        return sector.spin;
    }
    throw ExpressionError(fmt::format("the model has no particle {}", code));
  }

  Program::Node variable(const Variable& wanted) {
    auto& known = scheme_.variables_;
    const auto number = static_cast<std::size_t>(std::ranges::find(known, wanted) - known.begin());
    if (number == known.size()) known.push_back(wanted);
    return scheme_.program_.variable(static_cast<int>(number));
  }

  /// Each becomes a name without text, whose one index is its node.
  void replace_particle_functions(Expression& e) {
    auto request = e.kind == Kind::call ? self_energy_function(e.text) : std::nullopt;
    if (!request && (e.kind != Kind::call || e.text != "mass")) {
      for (Expression& operand : e.operands) replace_particle_functions(operand);
      return;
    }
    if (e.operands.size() != (request ? 3 : 1))
      throw ExpressionError(fmt::format("'{}' takes {}", e.text, request ? "three codes" : "one code"));
    Variable wanted{Variable::Kind::mass, integer(e.operands[0])};
    const Spin spin = spin_of(wanted.number);
    if (request) {
      request->row = wanted.number;
      request->column = integer(e.operands[1]);
      request->momentum = integer(e.operands[2]);
      if (request->momentum != 0) static_cast<void>(spin_of(request->momentum));
      if (spin_of(request->column) != spin || request->fermions != (spin == Spin::fermion)) {
        throw ExpressionError("Pi is for two scalars or two vectors, and Sigma for two fermions");
      }
      wanted = {Variable::Kind::self_energy, 0, *request};
    }
    e = {Kind::name, "", {{"", variable(wanted)}}, {}};
  }

  Program::Node value(const Expression& name) {
    if (name.text.empty()) return name.indices[0].value;
    const DefinitionSpec* defined = definition(name.text);
    if (defined == nullptr) return variable({Variable::Kind::parameter, lagrangian_element(name)});
    const auto [entry, is_new] = defined_.try_emplace(name.text);
    if (is_new)
      entry->second =
          in_context(defined->where, "definition '" + name.text + "'", [&] { return compile(defined->expression); });
    if (!entry->second) throw ExpressionError("'" + name.text + "' is defined by itself");
    return *entry->second;
  }

  const CompiledModel& model_;
  Scheme& scheme_;
  std::map<std::string, std::optional<Program::Node>> defined_;
};

Scheme::Scheme(const CompiledModel& model, const SchemeSpec& spec) : name_(spec.name) {
  Compiler compiler(model, *this);
  for (const auto& counterterm : spec.counterterms) {
    in_context(spec.where, "scheme '" + spec.name + "', counter-term of " + counterterm.first, [&] {
      Expression target = unroll(parse_expression(counterterm.first),
                                 [&](const std::string& name) { return model.parameters.shape_of(name); });
      while (target.operands.size() == 1 && (target.kind == Kind::sum || target.kind == Kind::product))
        target = Expression(target.operands[0]);
      if (target.kind != Kind::name || model.parameters.find(target.text) == nullptr)
        throw ExpressionError("this is not a parameter");
      elements_.push_back(compiler.lagrangian_element(target));
      nodes_.push_back(compiler.compile(counterterm.second));
    });
  }
}

std::optional<Scheme> find_scheme(const CompiledModel& model, const std::string& name) {
  const std::string minimal = model.fields.supersymmetric() ? "DRbar" : "MSbar";
  const NamedSpec wanted = name.empty() ? model.default_scheme : NamedSpec{name, {}};
  if (wanted.name.empty() || wanted.name == minimal) return std::nullopt;
  std::vector<std::string> names{minimal};
  for (const SchemeSpec& spec : model.schemes) {
    if (spec.name == wanted.name) return Scheme(model, spec);
    names.push_back(spec.name);
  }
  throw InputError(wanted.where,
                   fmt::format("the model has no scheme '{}', only {}", wanted.name, fmt::join(names, ", ")));
}

}  // namespace decayscan
