#include "algebra/radical.hpp"

#include <numeric>
#include <stdexcept>

namespace decayscan {
namespace {

// Below this, no product or sum of two rationals overflows.
constexpr std::int64_t kLargest = std::int64_t{1} << 31;

Rational checked(Rational r) {
  if (std::abs(r.numerator()) >= kLargest || r.denominator() >= kLargest) {
    throw std::overflow_error("a constant has too many digits for exact arithmetic; make it a parameter");
  }
  return r;
}

std::optional<Rational> parse_decimal(std::string_view text) {
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;
  bool fraction = false;
  bool digits = false;
  for (const char c : text) {
    if (c == '.' && !fraction) {
      fraction = true;
      continue;
    }
    if (c < '0' || c > '9') return std::nullopt;
    digits = true;
    numerator = 10 * numerator + (c - '0');
    if (fraction) denominator *= 10;
    if (numerator >= kLargest || denominator >= kLargest) return std::nullopt;
  }
  if (!digits) return std::nullopt;
  return Rational(numerator, denominator);
}

}  // namespace

Radical::Radical(Rational r, std::int64_t square_free) : ratio(checked(r)), radicand(square_free) {
  checked(square_free);
}

Radical& Radical::operator+=(const Radical& other) {
  if (other.is_zero()) return *this;
  if (is_zero()) return *this = other;
  if (radicand != other.radicand) throw std::logic_error("sum of unlike radicals");
  ratio = checked(ratio + other.ratio);
  return *this;
}

Radical operator*(const Radical& a, const Radical& b) {
  if (a.radicand == 1 || b.radicand == 1) return {a.ratio * b.ratio, a.radicand * b.radicand};
  const std::int64_t common = std::gcd(a.radicand, b.radicand);
  const std::int64_t sign = a.radicand < 0 && b.radicand < 0 ? -1 : 1;
  return {checked(a.ratio * b.ratio) * (sign * common), (a.radicand / common) * (b.radicand / common)};
}

Radical operator-(const Radical& a) { return {-a.ratio, a.radicand}; }

Radical conj(const Radical& a) { return a.radicand < 0 ? -a : a; }

Radical inverse(const Radical& a) { return {Rational(1) / (a.ratio * a.radicand), a.radicand}; }

Radical square_root(Rational r) {
  if (r.numerator() == 0) return {};
  std::int64_t radicand = checked(r.numerator() * r.denominator()).numerator();
  std::int64_t outside = 1;
  for (std::int64_t p = 2; p * p <= std::abs(radicand); ++p) {
    for (; radicand % (p * p) == 0; radicand /= p * p) outside *= p;
  }
  return {Rational(outside, r.denominator()), radicand};
}

std::optional<Rational> parse_rational(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const auto slash = text.find('/');
  const auto top = parse_decimal(text.substr(0, slash));
  const auto bottom = slash == std::string_view::npos ? Rational(1) : parse_decimal(text.substr(slash + 1));
  if (!top || !bottom || bottom->numerator() == 0) return std::nullopt;
  return (negative ? -*top : *top) / *bottom;
}

}  // namespace decayscan
