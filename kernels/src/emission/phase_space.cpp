#include "decayscan/kernels/phase_space.hpp"

#include "decayscan/kernels/spin_sum.hpp"
#include "emission/soft.hpp"

namespace decayscan {

template <Real T>
PhaseSpaceIntegrals<T> phase_space_integrals(const Masses<T>& mass, T lambda) {
  using namespace emission;
  using std::isfinite;
  const Estimate<T> divergent = undefined<T>();
  PhaseSpaceIntegrals<T> result;
  result.fill(divergent);
  if (!(mass[1] >= 0 && mass[2] >= 0 && mass_gap(mass) > 0)) return result;

  const Dalitz<T> dalitz(mass);
  const Moments<T> moments(dalitz);
  const T regulator = lambda / mass[0];
  const T parent_sq = mass[0] * mass[0];
  const auto hard = [&](int sign, std::size_t a, std::size_t b) {
    return T(sign * parent_sq / 8) * moments.quadratic[a][b];
  };
  const auto linear = [&](int sign, std::size_t a, std::size_t b) { return (T(sign) / 4) * moments.linear[a][b]; };
  const T soft = 1 / (4 * parent_sq);
  std::array single_pole{divergent, divergent};
  std::array double_pole{divergent, divergent};
  for (std::size_t side = 0; side < 2; ++side) {
    if (mass[1 + side] == 0) continue;
    single_pole[side] = T(-soft) * soft_single_pole(dalitz, side, regulator);
    double_pole[side] = soft * soft_double_pole(dalitz, side, regulator);
  }

  result = {hard(1, 2, 2),                               // I
            linear(-1, 1, 1),                            // I_0
            linear(1, 2, 1),                             // I_1
            linear(1, 1, 2),                             // I_2
            hard(-1, 1, 2),                              // I_0^1
            hard(-1, 2, 1),                              // I_0^2
            hard(-1, 3, 2),                              // I_1^0
            hard(1, 3, 1),                               // I_1^2
            hard(-1, 2, 3),                              // I_2^0
            hard(1, 1, 3),                               // I_2^1
            hard(1, 4, 2),                               // I_11^00
            hard(-1, 1, 4),                              // I_22^01
            hard(1, 0, 4),                               // I_22^11
            soft * soft_integral(dalitz, regulator),     // I_00
            double_pole[0],                              // I_11
            double_pole[1],                              // I_22
            single_pole[0],                              // I_01
            single_pole[1],                              // I_02
            T(-1) * (single_pole[0] + single_pole[1])};  // I_12
  for (Estimate<T>& integral : result) {
    if (!isfinite(integral.value)) integral = divergent;
  }
  return result;
}

#define DECAYSCAN_INSTANTIATE(T) template PhaseSpaceIntegrals<T> phase_space_integrals(const Masses<T>&, T);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan
