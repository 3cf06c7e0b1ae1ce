#include "decayscan/io/scan/card.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "card_selection.hpp"
#include "card_syntax.hpp"
#include "decayscan/formula.hpp"
#include "decayscan/io/scan/rows.hpp"
#include "decayscan/scan/evaluator.hpp"

namespace decayscan::scan {
namespace {

/// The names that a card may give to a parameter: the model's keys, and the variables of its own formulas.
class Names {
 public:
  Names(const Model& model, const std::vector<Parameter>& parameters) : model_(model) {
    for (const Parameter& p : parameters) {
      if (p.kind != Parameter::Kind::formula) continue;
      const Formula formula(p.formula, p.where);
      variables_.insert(formula.variables().begin(), formula.variables().end());
    }
    candidates_.assign(variables_.begin(), variables_.end());
    candidates_.emplace_back("Q");
    for (const ParameterInfo& p : model.parameters()) add_elements(p.name, p.slha, p.shape);
    std::ranges::move(option_keys(), std::back_inserter(candidates_));
  }

  [[nodiscard]] bool has(const std::string& name) const { return variables_.contains(name) || model_.has_key(name); }

  /// The names that a table's header may mean, in whatever letter case.
  [[nodiscard]] std::set<std::string> meanings(const std::string& header) const {
    if (std::ranges::count(candidates_, header) > 0) return {header};
    const std::string capitals = upper_case(header);
    std::set<std::string> matches;
    for (const std::string& name : candidates_) {
      if (upper_case(name) == capitals) matches.insert(name);
    }
    if (matches.empty() && model_.has_key(capitals)) return {capitals};
    // The name Yu.3.3 and its address YU.3.3 mean the same, but a formula knows only its own spelling.
    if (const auto same = name_at_.find(capitals); same != name_at_.end() && matches.size() > 1) {
      if (matches.contains(same->second)) matches.erase(variables_.contains(same->second) ? capitals : same->second);
    }
    return matches;
  }

  [[noreturn]] void refuse(const std::string& what, const std::string& name, const Location& where,
                           const std::string& remedy = "") const {
    throw InputError(where, fmt::format("unknown {} {}: the model has no such parameter and no formula uses it{}{}",
                                        what, quote(name), remedy, suggestion(name, candidates_)));
  }

 private:
  void add_elements(const std::string& name, const std::string& address, std::span<const int> shape) {
    if (shape.empty()) {
      candidates_.push_back(name);
      if (address.empty()) return;
      candidates_.push_back(address);
      name_at_[address] = name;
      return;
    }
    for (int i = 1; i <= shape.front(); ++i) {
      const std::string index = fmt::format(".{}", i);
      add_elements(name + index, address.empty() ? "" : address + index, shape.subspan(1));
    }
  }

  const Model& model_;
  std::set<std::string> variables_;
  std::vector<std::string> candidates_;
  /// By SLHA address.
  std::map<std::string, std::string> name_at_;
};

void add_table_columns(const Names& names, Card& card) {
  const auto is_known = [&](const std::string& header) { return !names.meanings(header).empty(); };
  const TableHeader header = read_table_header(card.rows, is_known);
  card.rows.columns = header.columns;
  std::vector<Parameter> columns(header.columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::set<std::string> meanings = names.meanings(header.columns[i]);
    if (meanings.empty()) {
      names.refuse("column", header.columns[i], header.where, " ([scan] columns can leave it out)");
    }
    if (meanings.size() > 1) {
      throw InputError(header.where, fmt::format("the column {} may mean '{}'; write it in the letter case of one",
                                                 quote(header.columns[i]), fmt::join(meanings, "' or '")));
    }
    columns[i].name = *meanings.begin();
    columns[i].where = header.where;
    columns[i].kind = Parameter::Kind::column;
  }
  card.sampling.parameters.insert(card.sampling.parameters.begin(), columns.begin(), columns.end());
}

void check_parameters(const Names& names, const std::vector<Parameter>& parameters) {
  std::set<std::string> seen;
  for (const Parameter& p : parameters) {
    if (!names.has(p.name)) names.refuse("key", p.name, p.where);
    if (!seen.insert(p.name).second) throw InputError(p.where, quote(p.name) + " is set twice");
  }
}

/// Of what the card means, so that a new comment or a moved folder does not stand in the way of a resume.
Fingerprint fingerprint_of(const Card& card) {
  const Definition& definition = card.definition;
  Packer meaning;
  meaning(card.sampling.method, card.sampling.seed, definition.points, definition.parents, definition.channels,
          definition.scheme);
  for (const OtherKey& key : definition.other_channels) meaning(key);
  for (const Parameter& p : card.sampling.parameters)
    meaning(p.name, p.kind, p.values, p.steps, p.logarithmic, p.formula);
  Digest model;
  for (const ModelText& text : definition.model) model.add(text.text);
  return {{"program version", DECAYSCAN_VERSION},
          {"model", model.hex()},
          {"card", Digest().add(meaning.bytes).hex()},
          {"base file", Digest().add(definition.base.text).hex()},
          {"precision", std::string(to_string(definition.precision))},
          {"tolerance", fmt::format("{}", definition.tolerance)}};
}

/// Puts the card's line before a complaint about a file that it names.
template <class Function>
auto named_in_card(const Word& word, const Function& function) {
  try {
    return function();
  } catch (const InputError& error) {
    throw InputError(word.where, error.what());
  }
}

}  // namespace

Card read_card(const std::string& path, const Overrides& overrides) {
  Card card;
  Definition& definition = card.definition;
  definition.card = read_text_file(path);
  const CardSyntax syntax = parse_card(definition.card);
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  card.sampling = syntax.sampling;
  card.rows = syntax.rows;
  card.rows.folder = folder;

  definition.model =
      named_in_card(syntax.model, [&] { return read_model_texts(syntax.model.text, folder.empty() ? "." : folder); });
  const Model model = parse_model(definition.model);
  definition.model_name = model.name();
  definition.method = method_names[static_cast<int>(card.sampling.method)];
  definition.points = syntax.points;
  definition.scheme = syntax.scheme;
  if (!definition.has_files()) {
    definition.base = named_in_card(syntax.base, [&] { return read_text_file(folder / syntax.base.text); });
  }
  definition.precision = overrides.precision.value_or(syntax.options.precision.value_or(definition.precision));
  definition.tolerance = overrides.tolerance.value_or(syntax.options.tolerance.value_or(definition.tolerance));

  const Names names(model, card.sampling.parameters);
  if (card.sampling.method == Method::table) {
    card.rows.table = folder / card.rows.table;
    add_table_columns(names, card);
  }
  std::ignore = Sampler(card.sampling);
  check_parameters(names, card.sampling.parameters);
  std::vector<Location> places;
  for (const Parameter& p : card.sampling.parameters) {
    definition.parameters.push_back(p.name);
    places.push_back(p.where);
  }
  const Evaluator evaluator(definition, model, places);
  definition.notes = evaluator.notes();
  definition.particles = evaluator.particles();
  definition.options = constant_options(definition, model, card.sampling);
  select_channels(syntax, definition);
  // The engine knows which parents it can compute.
  if (!definition.parents.empty()) std::ignore = Evaluator(definition, model, places);
  definition.fingerprint = fingerprint_of(card);
  return card;
}

}  // namespace decayscan::scan
