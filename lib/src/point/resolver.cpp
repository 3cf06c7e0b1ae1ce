#include "point/resolver.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace decayscan {
namespace {

using Operation = Program::Operation;

constexpr std::size_t kMaxDepth = 50;
constexpr int kMaxAttempts = 100'000;

struct Operand {
  const Expression* name;
  /// Whether it only describes the QCD in which something else runs.
  bool incidental;
};

void collect_operands(const Expression& e, bool incidental, std::vector<Operand>& found) {
  const bool is_constant = e.text == "I" || e.text == "pi" || e.text == "Q";
  if (e.kind == Expression::Kind::name && !is_constant) found.push_back({&e, incidental});
  const bool is_qcd = e.kind == Expression::Kind::call && (e.text == "alpha_s" || e.text == "qcd_mass");
  for (const Expression& operand : e.operands) {
    collect_operands(operand, incidental || (is_qcd && &operand != &e.operands.front()), found);
  }
}

struct Gaps {
  /// The elements that cannot be had.
  std::vector<int> open;
  /// One that the user could give, followed by those that could stand in for it.
  std::vector<int> cause;
};

using GapFinder = std::function<Gaps(const Input&, const std::vector<int>&)>;

/// Addresses that complete the input, of which none can be spared.
std::vector<std::string> remedy(const Parameters& parameters, Input input, const Gaps& all, const GapFinder& gaps_of) {
  constexpr std::size_t kMaxAddresses = 60;
  // Of two that will do, the more usual has the shorter address, or is in a block that the input has.
  const auto oddness = [&](const std::string& address) {
    const auto next = input.entries.lower_bound(block_of(address) + ".");
    return std::pair(address.size(), next == input.entries.end() || block_of(next->first) != block_of(address));
  };
  std::vector<std::string> addresses;
  for (Gaps gaps = all; !gaps.open.empty(); gaps = gaps_of(input, gaps.open)) {
    std::vector<std::string> choices;
    for (const int element : gaps.cause) {
      const std::string& address = parameters.elements()[element].address;
      if (choices.size() < 2 && !address.empty() && !input.entries.contains(address)) choices.push_back(address);
    }
    if (choices.empty() || addresses.size() == kMaxAddresses) return addresses;
    input.entries.try_emplace(addresses.emplace_back(std::ranges::min(choices, {}, oddness)));
  }
  std::erase_if(addresses, [&](const std::string& address) {
    input.entries.erase(address);
    return gaps_of(input, all.open).open.empty() || !input.entries.try_emplace(address).second;
  });
  return addresses;
}

std::string describe_gaps(const Parameters& parameters, const Input& input, const Gaps& gaps,
                          const GapFinder& gaps_of) {
  std::vector<std::string> others = remedy(parameters, input, gaps, gaps_of);
  const auto describe = [&](int e) {
    const Element& wanted = parameters.elements()[e];
    std::erase(others, wanted.address);
    const std::string& description = parameters.all()[wanted.parameter].spec.description;
    const std::string named = wanted.address.empty() ? wanted.name : wanted.address + " = " + wanted.name;
    return description.empty() ? named : named + " (" + description + ")";
  };
  std::string text = "missing parameter " + describe(gaps.cause[0]);
  if (gaps.cause.size() > 1 && gaps.cause[1] != gaps.cause[0]) text += ", or else " + describe(gaps.cause[1]);
  std::ranges::sort(others);
  return others.empty() ? text : fmt::format("{}; also missing: {}", text, fmt::join(others, ", "));
}

/// Whether the entry that was read holds the very number of another from which it can be derived, as when a program
/// writes A-terms into the block of the T-terms too.
bool is_copy(const Input& input, const Derivation& read, const Derivation& derived) {
  if (read.entries.empty() || derived.entries.contains(*read.entries.begin())) return false;
  const std::optional<double>& value = input.entries.at(*read.entries.begin()).value;
  return value.value_or(0) != 0 && std::ranges::any_of(derived.entries, [&](const std::string& address) {
           return input.entries.at(address).value == value;
         });
}

}  // namespace

void Derivation::include(const Derivation& other) {
  settings.insert(other.settings.begin(), other.settings.end());
  entries.insert(other.entries.begin(), other.entries.end());
  fallbacks.insert(other.fallbacks.begin(), other.fallbacks.end());
  measured.insert(other.measured.begin(), other.measured.end());
  guessed = guessed || other.guessed;
}

Resolver::Resolver(const Parameters& parameters, const Input& input, SettingNumbers settings, Program& program,
                   int measured_level, std::optional<Program::Node> scale)
    : parameters_(parameters),
      input_(input),
      settings_(std::move(settings)),
      program_(program),
      measured_level_(measured_level),
      scale_(scale ? *scale : program.apply(Operation::divide, program.constant(0), program.constant(0))) {}

Resolver::Found Resolver::find(int element) {
  missing_.clear();
  attempts_ = 0;
  return resolve(element, false);
}

