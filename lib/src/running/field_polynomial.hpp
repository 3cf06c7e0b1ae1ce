// Polynomials of degree up to four in field components, with numbers as coefficients.
#pragma once

#include <algorithm>
#include <unordered_map>

#include "model/fields.hpp"

namespace decayscan {

template <Real T>
class FieldPolynomial {
 public:
  /// Each factor's symbol plus one, in 16 bits, the lowest symbol in the lowest bits.
  using Key = std::uint64_t;

  static Monomial symbols(Key key) {
    Monomial result;
    for (; key != 0; key >>= 16U) result.push_back((key & 0xFFFFU) - 1);
    return result;
  }

  /// With these values of the parameters.
  static FieldPolynomial of(const Polynomial& p, const std::vector<Complex<T>>& values) {
    FieldPolynomial result;
    for (const auto& t : p.terms()) {
      Complex<T> value = to_complex<T>(t.coefficient);
      const auto parameters = t.symbols.begin() + t.degree();
      for (auto s = parameters; s != t.symbols.end(); ++s) {
        value *= is_conjugated(*s) ? std::conj(values[element_of(*s)]) : values[element_of(*s)];
      }
      result.add(Monomial(t.symbols.begin(), parameters), value);
    }
    return result;
  }

  void add(Monomial factors, const Complex<T>& coefficient) {
    if (magnitude(coefficient) == 0) return;
    terms_[key_of(std::move(factors))] += coefficient;
  }

  [[nodiscard]] Complex<T> coefficient(Monomial factors) const {
    const auto found = terms_.find(key_of(std::move(factors)));
    return found == terms_.end() ? Complex<T>() : found->second;
  }

  void add(const FieldPolynomial& p, const Complex<T>& factor) {
    for (const auto& [key, coefficient] : p.terms_) terms_[key] += factor * coefficient;
  }

  void add_product(const FieldPolynomial& p, const FieldPolynomial& q, const Complex<T>& factor = Complex<T>(1)) {
    for (const auto& [p_key, p_coefficient] : p.terms_) {
      const Complex<T> scaled_coefficient = factor * p_coefficient;
      for (const auto& [q_key, q_coefficient] : q.terms_) {
        Monomial factors = symbols(p_key);
        for (const Symbol s : symbols(q_key)) factors.push_back(s);
        add(std::move(factors), scaled_coefficient * q_coefficient);
      }
    }
  }

  [[nodiscard]] const std::unordered_map<Key, Complex<T>>& terms() const { return terms_; }

  /// The derivatives that are not zero.
  [[nodiscard]] std::map<Symbol, FieldPolynomial> gradient() const {
    std::map<Symbol, FieldPolynomial> result;
    for (const auto& [key, coefficient] : terms_) {
      const Monomial factors = symbols(key);
      for (std::size_t k = 0; k < factors.size(); ++k) {
        Monomial rest = factors;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(k));
        result[factors[k]].add(std::move(rest), coefficient);
      }
    }
    return result;
  }

  [[nodiscard]] FieldPolynomial conjugate(const Fields& fields) const {
    FieldPolynomial result;
    for (const auto& [key, coefficient] : terms_) {
      Monomial factors = symbols(key);
      for (Symbol& s : factors) s = fields.conjugate(s);
      result.add(std::move(factors), std::conj(coefficient));
    }
    return result;
  }

  [[nodiscard]] FieldPolynomial of_degree(std::size_t degree) const {
    FieldPolynomial result = *this;
    std::erase_if(result.terms_, [&](const auto& term) { return symbols(term.first).size() != degree; });
    return result;
  }

 private:
  static Key key_of(Monomial factors) {
    std::sort(factors.begin(), factors.end());
    Key key = 0;
    for (auto s = factors.rbegin(); s != factors.rend(); ++s) key = key << 16U | (*s + 1);
    return key;
  }

  std::unordered_map<Key, Complex<T>> terms_;
};

}  // namespace decayscan
