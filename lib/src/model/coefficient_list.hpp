// Polynomials in the parameters, flattened so that a point costs only arithmetic.
#pragma once

#include <map>
#include <span>

#include "algebra/polynomial.hpp"
#include "decayscan/kernels/estimate.hpp"

namespace decayscan {

template <Real T>
using Values = std::vector<Estimate<Complex<T>>>;

class CoefficientList {
 public:
  /// The number of a polynomial, which is stored once.
  int add(const Polynomial& p);
  /// The position of factor times that polynomial among the results of evaluate().
  int multiple(int polynomial, const Rational& factor);

  [[nodiscard]] const std::vector<Symbol>& symbols() const { return symbols_; }

  /// `parameters` by element.
  template <Real T>
  [[nodiscard]] Values<T> evaluate(const std::vector<Complex<T>>& parameters) const {
    return sum_terms<T>([&](std::span<const Symbol> symbols) {
      Complex<T> product(1);
      for (const Symbol s : symbols) {
        if (is_zero(parameters[element_of(s)])) return Complex<T>();
      }
      for (const Symbol s : symbols) product *= value_of(s, parameters);
      return product;
    });
  }

  /// The first-order change of each coefficient when the parameters change by `shifts`.
  template <Real T>
  [[nodiscard]] Values<T> variation(const std::vector<Complex<T>>& parameters,
                                    const std::vector<Complex<T>>& shifts) const {
    return sum_terms<T>([&](std::span<const Symbol> symbols) {
      Complex<T> sum;
      for (std::size_t varied = 0; varied < symbols.size(); ++varied) {
        if (is_zero(shifts[element_of(symbols[varied])])) continue;
        Complex<T> product(1);
        for (std::size_t k = 0; k < symbols.size(); ++k)
          product *= value_of(symbols[k], k == varied ? shifts : parameters);
        sum += product;
      }
      return sum;
    });
  }

 private:
  struct Term {
    int polynomial, constant;
    std::size_t first_symbol, symbols;
  };

  template <Real T>
  static bool is_zero(const Complex<T>& z) {
    return z.real() == 0 && z.imag() == 0;
  }

  template <Real T>
  static Complex<T> value_of(Symbol s, const std::vector<Complex<T>>& values) {
    return is_conjugated(s) ? std::conj(values[element_of(s)]) : values[element_of(s)];
  }

  template <Real T, class Monomial>
  [[nodiscard]] Values<T> sum_terms(const Monomial& monomial) const {
    std::vector<Complex<T>> constants;
    constants.reserve(constants_.size());
    for (const Radical& c : constants_) constants.push_back(to_complex<T>(c));
    Values<T> sums(polynomials_.size());
    for (const Term& t : terms_) {
      const Complex<T> product = monomial(std::span(symbols_).subspan(t.first_symbol, t.symbols));
      if (!is_zero(product)) sums[t.polynomial] += rounded(product * constants[t.constant]);
    }
    Values<T> result(multiples_.size());
    for (const auto& [key, position] : multiples_) {
      const auto& [polynomial, numerator, denominator] = key;
      if (is_negligible(sums[polynomial])) continue;
      result[position] = sums[polynomial];
      if (numerator != denominator) result[position] = scaled(result[position], T(numerator) / T(denominator));
    }
    return result;
  }

  std::map<Polynomial, int> polynomials_;
  std::map<std::tuple<int, std::int64_t, std::int64_t>, int> multiples_;
  std::vector<Radical> constants_;
  std::vector<Term> terms_;
  std::vector<Symbol> symbols_;
};

}  // namespace decayscan
