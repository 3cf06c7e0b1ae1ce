// Exact constants: what Clebsch-Gordan coefficients and the numbers in a Lagrangian are made of.
#pragma once

#include <boost/rational.hpp>
#include <cstdint>
#include <optional>
#include <string_view>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

using Rational = boost::rational<std::int64_t>;

/// ratio * sqrt(radicand), with a square-free radicand that is negative for an imaginary number.
/// Arithmetic throws std::overflow_error rather than lose exactness.
struct Radical {
  Rational ratio;
  std::int64_t radicand = 1;

  Radical() = default;
  Radical(Rational r, std::int64_t square_free = 1);  // NOLINT(google-explicit-constructor)
  Radical(int n) : ratio(n) {}                        // NOLINT(google-explicit-constructor)

  [[nodiscard]] bool is_zero() const { return ratio.numerator() == 0; }
  /// The radicands must agree, unless one term is zero.
  Radical& operator+=(const Radical& other);
};

Radical operator*(const Radical& a, const Radical& b);
Radical operator-(const Radical& a);
Radical conj(const Radical& a);
Radical inverse(const Radical& a);
Radical square_root(Rational r);

inline Radical imaginary_unit() { return {Rational(1), -1}; }

/// Reads "-2", "1/6" or "0.25".
std::optional<Rational> parse_rational(std::string_view text);

template <Real T>
T to_real(const Rational& r) {
  return r.denominator() == 1 ? T(r.numerator()) : T(r.numerator()) / T(r.denominator());
}

template <Real T>
Complex<T> to_complex(const Radical& a) {
  using std::sqrt;
  const T size = to_real<T>(a.ratio) * sqrt(T(std::abs(a.radicand)));
  return a.radicand > 0 ? Complex<T>(size, 0) : Complex<T>(0, size);
}

}  // namespace decayscan
