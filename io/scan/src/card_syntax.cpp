#include "card_syntax.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "decayscan/calculator.hpp"
#include "decayscan/io/options.hpp"

namespace decayscan::scan {
namespace {

constexpr std::size_t max_card_bytes = 1 << 20;

/// A value of the card, which knows its name and line for messages.
class Value {
 public:
  Value(const toml::node& node, std::string name, const std::string& file)
      : node_(&node), name_(std::move(name)), where_{file, static_cast<int>(node.source().begin.line)} {}

  [[nodiscard]] const toml::node& node() const { return *node_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Location& where() const { return where_; }
  [[noreturn]] void refuse(const std::string& cause) const { throw InputError(where_, quote(name_) + " " + cause); }

  [[nodiscard]] std::string text() const {
    if (!node_->is_string() || node_->as_string()->get().empty()) refuse("must be text in quotes");
    return node_->as_string()->get();
  }

  [[nodiscard]] double number() const {
    if (node_->is_integer()) return static_cast<double>(node_->as_integer()->get());
    const auto* real = node_->as_floating_point();
    if (real == nullptr || !std::isfinite(real->get())) refuse("must be a finite number");
    return real->get();
  }

  /// Also as "1e6", which TOML takes for a real number.
  [[nodiscard]] Index count() const {
    const double value = node_->is_number() ? number() : 0;
    if (value < 1 || value > max_points || value != std::floor(value)) refuse("must be a whole number from 1 to 1e10");
    return static_cast<Index>(value);
  }

  /// A single value counts as a list of one.
  [[nodiscard]] std::vector<Value> list() const {
    if (!node_->is_array()) return {*this};
    std::vector<Value> elements;
    for (const toml::node& element : *node_->as_array()) elements.emplace_back(element, name_, where_.file);
    if (elements.empty()) refuse("must not be an empty list");
    return elements;
  }

  [[nodiscard]] std::vector<Value> members() const {
    if (!node_->is_table()) refuse("must be a table");
    std::vector<Value> all;
    for (const auto& [key, member] : *node_->as_table()) all.emplace_back(member, std::string(key.str()), where_.file);
    return all;
  }

  [[nodiscard]] std::optional<Value> find(const std::string& key) const {
    const toml::node* member = node_->is_table() ? node_->as_table()->get(key) : nullptr;
    return member == nullptr ? std::nullopt : std::optional(Value(*member, key, where_.file));
  }

  [[nodiscard]] Value at(const std::string& key) const {
    const auto member = find(key);
    if (!member && name_.empty()) throw InputError({where_.file}, "the card needs " + quote(key));
    if (!member) refuse("needs " + quote(key));
    return *member;
  }

  void allow_only(const std::vector<std::string>& keys) const {
    for (const Value& member : members()) {
      if (std::ranges::count(keys, member.name_) > 0) continue;
      throw InputError(member.where_, "unknown key " + quote(member.name_) + suggestion(member.name_, keys));
    }
  }

  [[nodiscard]] Value renamed(const std::string& name) const { return {*node_, name, where_.file}; }

 private:
  const toml::node* node_;
  std::string name_;
  Location where_;
};

std::size_t choice(const Value& value, const std::vector<std::string>& names) {
  const std::string text = value.text();
  const auto found = std::ranges::find(names, upper_case(text), upper_case);
  if (found == names.end()) value.refuse(fmt::format("is one of {}, not {}", fmt::join(names, ", "), quote(text)));
  return found - names.begin();
}

std::vector<std::string> texts(const Value& value) {
  std::vector<std::string> all;
  for (const Value& element : value.list()) all.push_back(element.text());
  return all;
}

void parse_scan(const Value& scan, CardSyntax& card) {
  scan.allow_only({"method", "points", "seed", "table", "group", "columns", "files"});
  if (const auto method = scan.find("method")) {
    card.sampling.method = static_cast<Method>(choice(*method, {method_names.begin(), method_names.end()}));
  }
  const Method method = card.sampling.method;
  const bool draws = method == Method::random || method == Method::sobol;
  for (const Value& member : scan.members()) {
    const std::string& key = member.name();
    const bool applies =
        key == "points" || key == "seed" ? draws : method == (key == "files" ? Method::files : Method::table);
    if (key != "method" && !applies) {
      member.refuse(fmt::format("has no effect with method {}", method_names[static_cast<int>(method)]));
    }
  }
  if (draws) card.points = scan.at("points").count();
  if (const auto seed = scan.find("seed")) {
    if (!seed->node().is_integer()) seed->refuse("must be a whole number");
    card.sampling.seed = seed->node().as_integer()->get();
  }
  if (method == Method::table || method == Method::files) {
    const Value source = scan.at(method == Method::table ? "table" : "files");
    card.rows.where = source.where();
    if (method == Method::table) card.rows.table = source.text();
    if (method == Method::files) card.rows.files = texts(source);
  }
  if (const auto group = scan.find("group")) card.rows.group = group->text();
  if (const auto columns = scan.find("columns")) card.rows.columns = texts(*columns);
}

void parse_range(const Value& value, Method method, Parameter& parameter) {
  value.allow_only({"from", "to", "steps", "scale"});
  const double from = value.at("from").number(), to = value.at("to").number();
  parameter.kind = Parameter::Kind::range;
  parameter.values = {from, to};
  if (const auto scale = value.find("scale")) parameter.logarithmic = choice(*scale, {"linear", "log"}) == 1;
  if (parameter.logarithmic && (from == 0 || to == 0 || (from < 0) != (to < 0))) {
    value.refuse("has a logarithmic range, which cannot reach or cross zero");
  }
  if (method == Method::grid) {
    parameter.steps = value.at("steps").count();
    if (parameter.steps == 1 && from != to) value.refuse("needs at least 2 steps to have both its ends");
  } else if (const auto steps = value.find("steps")) {
    steps->refuse("has an effect only with method grid");
  }
}

Parameter parse_parameter(const Value& value, Method method) {
  Parameter parameter;
  parameter.name = value.name();
  parameter.where = value.where();
  if (value.node().is_string()) {
    parameter.kind = Parameter::Kind::formula;
    parameter.formula = value.text();
  } else if (value.node().is_table()) {
    parse_range(value, method, parameter);
  } else {
    parameter.kind = value.node().is_array() ? Parameter::Kind::list : Parameter::Kind::constant;
    for (const Value& element : value.list()) parameter.values.push_back(element.number());
  }
  if (parameter.is_sampled() && (method == Method::table || method == Method::files)) {
    value.refuse("must be a number or a formula, because the points come from a table or files");
  }
  return parameter;
}

/// TOML reads the key MSQ2.3.3 without quotes as tables within tables.
void flatten(const Value& table, const std::string& prefix, std::vector<Value>& leaves) {
  for (const Value& member : table.members()) {
    const std::vector<Value> inner = member.node().is_table() ? member.members() : std::vector<Value>();
    if (!inner.empty() &&
        std::ranges::all_of(inner, [](const Value& v) { return parse_integer(v.name()).has_value(); })) {
      flatten(member, prefix + member.name() + ".", leaves);
    } else {
      leaves.push_back(member.renamed(prefix + member.name()));
    }
  }
}

void parse_parameters(const Value& table, Sampling& sampling) {
  std::vector<Value> values;
  flatten(table, "", values);
  if (values.size() > max_parameters) table.refuse("has more than 1000 entries");
  std::ranges::sort(
      values, {}, [](const Value& value) { return std::pair(value.where().line, value.node().source().begin.column); });
  for (const Value& value : values) sampling.parameters.push_back(parse_parameter(value, sampling.method));
}

Word particle(const Value& value) {
  return {value.node().is_integer() ? std::to_string(value.node().as_integer()->get()) : value.text(), value.where()};
}

void parse_options(const Value& options, CardSyntax& card) {
  std::vector<std::string> keys = option_keys();
  for (const Value& member : options.members()) {
    if (std::ranges::count(keys, member.name()) == 0) continue;
    if (std::ranges::count(card.sampling.parameters, member.name(), &Parameter::name) > 0)
      member.refuse("is under [parameters] too");
    Parameter& constant = card.sampling.parameters.emplace_back();
    constant.name = member.name();
    constant.where = member.where();
    constant.values = {member.node().is_boolean() ? static_cast<double>(member.node().value_or(false))
                                                  : member.number()};
  }
  keys.insert(keys.end(), {"precision", "tolerance", "scheme", "parents", "channels"});
  options.allow_only(keys);
  if (const auto v = options.find("scheme")) card.scheme = v->text();
  if (const auto v = options.find("precision")) card.options.precision = parse_precision(v->text(), v->where());
  if (const auto v = options.find("tolerance")) card.options.tolerance = checked_tolerance(v->number(), v->where());
  if (const auto parents = options.find("parents")) {
    for (const Value& parent : parents->list()) card.parents.push_back(particle(parent));
  }
  if (const auto channels = options.find("channels")) {
    for (const Value& channel : channels->list()) {
      const std::vector<Value> legs = channel.list();
      if (legs.size() < 3 || legs.size() > 1 + kMostDaughters) {
        channel.refuse("must be a list of [parent, daughter, daughter], with up to five daughters");
      }
      std::ranges::transform(legs, std::back_inserter(card.channels.emplace_back()), particle);
    }
  }
}

/// The parser limits the nesting of values, but not of dotted keys, where it would run out of stack.
void refuse_deep_keys(const TextFile& file) {
  constexpr int most_dots = 1000;
  int line = 1, dots = 0;
  for (const char c : file.text) {
    dots = c == '\n' || c == ',' || c == '+' ? 0 : dots + static_cast<int>(c == '.');
    if (dots > most_dots) throw InputError({file.source, line}, "a key or value has more than 1000 dots");
    line += static_cast<int>(c == '\n');
  }
}

toml::table parse_toml(const TextFile& file) {
  if (file.text.size() > max_card_bytes) throw InputError({file.source}, "the card is larger than 1 MiB");
  refuse_deep_keys(file);
  try {
    return toml::parse(file.text);
  } catch (const toml::parse_error& error) {
    throw InputError({file.source, static_cast<int>(error.source().begin.line)}, std::string(error.description()));
  }
}

}  // namespace

CardSyntax parse_card(const TextFile& file) {
  const toml::table table = parse_toml(file);
  const Value root(table, "", file.source);
  root.allow_only({"model", "base", "scan", "parameters", "options"});
  CardSyntax card;
  card.model = {root.at("model").text(), root.at("model").where()};
  if (const auto scan = root.find("scan")) parse_scan(*scan, card);
  const Method method = card.sampling.method;
  if (method != Method::files) {
    card.base = {root.at("base").text(), root.at("base").where()};
  } else if (const auto base = root.find("base")) {
    base->refuse("has no effect with method files");
  }
  if (const auto parameters = root.find("parameters")) parse_parameters(*parameters, card.sampling);
  if (const auto options = root.find("options")) parse_options(*options, card);
  for (const Parameter& p : card.sampling.parameters) {
    for (const double value : p.values) require_valid_option({p.name, p.where}, value);
  }
  if (card.points > 0 && std::ranges::none_of(card.sampling.parameters, &Parameter::is_sampled)) {
    root.at("scan").refuse("draws points, but no parameter has a range or a list to draw from");
  }
  if (method == Method::grid) card.points = grid_points(card.sampling.parameters);
  return card;
}

}  // namespace decayscan::scan
