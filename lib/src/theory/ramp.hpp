#pragma once

#include "decayscan/kernels/real.hpp"

namespace decayscan {

/// Where one treatment gives way to another.
struct Ramp {
  double from, to;

  /// 0 up to `from` and 1 beyond `to`, with a continuous slope.
  template <Real T>
  T operator()(const T& x) const noexcept {
    if (!(x < to)) return 1;
    if (x <= from) return 0;
    const T t = (x - from) / (to - from);
    return t * t * (3 - 2 * t);
  }

  /// The most that it changes if x does by `error`.
  [[nodiscard]] double change(double x, double error) const noexcept { return (*this)(x + error) - (*this)(x - error); }
};

}  // namespace decayscan
