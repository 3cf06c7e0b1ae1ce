#include "point/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "running/qcd.hpp"

namespace decayscan {
namespace {

using Operation = Program::Operation;
using Kind = Expression::Kind;

Operation function(const Expression& call) {
  static const std::map<std::string, Operation> functions{
      {"conj", Operation::conj}, {"re", Operation::re},           {"im", Operation::im},
      {"abs", Operation::abs},   {"exp", Operation::exp},         {"sqrt", Operation::sqrt},
      {"log", Operation::log},   {"log10", Operation::log10},     {"sin", Operation::sin},
      {"cos", Operation::cos},   {"tan", Operation::tan},         {"asin", Operation::asin},
      {"acos", Operation::acos}, {"atan", Operation::atan},       {"min", Operation::min},
      {"max", Operation::max},   {"alpha_s", Operation::alpha_s}, {"qcd_mass", Operation::qcd_mass}};
  const auto found = functions.find(call.text);
  if (found == functions.end()) {
    std::vector<std::string> names;
    names.reserve(functions.size());
    for (const auto& [name, operation] : functions) names.push_back(name);
    throw ExpressionError("unknown function '" + call.text + "'" + suggestion(call.text, names));
  }
  const Operation operation = found->second;
  std::pair<std::size_t, const char*> arguments{1, "one argument"};
  if (operation == Operation::min || operation == Operation::max) arguments = {2, "two arguments"};
  if (operation == Operation::alpha_s || operation == Operation::qcd_mass) {
    arguments = {6, "six arguments: the scale, alpha_s(mZ), mZ, mc(mc), mb(mb) and the top's pole mass"};
  }
  if (call.operands.size() != arguments.first) {
    throw ExpressionError(fmt::format("'{}' takes {}", call.text, arguments.second));
  }
  return operation;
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

Program::Node Program::call(const Expression& e, const std::function<Node(const Expression&)>& name) {
  const Operation operation = function(e);
  std::vector<Node> arguments;
  arguments.reserve(e.operands.size());
  for (const Expression& operand : e.operands) arguments.push_back(compile(operand, name));
  if (!is_qcd(operation)) return apply(operation, arguments.front(), arguments.back());
  const auto list = static_cast<std::size_t>(std::ranges::find(lists_, arguments) - lists_.begin());
  if (list == lists_.size()) lists_.push_back(arguments);
  return apply(operation, static_cast<int>(list));
}

double Program::execute_qcd(Operation operation, const std::vector<std::complex<double>>& arguments) {
  const auto x = [&](int k) {
    return arguments[k].imag() == 0 ? arguments[k].real() : std::numeric_limits<double>::quiet_NaN();
  };
  const QcdValues values = run_qcd({x(1), x(2), x(3), x(4), x(5)}, x(0));
  return operation == Operation::alpha_s ? values.alpha_s : values.mass_factor;
}

Program::Node Program::compile(const Expression& e, const std::function<Node(const Expression&)>& name) {
  if (e.kind == Kind::number) return constant(number(e.text));
  if (e.kind == Kind::name) {
    if (e.text == "pi") return apply(Operation::pi);
    return e.text == "I" ? apply(Operation::imaginary_unit) : name(e);
  }
  if (e.kind == Kind::call) return call(e, name);
  if (e.operands.empty()) return constant(0);
  const Node first = compile(e.operands[0], name);
  if (e.kind == Kind::negative) return apply(Operation::negate, first);
  if (e.kind == Kind::power) return apply(Operation::power, first, compile(e.operands[1], name));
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
    if (!needed_[k] || operation == Operation::variable) continue;
    for (const Node operand : is_qcd(operation) ? lists_[a] : std::vector{a, b}) needed_[operand] = true;
  }
}

}  // namespace decayscan