std::vector<Derivation> Resolver::require(const std::vector<int>& elements) {
  std::vector<Derivation> derivations;
  std::vector<int> open;
  for (const int element : elements) {
    if (Found found = find(element)) {
      derivations.push_back(std::move(*found));
    } else {
      open.push_back(element);
    }
  }
  if (open.empty()) return derivations;

  const auto gaps_of = [&](const Input& input, const std::vector<int>& among) {
    Resolver resolver(parameters_, input, settings_, program_, measured_level_, scale_);
    Gaps gaps;
    for (const int element : among) {
      if (resolver.find(element)) continue;
      gaps.open.push_back(element);
      // An element that is missing for want of another has the longer list, so the shortest names the cause.
      const std::vector<int>& missing = resolver.missing_;
      if (!missing.empty() && (gaps.cause.empty() || missing.size() < gaps.cause.size())) gaps.cause = missing;
    }
    if (gaps.cause.empty() && !gaps.open.empty()) gaps.cause = {gaps.open.front()};
    return gaps;
  };
  throw InputError({input_.source, 0}, describe_gaps(parameters_, input_, gaps_of(input_, open), gaps_of));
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
  if (e.sign == 0) return Derivation{program_.constant(0)};
  if (e.fixed_by_tadpoles) return std::nullopt;
  const std::size_t missed_before = missing_.size();
  if (!directly && (!e.address.empty() || parameters_.all()[e.parameter].from.empty())) missing_.push_back(element);
  Found found = choose(e.source, directly);
  if (!found) return found;
  missing_.resize(missed_before);
  Found imaginary = given({e.source, true}, Origin::settings);
  if (!imaginary && !found->measured.contains(e.source)) imaginary = given({e.source, true}, Origin::input);
  if (imaginary && e.complex) {
    found->node = program_.apply(Operation::add, program_.apply(Operation::re, found->node), imaginary->node);
    found->include(*imaginary);
  }
  found->node = mirrored(e, e.complex ? found->node : program_.apply(Operation::as_real, found->node));
  return found;
}

Resolver::Found Resolver::choose(int element, bool directly) {
  if (Found set = given({element, false}, Origin::settings)) return set;
  const Element& e = parameters_.elements()[element];
  const Parameter& parameter = parameters_.all()[e.parameter];
  const auto fits = [&](const Rule& rule) { return rule.match(e).has_value(); };
  if (measured_level_ >= parameter.spec.measured_level && std::ranges::any_of(parameter.measured, fits)) {
    // The input's value is no substitute for a measured one that cannot be had.
    Found measured = std::ranges::count(open_, element) == 0 ? first_rule(parameter.measured, element) : Found();
    if (!measured) return measured;
    measured->measured.insert(element);
    measured->guessed = false;
    return measured;
  }
  Found read = given({element, false}, Origin::input);
  if (directly) return read;

  if (Found derived = first_rule(parameter.from, element)) {
    if (!read || (derived->overrides() > 0 && !derived->guessed) || is_copy(input_, *read, *derived)) return derived;
  }
  if (read) return read;
  // Fallbacks are approximations that differ, so a setting must not change which one is taken.
  for (const Rule& rule : parameter.fallback) {
    Found guessed = fits(rule) ? first_rule({rule}, element) : Found();
    if (!guessed) continue;
    guessed->fallbacks.insert(element);
    guessed->guessed = true;
    return guessed;
  }
  const bool off_diagonal = e.index.size() == 2 && e.index[0] != e.index[1];
  if (!off_diagonal && !parameter.spec.default_value) return std::nullopt;
  return Derivation{program_.constant(off_diagonal ? 0 : *parameter.spec.default_value)};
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
    return Derivation{program_.variable(setting->second), {setting->second}};
  }
  const Element& e = parameters_.elements()[element];
  const std::string address = (imaginary ? "IM" : "") + e.address;
  const auto entry = input_.entries.find(address);
  if (e.address.empty() || entry == input_.entries.end()) return std::nullopt;
  // Whether the entry is a number matters only if it is used in the end.
  return Derivation{program_.constant(entry->second.value.value_or(0)), {}, {address}};
}

/// The rule that uses the most settings and measured values, and among those the first.
Resolver::Found Resolver::first_rule(const std::vector<Rule>& rules, int element) {
  Found best;
  if (open_.size() >= kMaxDepth) return best;
  open_.push_back(element);
  for (const Rule& rule : rules) {
    Found found = apply(rule, element);
    if (found && (!best || found->overrides() > best->overrides())) best = std::move(found);
  }
  open_.pop_back();
  return best;
}

Resolver::Found Resolver::apply(const Rule& rule, int element, const std::function<bool(int)>& allowed) {
  const Element& e = parameters_.elements()[element];
  const std::optional<Expression> value = parameters_.instance(rule, e);
  if (!value) return std::nullopt;
  if (++attempts_ > kMaxAttempts) {
    throw InputError(parameters_.all()[e.parameter].spec.where, "the rules for " + e.name + " branch too often");
  }
  std::vector<Operand> operands;
  collect_operands(*value, false, operands);
  const auto source = [&](const Operand& o) { return parameters_.elements()[parameters_.element(*o.name)].source; };
  if (allowed && !std::ranges::all_of(operands, allowed, source)) return std::nullopt;
  // A rule that leads back to an open element is the inverse of another. It may use only what is given.
  const auto is_open = [&](int s) { return std::ranges::count(open_, s) > 0; };
  const bool directly = std::ranges::any_of(operands, is_open, source);

  Derivation result;
  std::map<int, Derivation> known;
  for (const auto& [name, incidental] : operands) {
    const int operand = parameters_.element(*name);
    const bool must_be_given = rule.given.contains(name->text);
    if (!known.contains(operand)) {
      const Found found = resolve(operand, directly || must_be_given);
      if (!found && must_be_given) missing_.push_back(operand);
      if (!found) return std::nullopt;
      known[operand] = *found;
    }
    Derivation part = known[operand];
    // Setting the top mass has not taken effect if all it moves is a threshold in the running of the light quarks.
    if (incidental && !must_be_given) part.settings.clear();
    result.include(part);
  }
  result.node = program_.compile(*value, [&](const Expression& name) {
    return name.text == "Q" ? scale_ : known.at(parameters_.element(name)).node;
  });
  return result;
}

}  // namespace decayscan
