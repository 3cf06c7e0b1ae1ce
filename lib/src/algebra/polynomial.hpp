// Polynomials with exact coefficients in the components of fields and in parameters.
#pragma once

#include <boost/container/small_vector.hpp>
#include <functional>
#include <vector>

#include "algebra/radical.hpp"

namespace decayscan {

/// Field components come first. A parameter's element e has the symbols kFirstParameter + 2e and, for its complex
/// conjugate, the next one.
using Symbol = std::uint32_t;
constexpr Symbol kFirstParameter = 1U << 16U;

constexpr bool is_field(Symbol s) { return s < kFirstParameter; }
constexpr Symbol parameter_symbol(int element, bool conjugate = false) {
  return kFirstParameter + 2 * static_cast<Symbol>(element) + (conjugate ? 1 : 0);
}
constexpr int element_of(Symbol s) { return static_cast<int>((s - kFirstParameter) / 2); }
constexpr bool is_conjugated(Symbol s) { return s % 2 == 1; }

/// In ascending order. Two-component fermions commute too, since they appear only as psi_i psi_j.
using Monomial = boost::container::small_vector<Symbol, 6>;

class Polynomial {
 public:
  struct Term {
    Monomial symbols;
    Radical coefficient;

    /// The number of field symbols, which lead the monomial.
    [[nodiscard]] int degree() const;
  };

  Polynomial() = default;
  /// Sorts the terms and adds like ones.
  explicit Polynomial(std::vector<Term> terms);
  explicit Polynomial(const Radical& constant);
  static Polynomial of(Symbol symbol);

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] bool is_zero() const { return terms_.empty(); }

  [[nodiscard]] Polynomial derivative(Symbol symbol) const;
  [[nodiscard]] Polynomial conjugate(const std::function<Symbol(Symbol)>& conjugate_of) const;

 private:
  std::vector<Term> terms_;
};

Polynomial operator+(const Polynomial& a, const Polynomial& b);
Polynomial operator*(const Polynomial& a, const Polynomial& b);
Polynomial operator*(const Radical& a, const Polynomial& b);
/// An arbitrary order, for use as a key.
bool operator<(const Polynomial& a, const Polynomial& b);

/// Adds many polynomials without sorting after each.
class PolynomialSum {
 public:
  void add(const Polynomial& p) { terms_.insert(terms_.end(), p.terms().begin(), p.terms().end()); }
  void add(Polynomial::Term term) { terms_.push_back(std::move(term)); }
  Polynomial take() { return Polynomial(std::move(terms_)); }

 private:
  std::vector<Polynomial::Term> terms_;
};

}  // namespace decayscan
