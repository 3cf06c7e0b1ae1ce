#include "model/expression.hpp"

#include <fmt/format.h>

#include <cctype>
#include <string_view>

namespace decayscan {
namespace {

constexpr int kMaxDepth = 100;
constexpr std::size_t kMaxLength = 100'000;

using Kind = Expression::Kind;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

Expression wrap(Kind kind, Expression operand) {
  Expression result{kind, {}, {}, {}};
  result.operands.push_back(std::move(operand));
  return result;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Expression whole() {
    if (text_.size() > kMaxLength) throw ExpressionError(fmt::format("longer than {} characters", kMaxLength));
    Expression result = sum();
    if (peek() != '\0' || position_ < text_.size()) fail("an operator");
    return result;
  }

 private:
  [[nodiscard]] char at(std::size_t position) const { return position < text_.size() ? text_[position] : '\0'; }

  char peek() {
    while (std::isspace(static_cast<unsigned char>(at(position_))) != 0) ++position_;
    return at(position_);
  }

  bool take(std::string_view token) {
    peek();
    if (!text_.substr(position_).starts_with(token)) return false;
    position_ += token.size();
    return true;
  }

  [[noreturn]] void fail(std::string_view expected) const {
    const std::string_view rest = text_.substr(position_, 20);
    if (rest.empty()) throw ExpressionError(fmt::format("expected {} at the end", expected));
    throw ExpressionError(fmt::format("expected {} at '{}'", expected, rest.substr(0, rest.find_first_of("\r\n"))));
  }

  void expect(std::string_view token) {
    if (!take(token)) fail(fmt::format("'{}'", token));
  }

  template <class Predicate>
  std::string take_while(Predicate belongs) {
    const std::size_t start = position_;
    while (belongs(at(position_))) ++position_;
    return std::string(text_.substr(start, position_ - start));
  }

  std::string word() {
    return take_while([](char c) { return is_letter(c) || is_digit(c) || c == '.'; });
  }

  Expression sum() {
    Expression result = wrap(Kind::sum, product());
    while (peek() == '+' || peek() == '-') {
      const bool minus = text_[position_++] == '-';
      result.operands.push_back(minus ? wrap(Kind::negative, product()) : product());
    }
    return result;
  }

  Expression product() {
    Expression result = wrap(Kind::product, factor());
    while (peek() == '*' || peek() == '/') {
      const bool divide = text_[position_++] == '/';
      result.operands.push_back(divide ? wrap(Kind::reciprocal, factor()) : factor());
    }
    return result;
  }

  Expression factor() {
    if (++depth_ > kMaxDepth) throw ExpressionError(fmt::format("nested more than {} deep", kMaxDepth));
    Expression result;
    if (take("-")) {
      result = wrap(Kind::negative, factor());
    } else if (take("+")) {
      result = factor();
    } else {
      result = atom();
      if (take("^") || take("**")) {
        result = wrap(Kind::power, wrap(Kind::product, std::move(result)));
        result.operands.push_back(factor());
      }
    }
    --depth_;
    return result;
  }

  Expression number() {
    std::string digits = take_while(is_digit);
    if (at(position_) == '.') {
      digits += text_[position_++];
      digits += take_while(is_digit);
    }
    if (digits == ".") fail("a digit");
    const bool has_sign = at(position_ + 1) == '+' || at(position_ + 1) == '-';
    const bool has_marker = std::string_view("eEdD").find(at(position_)) != std::string_view::npos;
    if (has_marker && is_digit(at(position_ + (has_sign ? 2 : 1)))) {
      digits += has_sign && at(position_ + 1) == '-' ? "e-" : "e";
      position_ += has_sign ? 2 : 1;
      digits += take_while(is_digit);
    }
    return {Kind::number, digits, {}, {}};
  }

  Index index() {
    if (is_letter(peek())) return {word(), 0};
    const std::string digits = take_while(is_digit);
    if (digits.empty() || digits.size() > 6) fail("an index");
    return {"", std::stoi(digits)};
  }

  Expression atom() {
    if (take("(")) {
      Expression inner = sum();
      expect(")");
      return inner;
    }
    if (is_digit(peek()) || peek() == '.') return number();
    if (!is_letter(peek())) fail("a number, a name or '('");
    Expression result{Kind::name, word(), {}, {}};
    if (take("(")) {
      result.kind = Kind::call;
      do {
        result.operands.push_back(sum());
      } while (take(","));
      expect(")");
    } else if (take("[")) {
      do {
        result.indices.push_back(index());
      } while (take(","));
      expect("]");
    }
    return result;
  }

  std::string_view text_;
  std::size_t position_ = 0;
  int depth_ = 0;
};

}  // namespace

Expression parse_expression(const std::string& text) { return Parser(text).whole(); }

const Expression& unwrapped(const Expression& e) {
  const bool is_wrapper = e.kind == Kind::sum || e.kind == Kind::product;
  return is_wrapper && e.operands.size() == 1 ? unwrapped(e.operands[0]) : e;
}

}  // namespace decayscan
