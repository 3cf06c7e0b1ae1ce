#include "algebra/polynomial.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>

namespace decayscan {
namespace {

constexpr std::size_t kMaxProductTerms = 4'000'000;

auto kind(const Polynomial::Term& t) { return std::tie(t.symbols, t.coefficient.radicand); }

}  // namespace

int Polynomial::Term::degree() const { return static_cast<int>(std::ranges::count_if(symbols, is_field)); }

Polynomial::Polynomial(std::vector<Term> terms) {
  for (Term& t : terms) std::sort(t.symbols.begin(), t.symbols.end());
  std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) { return kind(a) < kind(b); });
  for (Term& t : terms) {
    if (!terms_.empty() && kind(terms_.back()) == kind(t)) {
      terms_.back().coefficient += t.coefficient;
    } else {
      terms_.push_back(std::move(t));
    }
    if (terms_.back().coefficient.is_zero()) terms_.pop_back();
  }
}

Polynomial::Polynomial(const Radical& constant) {
  if (!constant.is_zero()) terms_.push_back({{}, constant});
}

Polynomial Polynomial::of(Symbol symbol) { return Polynomial(std::vector<Term>{{{symbol}, 1}}); }

Polynomial Polynomial::derivative(Symbol symbol) const {
  PolynomialSum sum;
  for (const Term& t : terms_) {
    const auto power = std::ranges::count(t.symbols, symbol);
    if (power == 0) continue;
    Term rest{t.symbols, t.coefficient * Radical(static_cast<int>(power))};
    rest.symbols.erase(std::find(rest.symbols.begin(), rest.symbols.end(), symbol));
    sum.add(std::move(rest));
  }
  return sum.take();
}

Polynomial Polynomial::conjugate(const std::function<Symbol(Symbol)>& conjugate_of) const {
  std::vector<Term> terms = terms_;
  for (Term& t : terms) {
    for (Symbol& s : t.symbols) s = conjugate_of(s);
    t.coefficient = conj(t.coefficient);
  }
  return Polynomial(std::move(terms));
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  PolynomialSum sum;
  sum.add(a);
  sum.add(b);
  return sum.take();
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  if (a.terms().size() * b.terms().size() > kMaxProductTerms) throw std::overflow_error("the product is too large");
  PolynomialSum sum;
  for (const auto& x : a.terms()) {
    for (const auto& y : b.terms()) {
      Polynomial::Term product{x.symbols, x.coefficient * y.coefficient};
      for (const Symbol s : y.symbols) product.symbols.push_back(s);
      sum.add(std::move(product));
    }
  }
  return sum.take();
}

Polynomial operator*(const Radical& a, const Polynomial& b) { return Polynomial(a) * b; }

bool operator<(const Polynomial& a, const Polynomial& b) {
  const auto key = [](const Polynomial::Term& t) {
    const Radical& c = t.coefficient;
    return std::tie(t.symbols, c.radicand, c.ratio.numerator(), c.ratio.denominator());
  };
  return std::lexicographical_compare(a.terms().begin(), a.terms().end(), b.terms().begin(), b.terms().end(),
                                      [&](const auto& x, const auto& y) { return key(x) < key(y); });
}

}  // namespace decayscan
