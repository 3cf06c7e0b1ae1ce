// Three-point integrals in LoopTools' conventions, at Delta = 0. A divergent value is NaN.
#pragma once

#include "decayscan/kernels/two_point.hpp"

namespace decayscan {

/// Denominators [q^2 - m1^2] [(q + p1)^2 - m2^2] [(q + p1 + p2)^2 - m3^2]. The values are taken as exact.
template <Real T>
struct ThreePointArguments {
  T p1_sq, p2_sq, p1p2_sq, m1_sq, m2_sq, m3_sq;
};

template <Real T>
struct ThreePoint {
  Integral<T> c0, c1, c2, c00, c11, c12, c22;
};

/// Those of rank 3 that a vertex of three vectors needs.
template <Real T>
struct ThirdRank {
  Integral<T> c001, c002, c112, c122;
};

/// Integrals that depend on a regulator mass lambda, and their coefficients of ln(lambda^2).
template <Real T>
struct SoftThreePoint {
  ThreePoint<T> value, log;
};

/// `accuracy` is the relative error at which the search for a more stable method stops. C00 has a zero wherever mu puts
/// it, so its error counts against |C00| + 1/8.
template <Real T>
ThreePoint<T> three_point(const ThreePointArguments<T>& a, T mu_sq, double accuracy);

/// The same for a caller who has the two-point integrals of the reduction already:
/// b12 = B(p1_sq, m1_sq, m2_sq), b23 = B(p2_sq, m2_sq, m3_sq), b13 = B(p1p2_sq, m1_sq, m3_sq).
template <Real T>
ThreePoint<T> three_point(const ThreePointArguments<T>& a, T mu_sq, double accuracy, const TwoPoint<T>& b12,
                          const TwoPoint<T>& b23, const TwoPoint<T>& b13);

/// The IR-singular case: line `soft_line` (0, 1 or 2) is a photon or gluon, with 0 in place of its mass, and the two
/// external legs that it touches have the masses of their other lines.
template <Real T>
SoftThreePoint<T> soft_three_point(const ThreePointArguments<T>& a, int soft_line, T mu_sq, T lambda_sq);

/// By reduction to the integrals `c`, which may be IR-singular, and b23. So the Gram determinant must not vanish, and
/// the errors grow where it is small.
template <Real T>
ThirdRank<T> third_rank(const ThreePointArguments<T>& a, const ThreePoint<T>& c, const TwoPoint<T>& b23);

}  // namespace decayscan
