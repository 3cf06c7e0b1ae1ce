#include "decayscan/io/model_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "decayscan/io/text.hpp"
#include "model_file_spec.hpp"

namespace decayscan {
namespace {

/// "[not] ADDRESS [= NUMBER]". The address may be a whole block, and without a number any but zero will do.
struct Condition {
  std::string address;
  std::optional<double> value;
  bool negated = false;

  /// The addresses of the entries that are as it says, apart from its negation.
  [[nodiscard]] std::vector<std::string> witnesses(const Input& input) const {
    std::vector<std::string> found;
    for (auto e = input.entries.lower_bound(address); e != input.entries.end() && e->first.starts_with(address); ++e) {
      const bool belongs = e->first.size() == address.size() || e->first[address.size()] == '.';
      if (belongs && (value ? e->second.value == value : e->second.value.value_or(0) != 0)) found.push_back(e->first);
    }
    return found;
  }
};

/// Conditions joined by "and".
struct Sign {
  std::string text;
  std::vector<Condition> conditions;

  [[nodiscard]] bool holds(const Input& input) const {
    return std::ranges::all_of(conditions, [&](const Condition& c) { return c.witnesses(input).empty() == c.negated; });
  }
};

Sign parse_sign(const NamedSpec& spec) {
  Sign sign{spec.name, {}};
  const auto parts = words(spec.name);
  std::size_t next = 0;
  const auto take = [&] {
    if (next == parts.size()) throw InputError(spec.where, "the sign " + quote(spec.name) + " ends too early");
    return parts[next++];
  };
  const auto accept = [&](std::string_view word) { return next < parts.size() && parts[next] == word && ++next > 0; };
  bool sound = true;
  do {
    Condition& condition = sign.conditions.emplace_back();
    condition.negated = accept("not");
    condition.address = upper_case(take());
    if (!accept("=")) continue;
    condition.value = parse_real(take());
    sound = sound && condition.value;
  } while (accept("and"));
  if (!sound || next < parts.size()) throw InputError(spec.where, "cannot read the sign " + quote(spec.name));
  return sign;
}

struct Candidate {
  std::string name;
  /// The models that it extends.
  std::set<std::string> bases;
  std::vector<Sign> signs;
};

const std::vector<Candidate>& builtin_candidates() {
  static const std::vector<Candidate> candidates = [] {
    std::vector<Candidate> all;
    std::map<std::string, std::string> extends;
    for (const std::string& name : builtin_models()) {
      const ModelText text = builtin_model_text(name);
      Candidate& candidate = all.emplace_back(Candidate{name, {}, {}});
      extends[name] = extended_model(text).name;
      for (const NamedSpec& sign : model_signs(text)) candidate.signs.push_back(parse_sign(sign));
    }
    for (Candidate& candidate : all) {
      for (std::string base = extends[candidate.name]; !base.empty(); base = extends[base])
        candidate.bases.insert(base);
    }
    return all;
  }();
  return candidates;
}

/// The models that the input points to, each with the signs that hold. A model yields to one that extends it and is
/// known by another sign.
std::vector<Candidate> fitting_models(const Input& input) {
  std::vector<Candidate> fitting = builtin_candidates();
  for (Candidate& c : fitting) std::erase_if(c.signs, [&](const Sign& sign) { return !sign.holds(input); });
  std::erase_if(fitting, [](const Candidate& c) { return c.signs.empty(); });
  std::vector<Candidate> best;
  for (const Candidate& base : fitting) {
    const auto is_new = [&](const Sign& sign) { return std::ranges::count(base.signs, sign.text, &Sign::text) == 0; };
    const auto refines = [&](const Candidate& c) {
      return c.bases.contains(base.name) && std::ranges::any_of(c.signs, is_new);
    };
    if (std::ranges::none_of(fitting, refines)) best.push_back(base);
  }
  return best;
}

/// The entries by which the input points to a model. MODSEL only names things, and a model can restrict it itself.
std::vector<std::string> evidence(const Input& input, const Candidate& candidate) {
  std::vector<std::string> addresses;
  for (const Sign& sign : candidate.signs) {
    for (const Condition& c : sign.conditions) std::ranges::copy(c.witnesses(input), std::back_inserter(addresses));
  }
  std::erase_if(addresses, [](const std::string& address) { return address.starts_with("MODSEL."); });
  return addresses;
}

}  // namespace

ModelChoice choose_model(const Input& input) {
  const std::vector<Candidate> fitting = fitting_models(input);
  if (fitting.empty()) {
    throw InputError({input.source}, "neither MODSEL nor another block tells the model, so --model is required");
  }
  if (fitting.size() == 1) return {fitting[0].name, fitting[0].signs[0].text};
  std::vector<std::string> names;
  names.reserve(fitting.size());
  for (const Candidate& c : fitting) names.push_back(fmt::format("{} ({})", c.name, c.signs[0].text));
  throw InputError({input.source}, fmt::format("the input points to several models, so --model is required: {}",
                                               fmt::join(names, ", ")));
}

void require_fitting_model(const Input& input, const Model& model) {
  for (const Candidate& candidate : fitting_models(input)) {
    // Any model may replace the entries of one that extends nothing.
    if (candidate.bases.empty() || candidate.name == model.name()) continue;
    const std::vector<std::string> addresses = evidence(input, candidate);
    const auto is_read = [&](const std::string& address) { return model.has_key(address); };
    if (addresses.empty() || std::ranges::any_of(addresses, is_read)) continue;
    throw InputError(input.entries.at(addresses[0]).where,
                     fmt::format("the model {} has no place for {}; this input is for the model {}",
                                 quote(model.name()), addresses[0], candidate.name));
  }
}

}  // namespace decayscan
