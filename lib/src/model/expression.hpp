// The expression language of model files and scan cards.
#pragma once

#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "decayscan/error.hpp"

namespace decayscan {

/// A mistake in an expression. The caller knows where it stands, and says so through in_context().
class ExpressionError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Runs `work`, and turns its complaints into an InputError about `what`.
template <class Work>
auto in_context(const Location& where, const std::string& what, const Work& work) {
  try {
    return work();
  } catch (const ExpressionError& error) {
    throw InputError(where, what + ": " + error.what());
  } catch (const std::overflow_error& error) {
    throw InputError(where, what + ": " + error.what());
  }
}

/// A letter, or a number that counts from 1.
struct Index {
  std::string letter;
  int value = 0;
};

struct Expression {
  enum class Kind { number, name, call, sum, product, negative, reciprocal, power };
  Kind kind = Kind::number;
  /// The digits, the name or the function.
  std::string text;
  std::vector<Index> indices;
  std::vector<Expression> operands;
};

Expression parse_expression(const std::string& text);

/// What is left without the sums and products of one operand, as which parentheses are parsed.
const Expression& unwrapped(const Expression& e);

/// The lengths of a name's indices. Throws ExpressionError if the name is unknown.
using ShapeOf = std::function<std::vector<int>(const std::string&)>;

/// Writes out the sums over indices that a product repeats, and evaluates `delta` and `eps`, so that only numbers
/// remain as indices. The letters in `fixed` have the given values and are never summed.
Expression unroll(const Expression& expression, const ShapeOf& shape_of, const std::map<std::string, int>& fixed = {});

/// Calls `visit` with every list of indices, counted from 0, the last running fastest.
void for_each_index(const std::vector<int>& shape, const std::function<void(const std::vector<int>&)>& visit);

}  // namespace decayscan
