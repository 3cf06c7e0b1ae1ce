#include "point/resolver.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace decayscan {
namespace {

using Operation = Program::Operation;

constexpr std::size_t kMaxDepth = 50;

void collect_names(const Expression& e, std::vector<const Expression*>& names) {
  if (e.kind == Expression::Kind::name && e.text != "I" && e.text != "pi") names.push_back(&e);
  for (const Expression& operand : e.operands) collect_names(operand, names);
}

}  // namespace

void Derivation::include(const Derivation& other) {
  settings.insert(other.settings.begin(), other.settings.end());
  entries.insert(other.entries.begin(), other.entries.end());
  fallbacks.insert(other.fallbacks.begin(), other.fallbacks.end());
}

Derivation Resolver::require(int element) {
  missing_.reset();
  if (Found found = resolve(element, false)) return *found;
  const auto describe = [&](int e) {
    const Element& wanted = parameters_.elements()[e];
    const std::string& description = parameters_.all()[wanted.parameter].spec.description;
    const std::string named = wanted.address.empty() ? wanted.name : wanted.address + " = " + wanted.name;
    return description.empty() ? named : named + " (" + description + ")";
  };
  std::string cause = "missing parameter " + describe(element);
  if (missing_ && *missing_ != element) cause += ", or else " + describe(*missing_);
  throw InputError({input_.source, 0}, cause);
}

Resolver::Found Resolver::implied(int element, const std::vector<int>& among) {
  for (const Rule& rule : parameters_.all()[parameters_.elements()[element].parameter].from) {
    if (Found found = apply(rule, element, [&](int e) { return std::ranges::binary_search(among, e); })) return found;
  }
  return std::nullopt;
}

Program::Node Resolver::mirrored(const Element& element, Program::Node node) {
  if (element.conjugated) node = program_.apply(Operation::conj, node);
  return element.sign < 0 ? program_.apply(Operation::negate, node) : node;
}

Resolver::Found Resolver::resolve(int element, bool directly) {
  const Element& e = parameters_.elements()[element];
  if (e.sign == 0) return Derivation{program_.constant(0), {}, {}, {}};
  if (e.fixed_by_tadpoles) return std::nullopt;
  Found found = choose(e.source, directly);
  if (!found) {
    if (!missing_ && !directly && !e.address.empty()) missing_ = element;
    return found;
  }
  Found imaginary = given({e.source, true}, Origin::settings);
  if (!imaginary) imaginary = given({e.source, true}, Origin::input);
  if (imaginary && e.complex) {
    found->node = program_.apply(Operation::add, program_.apply(Operation::re, found->node), imaginary->node);
    found->include(*imaginary);
  }
  found->node = mirrored(e, e.complex ? found->node : program_.apply(Operation::as_real, found->node));
  return found;
}

Resolver::Found Resolver::choose(int element, bool directly) {
  if (Found set = given({element, false}, Origin::settings)) return set;
  Found read = given({element, false}, Origin::input);
  if (directly) return read;

  const Element& e = parameters_.elements()[element];
  const Parameter& parameter = parameters_.all()[e.parameter];
  if (Found derived = first_rule(parameter.from, element)) {
    if (!read || !derived->settings.empty()) return derived;
  }
  if (read) return read;
  if (Found guessed = first_rule(parameter.fallback, element)) {
    guessed->fallbacks.insert(element);
    return guessed;
  }
  const bool off_diagonal = e.index.size() == 2 && e.index[0] != e.index[1];
  if (!off_diagonal && !parameter.spec.default_value) return std::nullopt;
  return Derivation{program_.constant(off_diagonal ? 0 : *parameter.spec.default_value), {}, {}, {}};
}

/// A part of an independent element, from its own key or that of its mirror image.
Resolver::Found Resolver::given(Part part, Origin origin) {
  const Parameter& parameter = parameters_.all()[parameters_.elements()[part.element].parameter];
  for (int e = part.element; e < parameter.first_element + parameter.size; ++e) {
    if (parameters_.elements()[e].source != part.element) continue;
    if (Found found = given_as(e, part.imaginary, origin)) {
      if (part.imaginary)
        found->node = program_.apply(Operation::multiply, program_.apply(Operation::imaginary_unit), found->node);
      found->node = mirrored(parameters_.elements()[e], found->node);
      return found;
    }
  }
  return std::nullopt;
}

Resolver::Found Resolver::given_as(int element, bool imaginary, Origin origin) {
  if (origin == Origin::settings) {
    const auto setting = settings_.find({element, imaginary});
    if (setting == settings_.end()) return std::nullopt;
    return Derivation{program_.variable(setting->second), {setting->second}, {}, {}};
  }
  const Element& e = parameters_.elements()[element];
  const std::string address = (imaginary ? "IM" : "") + e.address;
  const auto entry = input_.entries.find(address);
  if (e.address.empty() || entry == input_.entries.end()) return std::nullopt;
  // Whether the entry is a number matters only if it is used in the end.
  return Derivation{program_.constant(entry->second.value.value_or(0)), {}, {address}, {}};
}

/// The rule that uses the most settings, and among those the first.
Resolver::Found Resolver::first_rule(const std::vector<Rule>& rules, int element) {
  Found best;
  if (open_.size() >= kMaxDepth) return best;
  open_.push_back(element);
  for (const Rule& rule : rules) {
    Found found = apply(rule, element);
    if (found && (!best || found->settings.size() > best->settings.size())) best = std::move(found);
  }
  open_.pop_back();
  return best;
}

Resolver::Found Resolver::apply(const Rule& rule, int element, const std::function<bool(int)>& allowed) {
  const Element& e = parameters_.elements()[element];
  const auto letters = rule.match(e);
  if (!letters) return std::nullopt;
  const Expression value = unroll(
      rule.value, [&](const std::string& name) { return parameters_.shape_of(name); }, *letters);
  std::vector<const Expression*> names;
  collect_names(value, names);
  const auto source = [&](const Expression* name) { return parameters_.elements()[parameters_.element(*name)].source; };
  if (allowed && !std::ranges::all_of(names, allowed, source)) return std::nullopt;
  // A rule that leads back to an open element is the inverse of another. It may use only what is given.
  const bool directly = std::ranges::any_of(
      names, [&](int s) { return std::ranges::count(open_, s) > 0; }, source);

  Derivation result;
  std::map<int, Program::Node> nodes;
  for (const Expression* name : names) {
    const int operand = parameters_.element(*name);
    if (nodes.contains(operand)) continue;
    const Found found = resolve(operand, directly);
    if (!found) return std::nullopt;
    nodes[operand] = found->node;
    result.include(*found);
  }
  const ParameterSpec& spec = parameters_.all()[e.parameter].spec;
  result.node = in_context(spec.where, "parameter '" + spec.name + "'", [&] {
    return program_.compile(value, [&](const Expression& name) { return nodes.at(parameters_.element(name)); });
  });
  return result;
}

}  // namespace decayscan
