// One- and two-point integrals in LoopTools' conventions, at Delta = 0. Arguments are squared masses and momenta,
// taken as exact. A divergent value is NaN, and so is that for a negative squared mass.
#pragma once

#include "decayscan/kernels/real.hpp"

namespace decayscan {

template <Real T>
using Integral = Estimate<Complex<T>>;

template <Real T>
struct TwoPoint {
  Integral<T> b0, b1, b00, b11;
};

/// Derivatives by p^2.
template <Real T>
struct TwoPointDerivative {
  Integral<T> db0, db1, db00;
};

/// Divided differences in p^2.
template <Real T>
struct TwoPointSlope {
  Integral<T> b0, b1;
};

/// Derivatives that depend on a regulator mass lambda, and their coefficients of ln(lambda^2).
template <Real T>
struct SoftDerivative {
  TwoPointDerivative<T> value, log;
};

template <Real T>
T a0(T m_sq, T mu_sq);

template <Real T>
TwoPoint<T> two_point(T p_sq, T m1_sq, T m2_sq, T mu_sq);

/// Those with the two masses exchanged. They keep their accuracy if `b` has the lighter mass first.
template <Real T>
TwoPoint<T> exchanged(const TwoPoint<T>& b);

template <Real T>
TwoPointDerivative<T> two_point_derivative(T p_sq, T m1_sq, T m2_sq, T mu_sq);

/// [B(p_sq) - B(q_sq)] / (p_sq - q_sq), accurate however close the two are; the derivative where they are equal.
template <Real T>
TwoPointSlope<T> two_point_slope(T p_sq, T q_sq, T m1_sq, T m2_sq);

/// The derivatives at p^2 = m_sq when line `soft_line` (0 or 1) is a photon or gluon and the other has mass m.
template <Real T>
SoftDerivative<T> soft_two_point_derivative(T m_sq, int soft_line, T mu_sq, T lambda_sq);

}  // namespace decayscan
