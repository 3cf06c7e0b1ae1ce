// The values at all nodes of a panel at once. Their arithmetic is that of each lane, which the compiler can vectorise.
#pragma once

#include <array>
#include <span>

#include "many_body/quadrature.hpp"

namespace decayscan::many_body {

/// Kronrod's 15 nodes, and a copy of the last.
constexpr std::size_t kLanes = 16;

template <Real T>
struct Lanes {
  using Value = T;
  std::array<T, kLanes> lane;

  template <class Of>
  static Lanes from(const Of& of) {
    Lanes result;
    if constexpr (std::is_floating_point_v<T>) {
      // Unrolled, a whole expression stays in registers.
#pragma GCC unroll 16
      for (std::size_t k = 0; k < kLanes; ++k) result.lane[k] = of(k);
    } else {
      for (std::size_t k = 0; k < kLanes; ++k) result.lane[k] = of(k);
    }
    return result;
  }
  static Lanes all(const T& x) {
    return from([&](std::size_t) { return x; });
  }
  [[nodiscard]] const T& at(std::size_t k) const { return lane[k]; }
  void set(std::size_t k, const T& x) { lane[k] = x; }

// NOLINTBEGIN(bugprone-macro-parentheses)
#define DECAYSCAN_LANE_BY_LANE(op)                                      \
  friend Lanes operator op(const Lanes& a, const Lanes& b) {            \
    return from([&](std::size_t k) { return a.lane[k] op b.lane[k]; }); \
  }                                                                     \
  friend Lanes operator op(const Lanes& a, const T& b) {                \
    return from([&, b](std::size_t k) { return a.lane[k] op b; });      \
  }                                                                     \
  friend Lanes operator op(const T& a, const Lanes& b) {                \
    return from([&, a](std::size_t k) { return a op b.lane[k]; });      \
  }
  // NOLINTEND(bugprone-macro-parentheses)
  DECAYSCAN_LANE_BY_LANE(+)
  DECAYSCAN_LANE_BY_LANE(-)
  DECAYSCAN_LANE_BY_LANE(*)
  DECAYSCAN_LANE_BY_LANE(/)
#undef DECAYSCAN_LANE_BY_LANE

  friend Lanes operator-(const Lanes& a) { return T(0) - a; }
  friend Lanes times(const Lanes& a, const Lanes& b) { return a * b; }
  friend Lanes reciprocal(const Lanes& a) { return T(1) / a; }
  friend Lanes sqrt(const Lanes& a) {
    using std::sqrt;
    return from([&](std::size_t k) { return sqrt(a.lane[k]); });
  }
};

template <Real T>
struct ComplexLanes {
  using Value = Complex<T>;
  Lanes<T> real, imag;

  static ComplexLanes all(const Complex<T>& z) { return {Lanes<T>::all(z.real()), Lanes<T>::all(z.imag())}; }
  [[nodiscard]] Complex<T> at(std::size_t k) const { return {real.lane[k], imag.lane[k]}; }
  void set(std::size_t k, const Complex<T>& z) {
    real.lane[k] = z.real();
    imag.lane[k] = z.imag();
  }

  friend ComplexLanes operator+(const ComplexLanes& a, const ComplexLanes& b) {
    return {a.real + b.real, a.imag + b.imag};
  }
  friend ComplexLanes operator-(const ComplexLanes& a) { return {-a.real, -a.imag}; }
  friend ComplexLanes operator+(const Lanes<T>& a, const ComplexLanes& b) { return {a + b.real, b.imag}; }
  friend ComplexLanes operator+(const T& a, const ComplexLanes& b) { return {a + b.real, b.imag}; }
  friend ComplexLanes operator*(const ComplexLanes& a, const Lanes<T>& b) { return {a.real * b, a.imag * b}; }
  friend ComplexLanes operator*(const ComplexLanes& a, const T& b) { return {a.real * b, a.imag * b}; }
  friend ComplexLanes times(const ComplexLanes& a, const ComplexLanes& b) {
    return {a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real};
  }
  friend ComplexLanes conj(const ComplexLanes& a) { return {a.real, -a.imag}; }
  friend ComplexLanes reciprocal(const ComplexLanes& a) {
    return conj(a) * reciprocal(a.real * a.real + a.imag * a.imag);
  }
};

/// Adds the sum of the coefficients times the real or complex `terms`.
template <Real T, class N>
void add_polynomial(ComplexLanes<T>& sum, std::span<const Complex<T>> coefficients, const N* terms) {
  // Four lanes at a time stay in registers.
  constexpr std::size_t kBlock = 4;
  for (std::size_t first = 0; first < kLanes; first += kBlock) {
    std::array<T, kBlock> real{};
    std::array<T, kBlock> imag{};
    for (std::size_t m = 0; m < coefficients.size(); ++m) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kBlock; ++k) {
        const Complex<T> product = times(coefficients[m], terms[m].at(first + k));
        real[k] += product.real();
        imag[k] += product.imag();
      }
    }
    for (std::size_t k = 0; k < kBlock; ++k) sum.real.lane[first + k] += real[k];
    for (std::size_t k = 0; k < kBlock; ++k) sum.imag.lane[first + k] += imag[k];
  }
}

}  // namespace decayscan::many_body
