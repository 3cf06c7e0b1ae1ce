#include <fmt/format.h>

#include <algorithm>

#include "model/expression.hpp"

namespace decayscan {
namespace {

constexpr int kMaxSteps = 2'000'000;

using Kind = Expression::Kind;
using Values = std::map<std::string, int>;

/// How often a letter appears, and its range; 0 while only `delta` has it.
struct Use {
  int count = 0;
  int length = 0;
};
using Uses = std::map<std::string, Use>;

bool is_constant_tensor(const Expression& e) { return !e.indices.empty() && (e.text == "delta" || e.text == "eps"); }

int constant_tensor(const Expression& e) {
  if (e.text == "delta") return e.indices[0].value == e.indices[1].value ? 1 : 0;
  int sign = 1;
  for (std::size_t i = 0; i < e.indices.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (e.indices[j].value == e.indices[i].value) return 0;
      if (e.indices[j].value > e.indices[i].value) sign = -sign;
    }
  }
  return sign;
}

void record(Uses& uses, const std::string& letter, Use use) {
  Use& known = uses[letter];
  if (known.length != 0 && use.length != 0 && known.length != use.length) {
    throw ExpressionError(
        fmt::format("index {} runs to {} in one place and to {} in another", letter, known.length, use.length));
  }
  known = {known.count + use.count, std::max(known.length, use.length)};
}

class Unroller {
 public:
  Unroller(const ShapeOf& shape_of, const Values& fixed) : shape_of_(shape_of), fixed_(fixed) {}

  Expression run(const Expression& e, const Values& values) {
    if (++steps_ > kMaxSteps) throw ExpressionError("too many terms");
    if (e.kind == Kind::name) return name(e, values);
    if (e.kind == Kind::product) return product(e, values);
    Expression result{e.kind, e.text, {}, {}};
    for (const Expression& operand : e.operands) result.operands.push_back(run(operand, values));
    return result;
  }

  /// The letters that `e` leaves open.
  [[nodiscard]] Uses open(const Expression& e) const {
    Uses uses = all(e);
    if (e.kind == Kind::product) std::erase_if(uses, [](const auto& use) { return use.second.count > 1; });
    if (e.kind == Kind::sum) {
      for (auto& [letter, use] : uses) {
        if (use.count < static_cast<int>(e.operands.size())) {
          throw ExpressionError(fmt::format("index {} appears only once in a product", letter));
        }
        use.count = 1;
      }
    }
    return uses;
  }

 private:
  [[nodiscard]] std::vector<int> shape(const Expression& e) const {
    const auto rank = static_cast<int>(e.indices.size());
    std::vector<int> lengths;
    if (is_constant_tensor(e)) {
      lengths = e.text == "delta" ? std::vector<int>(2, 0) : std::vector<int>(rank, rank);
    } else {
      lengths = shape_of_(e.text);
    }
    if (lengths.size() != e.indices.size()) {
      throw ExpressionError(fmt::format("'{}' takes {} indices, not {}", e.text, lengths.size(), rank));
    }
    return lengths;
  }

  [[nodiscard]] Uses all(const Expression& e) const {
    Uses uses;
    if (e.kind == Kind::name) {
      const std::vector<int> lengths = shape(e);
      for (std::size_t k = 0; k < lengths.size(); ++k) {
        const std::string& letter = e.indices[k].letter;
        if (!letter.empty() && !fixed_.contains(letter)) record(uses, letter, {1, lengths[k]});
      }
    }
    for (const Expression& operand : e.operands) {
      for (const auto& [letter, use] : open(operand)) record(uses, letter, use);
    }
    return uses;
  }

  [[nodiscard]] Expression name(Expression e, const Values& values) const {
    const std::vector<int> lengths = shape(e);
    for (std::size_t k = 0; k < lengths.size(); ++k) {
      Index& index = e.indices[k];
      if (!index.letter.empty()) index = {"", values.at(index.letter)};
      if (index.value < 1 || (lengths[k] != 0 && index.value > lengths[k])) {
        throw ExpressionError(fmt::format("index {} of '{}' is out of range", index.value, e.text));
      }
    }
    if (!is_constant_tensor(e)) return e;
    return {Kind::number, std::to_string(constant_tensor(e)), {}, {}};
  }

  Expression product(const Expression& e, Values values) {
    std::vector<std::string> summed;
    std::vector<int> lengths;
    for (const auto& [letter, use] : all(e)) {
      if (use.count < 2) continue;
      if (use.length == 0) throw ExpressionError(fmt::format("nothing gives the range of index {}", letter));
      summed.push_back(letter);
      lengths.push_back(use.length);
    }
    Expression sum{Kind::sum, {}, {}, {}};
    for_each_index(lengths, [&](const std::vector<int>& index) {
      for (std::size_t k = 0; k < index.size(); ++k) values[summed[k]] = index[k] + 1;
      Expression term{Kind::product, {}, {}, {}};
      for (const Expression& operand : e.operands) {
        term.operands.push_back(run(operand, values));
        if (is_constant_tensor(operand) && term.operands.back().text == "0") return;
      }
      sum.operands.push_back(std::move(term));
    });
    return sum;
  }

  const ShapeOf& shape_of_;
  const Values& fixed_;
  int steps_ = 0;
};

}  // namespace

Expression unroll(const Expression& expression, const ShapeOf& shape_of, const Values& fixed) {
  Unroller unroller(shape_of, fixed);
  const Uses open = unroller.open(expression);
  if (!open.empty()) throw ExpressionError(fmt::format("index {} appears only once in a product", open.begin()->first));
  return unroller.run(expression, fixed);
}

void for_each_index(const std::vector<int>& shape, const std::function<void(const std::vector<int>&)>& visit) {
  std::vector<int> index(shape.size());
  while (true) {
    visit(index);
    std::size_t k = shape.size();
    while (k > 0 && ++index[k - 1] == shape[k - 1]) index[--k] = 0;
    if (k == 0) return;
  }
}

}  // namespace decayscan
