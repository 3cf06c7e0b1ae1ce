// The spectrum is found with more digits than the widths are, and then rounded. So every mass and every entry of a
// rotation is accurate relative to its own size, however small that is or however close two states lie.
#pragma once

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

using Wide = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<80>, boost::multiprecision::et_off>;

template <Real T>
using Wider = std::conditional_t<std::is_same_v<T, double>, Quad, Wide>;

template <Real T, Real G>
T narrow(const G& x) {
  if constexpr (std::is_same_v<T, Quad> && std::numeric_limits<G>::digits > std::numeric_limits<Quad>::digits) {
    // Boost has no direct conversion. Three doubles hold more than the digits of a Quad.
    const auto high = static_cast<double>(x);
    const auto middle = static_cast<double>(x - high);
    return T(high) + (T(middle) + T(static_cast<double>(x - high - middle)));
  } else {
    return static_cast<T>(x);
  }
}

template <Real T, Real G>
Complex<T> narrow(const Complex<G>& z) {
  return {narrow<T>(z.real()), narrow<T>(z.imag())};
}

template <Real T>
Wider<T> widen(const T& x) {
  if constexpr (std::is_same_v<T, Quad>) {
    const auto high = static_cast<double>(x);
    const auto middle = static_cast<double>(x - high);
    return Wide(high) + middle + static_cast<double>(x - high - middle);
  } else {
    return Wider<T>(x);
  }
}

template <Real T>
Complex<Wider<T>> widen(const Complex<T>& z) {
  return {widen(z.real()), widen(z.imag())};
}

}  // namespace decayscan
