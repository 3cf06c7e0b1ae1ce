// The Passarino-Veltman reduction, as in Denner and Dittmaier, hep-ph/0509141.
#include "loops/directions.hpp"

namespace decayscan {

using loops::operator+;
using loops::operator-;
using loops::operator*;

template <Real T>
ThirdRank<T> third_rank(const ThreePointArguments<T>& a, const ThreePoint<T>& c, const TwoPoint<T>& b23) {
  const loops::Triangle<T> triangle(a);
  const loops::Legs<T> legs(triangle);
  const T f1 = -triangle.slope_to_next(0);
  const T f2 = -triangle.slope_to_previous(0);
  const Integral<T> third = loops::rounded(T(T(1) / 3));
  const T sixth = T(1) / 6;
  const Integral<T> c001 = sixth * (T(2 * a.m1_sq) * c.c1 - b23.b0 - b23.b1 + f1 * c.c11 + f2 * c.c12 - third);
  const Integral<T> c002 = sixth * (T(2 * a.m1_sq) * c.c2 + b23.b1 + f1 * c.c12 + f2 * c.c22 - third);

  const Integral<T> first = b23.b1 + b23.b11 - f1 * c.c12 - T(2) * c002;
  const Integral<T> second = b23.b1 + b23.b11 - f2 * c.c12 - T(2) * c001;
  const T scale = 1 / legs.rays.kallen;
  const T mixed = legs.twice_dot(0);
  return {c001, c002, scale * (mixed * second - T(2 * a.p1p2_sq) * first),
          scale * (mixed * first - T(2 * a.p1_sq) * second)};
}

#define DECAYSCAN_INSTANTIATE(T) \
  template ThirdRank<T> third_rank(const ThreePointArguments<T>&, const ThreePoint<T>&, const TwoPoint<T>&);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan
