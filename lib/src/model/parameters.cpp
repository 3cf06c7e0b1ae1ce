#include "model/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "point/program.hpp"

namespace decayscan {
namespace {

constexpr int kMaxLength = 30;
constexpr std::size_t kMaxRank = 4;

std::string dotted(std::string head, const std::vector<int>& index) {
  for (const int i : index) head += "." + std::to_string(i);
  return head;
}

int offset(const std::vector<int>& shape, const std::vector<int>& index) {
  int result = 0;
  for (std::size_t k = 0; k < shape.size(); ++k) result = result * shape[k] + index[k] - 1;
  return result;
}

/// A block's name, then whole numbers without leading zeros, each after a dot.
bool is_address(const std::string& text) {
  const auto in_block = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  std::size_t dot = text.find('.');
  if (text.empty() || dot == 0 || !std::ranges::all_of(text.substr(0, dot), in_block)) return false;
  while (dot != std::string::npos) {
    const std::size_t start = dot + 1;
    dot = text.find('.', start);
    const std::string index = text.substr(start, dot - start);
    int value = 0;
    std::from_chars(index.data(), index.data() + index.size(), value);
    if (index != std::to_string(value)) return false;
  }
  return true;
}

/// Turns each given(name) into the plain name.
void take_given(Expression& e, std::set<std::string>& names) {
  for (Expression& operand : e.operands) take_given(operand, names);
  if (e.kind != Expression::Kind::call || e.text != "given") return;
  const Expression& name = unwrapped(e.operands[0]);
  if (e.operands.size() != 1 || name.kind != Expression::Kind::name) throw ExpressionError("'given' takes a parameter");
  names.insert(name.text);
  e = Expression(name);
}

Rule parse_rule(const std::string& text, std::size_t rank) {
  const auto equals = text.find('=');
  Rule rule{{}, parse_expression(equals == std::string::npos ? text : text.substr(equals + 1)), {}};
  take_given(rule.value, rule.given);
  if (equals == std::string::npos) {
    for (std::size_t k = 0; k < rank; ++k) rule.pattern.push_back({std::string(1, "ijkl"[k]), 0});
    return rule;
  }
  const Expression left = parse_expression("_" + text.substr(0, equals));
  rule.pattern = unwrapped(left).indices;
  if (unwrapped(left).text != "_" || rule.pattern.size() != rank) {
    throw ExpressionError(fmt::format("expected only {} indices in brackets before '='", rank));
  }
  return rule;
}

}  // namespace

void require_identifier(const NamedSpec& named) {
  const std::string& name = named.name;
  const auto belongs = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (name.empty() || std::isdigit(static_cast<unsigned char>(name[0])) != 0 || !std::ranges::all_of(name, belongs)) {
    throw InputError(named.where, fmt::format("'{}' is not a name: use letters, digits and '_'", name));
  }
  if (name == "I" || name == "pi" || name == "eps" || name == "delta") {
    throw InputError(named.where, fmt::format("the name '{}' is reserved", name));
  }
}

std::optional<std::map<std::string, int>> Rule::match(const Element& element) const {
  std::map<std::string, int> values;
  for (std::size_t k = 0; k < pattern.size(); ++k) {
    const Index& p = pattern[k];
    const int wanted = p.letter.empty() ? p.value : values.try_emplace(p.letter, element.index[k]).first->second;
    if (wanted != element.index[k]) return std::nullopt;
  }
  return values;
}

Parameters::Parameters(const ModelSpec& spec) {
  for (const ParameterSpec& parameter : spec.parameters) add(parameter);
  for (Parameter& parameter : parameters_) {
    in_context(parameter.spec.where, "parameter '" + parameter.spec.name + "'", [&] { parse_rules(parameter); });
  }
  for (const NamedSpec& solved : spec.tadpoles) {
    const Parameter* parameter = find(solved.name);
    if (parameter == nullptr) {
      throw InputError(solved.where,
                       "tadpoles: unknown parameter '" + solved.name + "'" + suggestion(solved.name, names()));
    }
    for (int k = 0; k < parameter->size; ++k) elements_[parameter->first_element + k].fixed_by_tadpoles = true;
  }
}

void Parameters::add(const ParameterSpec& spec) {
  require_identifier(spec);
  const auto fail = [&](const std::string& cause) {
    throw InputError(spec.where, "parameter '" + spec.name + "': " + cause);
  };
  if (spec.name == "Q") fail("Q is the renormalisation scale");
  if (spec.shape.size() > kMaxRank || std::ranges::any_of(spec.shape, [](int n) { return n < 1 || n > kMaxLength; })) {
    fail(fmt::format("a shape is up to {} lengths from 1 to {}", kMaxRank, kMaxLength));
  }
  for (const std::string& address : spec.slha) {
    if (!is_address(address)) fail("'" + address + "' is not an SLHA address such as HMIX.3 or TU");
  }
  if (spec.measured_level != 1 && spec.measured_level != 2) fail("measured_level is 1 or 2");
  if (spec.symmetry.empty() && !spec.symmetry_indices.empty()) fail("symmetry_indices needs a symmetry");
  Parameter parameter{spec, static_cast<int>(elements_.size()), 1, {}, {}, {}};
  for (const int length : spec.shape) parameter.size *= length;
  if (spec.slha.size() > 1 && static_cast<int>(spec.slha.size()) != parameter.size) {
    fail(fmt::format("slha needs one block or {} addresses", parameter.size));
  }
  for_each_index(spec.shape, [&](std::vector<int> index) {
    for (int& i : index) ++i;
    Element element{static_cast<int>(parameters_.size()), index, dotted(spec.name, index), "", spec.complex};
    element.source = static_cast<int>(elements_.size());
    if (spec.slha.size() == 1) element.address = upper_case(dotted(spec.slha[0], index));
    if (spec.slha.size() > 1) element.address = upper_case(spec.slha[offset(spec.shape, index)]);
    elements_.push_back(std::move(element));
  });
  if (!spec.symmetry.empty()) apply_symmetry(parameter);
  add_keys(parameter);
  if (!by_name_.emplace(spec.name, parameters_.size()).second) fail("defined twice");
  parameters_.push_back(std::move(parameter));
}

void Parameters::apply_symmetry(const Parameter& parameter) {
  const ParameterSpec& spec = parameter.spec;
  const int rank = static_cast<int>(spec.shape.size());
  const bool antisymmetric = spec.symmetry == "antisymmetric";
  const bool hermitian = spec.symmetry == "hermitian";
  if (!antisymmetric && !hermitian && spec.symmetry != "symmetric") {
    throw InputError(spec.where, "symmetry must be 'symmetric', 'antisymmetric' or 'hermitian'");
  }
  const std::vector<int> pair = spec.symmetry_indices.empty() ? std::vector{rank - 1, rank} : spec.symmetry_indices;
  if (pair.size() != 2 || pair[0] < 1 || pair[1] <= pair[0] || pair[1] > rank ||
      spec.shape[pair[0] - 1] != spec.shape[pair[1] - 1]) {
    throw InputError(spec.where, "a symmetry needs two indices of equal length, in ascending order");
  }
  for (int k = 0; k < parameter.size; ++k) {
    Element& element = elements_[parameter.first_element + k];
    std::vector<int> mirror = element.index;
    std::swap(mirror[pair[0] - 1], mirror[pair[1] - 1]);
    if (mirror == element.index) {
      element.sign = antisymmetric ? 0 : 1;
      element.complex = element.complex && !hermitian;
    } else if (mirror < element.index) {
      element.source = parameter.first_element + offset(spec.shape, mirror);
      element.sign = antisymmetric ? -1 : 1;
      element.conjugated = hermitian;
    }
  }
}

void Parameters::add_keys(const Parameter& parameter) {
  for (int e = parameter.first_element; e < parameter.first_element + parameter.size; ++e) {
    const Element& element = elements_[e];
    names_[element.name] = {e, false};
    if (element.complex) names_[element.name + ".im"] = {e, true};
    if (element.address.empty()) continue;
    if (const auto [owner, is_new] = addresses_.emplace(element.address, Part{e, false}); !is_new) {
      throw InputError(parameter.spec.where,
                       fmt::format("{} and {} both have the address {}", elements_[owner->second.element].name,
                                   element.name, element.address));
    }
    if (element.complex) addresses_["IM" + element.address] = {e, true};
  }
}

void Parameters::parse_rules(Parameter& parameter) const {
  const auto parse = [&](const std::string& text) {
    Rule rule = parse_rule(text, parameter.spec.shape.size());
    // Only a program knows the functions, so compile one to find mistakes before an input needs the rule.
    Program trial;
    trial.compile(rule.value, [&](const Expression&) { return trial.constant(0); });
    bool used = false;
    for (int k = 0; k < parameter.size; ++k) used = instance(rule, elements_[parameter.first_element + k]) || used;
    if (!used) throw ExpressionError("no element fits '" + text + "'");
    return rule;
  };
  for (const std::string& text : parameter.spec.from) parameter.from.push_back(parse(text));
  for (const std::string& text : parameter.spec.fallback) parameter.fallback.push_back(parse(text));
  for (const std::string& text : parameter.spec.measured) parameter.measured.push_back(parse(text));
}

std::optional<Expression> Parameters::instance(const Rule& rule, const Element& element) const {
  const auto letters = rule.match(element);
  if (!letters) return std::nullopt;
  const auto shape = [&](const std::string& name) { return name == "Q" ? std::vector<int>() : shape_of(name); };
  return unroll(rule.value, shape, *letters);
}

const Parameter* Parameters::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : &parameters_[found->second];
}

std::vector<std::string> Parameters::names() const {
  std::vector<std::string> result;
  result.reserve(by_name_.size());
  for (const auto& [name, number] : by_name_) result.push_back(name);
  return result;
}

int Parameters::element(const Expression& name) const {
  const Parameter& parameter = parameters_[by_name_.at(name.text)];
  std::vector<int> index;
  index.reserve(name.indices.size());
  for (const Index& i : name.indices) index.push_back(i.value);
  return parameter.first_element + offset(parameter.spec.shape, index);
}

Polynomial Parameters::value(int element) const {
  const Element& e = elements_[element];
  return Radical(e.sign) * Polynomial::of(parameter_symbol(e.source, e.conjugated && e.complex));
}

Symbol Parameters::conjugate(Symbol symbol) const {
  return elements_[element_of(symbol)].complex ? symbol ^ 1U : symbol;
}

std::vector<int> Parameters::shape_of(const std::string& name) const {
  if (name == "I" || name == "pi") return {};
  const Parameter* parameter = find(name);
  if (parameter == nullptr) throw ExpressionError("unknown name '" + name + "'" + suggestion(name, names()));
  return parameter->spec.shape;
}

std::optional<Part> Parameters::find_key(const std::string& key) const {
  if (const auto found = names_.find(key); found != names_.end()) return found->second;
  if (const auto found = addresses_.find(upper_case(key)); found != addresses_.end()) return found->second;
  return std::nullopt;
}

std::vector<std::string> Parameters::keys() const {
  std::vector<std::string> result;
  for (const auto& [key, part] : names_) result.push_back(key);
  for (const auto& [key, part] : addresses_) result.push_back(key);
  return result;
}

}  // namespace decayscan
