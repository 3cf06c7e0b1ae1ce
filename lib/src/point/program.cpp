#include "point/program.hpp"

#include <fmt/format.h>

#include <charconv>

namespace decayscan {
namespace {

using Operation = Program::Operation;
using Kind = Expression::Kind;

Operation function(const Expression& call) {
  static const std::map<std::string, Operation> functions{
      {"conj", Operation::conj}, {"re", Operation::re},     {"im", Operation::im},   {"abs", Operation::abs},
      {"exp", Operation::exp},   {"sqrt", Operation::sqrt}, {"log", Operation::log}, {"log10", Operation::log10},
      {"sin", Operation::sin},   {"cos", Operation::cos},   {"tan", Operation::tan}, {"asin", Operation::asin},
      {"acos", Operation::acos}, {"atan", Operation::atan}, {"min", Operation::min}, {"max", Operation::max}};
  const auto found = functions.find(call.text);
  if (found == functions.end()) {
    std::vector<std::string> names;
    names.reserve(functions.size());
    for (const auto& [name, operation] : functions) names.push_back(name);
    throw ExpressionError("unknown function '" + call.text + "'" + suggestion(call.text, names));
  }
  const std::size_t arguments = found->second == Operation::min || found->second == Operation::max ? 2 : 1;
  if (call.operands.size() != arguments) {
    throw ExpressionError(fmt::format("'{}' takes {}", call.text, arguments == 1 ? "one argument" : "two arguments"));
  }
  return found->second;
}

double number(const std::string& text) {
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc()) {
    throw ExpressionError("the number " + text + " is out of range");
  }
  return value;
}

}  // namespace

Program::Node Program::add(const Step& step) {
  const auto [entry, is_new] = known_.try_emplace(step, static_cast<Node>(steps_.size()));
  if (is_new) steps_.push_back(step);
  return entry->second;
}

Program::Node Program::compile(const Expression& e, const std::function<Node(const Expression&)>& name) {
  if (e.kind == Kind::number) return constant(number(e.text));
  if (e.kind == Kind::name) {
    if (e.text == "pi") return apply(Operation::pi);
    return e.text == "I" ? apply(Operation::imaginary_unit) : name(e);
  }
  if (e.operands.empty()) return constant(0);
  const Node first = compile(e.operands[0], name);
  if (e.kind == Kind::negative) return apply(Operation::negate, first);
  if (e.kind == Kind::power) return apply(Operation::power, first, compile(e.operands[1], name));
  if (e.kind == Kind::call) {
    const Operation operation = function(e);
    return apply(operation, first, e.operands.size() == 2 ? compile(e.operands[1], name) : first);
  }
  Node result = first;
  for (const Expression& operand : std::span(e.operands).subspan(1)) {
    if (operand.kind == Kind::reciprocal) {
      result = apply(Operation::divide, result, compile(operand.operands[0], name));
    } else {
      result = apply(e.kind == Kind::sum ? Operation::add : Operation::multiply, result, compile(operand, name));
    }
  }
  return result;
}

void Program::keep_only(const std::vector<Node>& results) {
  needed_.assign(steps_.size(), false);
  for (const Node result : results) needed_[result] = true;
  for (std::size_t k = steps_.size(); k-- > 0;) {
    const auto& [operation, a, b, value] = steps_[k];
    if (needed_[k] && operation != Operation::variable) needed_[a] = needed_[b] = true;
  }
}

}  // namespace decayscan
