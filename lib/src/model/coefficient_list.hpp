// Polynomials in the parameters, flattened so that a point costs only arithmetic.
#pragma once

#include <algorithm>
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

  [[nodiscard]] std::size_t size() const { return multiples_.size(); }
  [[nodiscard]] const std::vector<Symbol>& symbols() const { return symbols_; }
  [[nodiscard]] bool has_imaginary_constant() const {
    return std::ranges::any_of(constants_, [](const Radical& c) { return c.radicand < 0; });
  }

  /// `parameters` by element.
  template <Real T>
  [[nodiscard]] Values<T> evaluate(const std::vector<Complex<T>>& parameters) const {
    return sum_terms<T>([&](std::span<const Symbol> symbols) {
      if (std::ranges::any_of(symbols, [&](Symbol s) { return is_zero(parameters[element_of(s)]); }))
        return Estimate<Complex<T>>{};
      Complex<T> product(1);
      for (const Symbol s : symbols) product *= conjugated_as(s, parameters[element_of(s)]);
      return Estimate<Complex<T>>{product};
    });
  }

  /// The first-order change of each coefficient when the parameters change by `shifts`.
  template <Real T>
  [[nodiscard]] Values<T> variation(const std::vector<Complex<T>>& parameters, const Values<T>& shifts) const {
    return sum_terms<T>([&](std::span<const Symbol> symbols) {
      Estimate<Complex<T>> sum;
      for (std::size_t varied = 0; varied < symbols.size(); ++varied) {
        const auto& [shift, error] = shifts[element_of(symbols[varied])];
        if (is_zero(shift)) continue;
        Estimate<Complex<T>> product{conjugated_as(symbols[varied], shift), error};
        for (std::size_t k = 0; k < symbols.size(); ++k) {
          if (k != varied)
            product = product * Estimate<Complex<T>>{conjugated_as(symbols[k], parameters[element_of(symbols[k])])};
        }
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
  static Complex<T> conjugated_as(Symbol s, const Complex<T>& value) {
    return is_conjugated(s) ? std::conj(value) : value;
  }

  template <Real T, class Monomial>
  [[nodiscard]] Values<T> sum_terms(const Monomial& monomial) const {
    std::vector<Complex<T>> constants;
    constants.reserve(constants_.size());
    for (const Radical& c : constants_) constants.push_back(to_complex<T>(c));
    Values<T> sums(polynomials_.size());
    for (const Term& t : terms_) {
      const auto [product, error] = monomial(std::span(symbols_).subspan(t.first_symbol, t.symbols));
      if (!is_zero(product))
        sums[t.polynomial] += rounded(product * constants[t.constant], error * magnitude(constants[t.constant]));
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
