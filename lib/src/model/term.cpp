#include "model/term.hpp"

namespace decayscan {
namespace {

using Kind = Expression::Kind;
constexpr int kMaxPower = 8;
constexpr std::size_t kMaxTerms = 1'000'000;

bool is_conjugate_marker(const Expression& e) {
  return e.kind == Kind::product && e.operands.size() == 1 && e.operands[0].text == "h.c.";
}

Polynomial bounded_product(const Polynomial& a, const Polynomial& b) {
  if (a.terms().size() * b.terms().size() > kMaxTerms) throw ExpressionError("too many terms");
  return a * b;
}

}  // namespace

Polynomial TermExpander::expand(const std::string& text, const std::map<std::string, int>& fixed) const {
  Expression sum = parse_expression(text);
  const bool add_conjugate = sum.operands.size() > 1 && is_conjugate_marker(sum.operands.back());
  if (add_conjugate) sum.operands.pop_back();
  const Polynomial result = value(unroll(
      sum, [&](const std::string& name) { return shape_of(name); }, fixed));
  return add_conjugate ? result + conjugate(result) : result;
}

Polynomial TermExpander::conjugate(const Polynomial& p) const {
  return p.conjugate([&](Symbol s) { return is_field(s) ? fields_.conjugate(s) : parameters_.conjugate(s); });
}

const GaugeField* TermExpander::field(const std::string& name) const {
  const GaugeField* scalar = fields_.find(name, Species::scalar);
  return scalar != nullptr ? scalar : fields_.find(name, Species::left);
}

std::vector<int> TermExpander::shape_of(const std::string& name) const {
  if (const GaugeField* found = field(name)) return Fields::shape(*found);
  if (const Parameter* found = parameters_.find(name)) return found->spec.shape;
  if (name == "I") return {};
  if (name == "h.c.") throw ExpressionError("'+ h.c.' must end the term");
  std::vector<std::string> known = parameters_.names();
  for (const GaugeField& f : fields_.all()) known.push_back(f.name);
  throw ExpressionError("unknown name '" + name + "'" + suggestion(name, known));
}

Radical TermExpander::constant(const Expression& e, const std::string& role) const {
  const Polynomial p = value(e);
  if (p.is_zero()) return {};
  if (p.terms().size() > 1 || !p.terms()[0].symbols.empty()) {
    throw ExpressionError(role + " must be a plain number here; define a parameter for anything else");
  }
  return p.terms()[0].coefficient;
}

Polynomial TermExpander::call(const Expression& e) const {
  if (e.operands.size() == 1 && e.text == "conj") return conjugate(value(e.operands[0]));
  if (e.operands.size() == 1 && e.text == "sqrt") {
    const Radical argument = constant(e.operands[0], "the argument of sqrt");
    if (argument.radicand == 1) return Polynomial(square_root(argument.ratio));
  }
  if (e.operands.size() == 1 && e.text == "fermion" && fields_.supersymmetric()) {
    std::vector<Polynomial::Term> terms = value(e.operands[0]).terms();
    for (auto& t : terms) {
      const bool is_superfield = t.degree() == 1 && fields_.species(t.symbols[0]) == Species::scalar &&
                                 t.symbols[0] < fields_.conjugate(t.symbols[0]);
      if (!is_superfield) throw ExpressionError("fermion() takes one superfield");
      t.symbols[0] = fields_.partner(t.symbols[0], Species::left);
    }
    return Polynomial(std::move(terms));
  }
  throw ExpressionError("'" + e.text + "' cannot be used here: only conj, fermion, and sqrt of a fraction");
}

Polynomial TermExpander::value(const Expression& e) const {
  switch (e.kind) {
    case Kind::number: {
      const auto number = parse_rational(e.text);
      if (!number) throw ExpressionError("'" + e.text + "' is not an exact constant; make it a parameter");
      return Polynomial(Radical(*number));
    }
    case Kind::name:
      if (const GaugeField* found = field(e.text)) return fields_.value(*found, e.indices);
      return e.text == "I" ? Polynomial(imaginary_unit()) : parameters_.value(parameters_.element(e));
    case Kind::call:
      return call(e);
    case Kind::sum: {
      PolynomialSum sum;
      for (const Expression& operand : e.operands) sum.add(value(operand));
      return sum.take();
    }
    case Kind::product: {
      Polynomial product(Radical(1));
      for (const Expression& operand : e.operands) product = bounded_product(product, value(operand));
      return product;
    }
    case Kind::negative:
      return Radical(-1) * value(e.operands[0]);
    case Kind::reciprocal: {
      const Radical divisor = constant(e.operands[0], "a divisor");
      if (divisor.is_zero()) throw ExpressionError("division by zero");
      return Polynomial(inverse(divisor));
    }
    case Kind::power:
      break;
  }
  const Radical exponent = constant(e.operands[1], "an exponent");
  const std::int64_t n = exponent.ratio.numerator();
  if (exponent.radicand != 1 || exponent.ratio.denominator() != 1 || n < 0 || n > kMaxPower) {
    throw ExpressionError("an exponent must be a small positive integer");
  }
  const Polynomial base = value(e.operands[0]);
  Polynomial result(Radical(1));
  for (int k = 0; k < n; ++k) result = bounded_product(result, base);
  return result;
}

}  // namespace decayscan
