#include "decayscan/kernels/spin_sum.hpp"

namespace decayscan {
namespace {

template <Real T>
using Row = std::array<T, kFormFactors>;

template <Real T>
T root_half() {
  return boost::math::constants::one_div_root_two<T>();
}

/// FFV with a massive vector. `plus` and `minus` are (M0 +- M1)^2 - M2^2, in the masses of the legs.
template <Real T>
HelicityMap<T> current(const Masses<T>& leg, const T& plus, const T& minus) {
  using std::abs, std::sqrt;
  const T root_plus = sqrt(abs(plus));
  const T root_minus = sqrt(abs(minus));
  const auto longitudinal = [&](const T& root, const T& masses, const T& other, int parity) {
    const T scale = root_half<T>() * root / leg[2];
    return Row<T>{scale * masses, parity * scale * masses, scale * other / 2, parity * scale * other / 2};
  };
  return {4,
          {Row<T>{root_minus, root_minus}, Row<T>{root_plus, -root_plus},
           longitudinal(root_minus, leg[0] + leg[1], plus, 1), longitudinal(root_plus, leg[0] - leg[1], minus, -1)}};
}

/// SVV. For the vectors' momenta, P1.P2 = sign (m1 m2 + excess / 2).
template <Real T>
HelicityMap<T> two_vectors(const T& m1, const T& m2, const T& kappa, const T& excess, int sign) {
  const Row<T> odd{0, 0, root_half<T>() * kappa};
  if (m1 == 0 || m2 == 0) return {2, {Row<T>{0, root_half<T>() * kappa}, odd}};
  const Row<T> longitudinal{sign * (1 + excess / (2 * m1 * m2)), kappa / m1 * kappa / (4 * m2)};
  return {3, {Row<T>{2 * root_half<T>()}, odd, longitudinal}};
}

/// In linear polarisations, one vector is longitudinal and the others are parallel or at right angles, or all three are
/// longitudinal.
template <Real T>
HelicityMap<T> three_vectors(const Masses<T>& mass, const ThresholdFactors<T>& factor, const T& kappa) {
  const auto& [m0, m1, m2] = mass;
  const T gap = mass_gap(mass);
  const T p12 = m1 * m2 + factor.pair_plus / 2;
  const T p01 = -(m0 * m1 + factor.fermion_minus / 2);
  const T p02 = -(m0 * m2 + gap * (gap + 2 * m1) / 2);
  const std::array<std::array<T, 2>, 3> odd{{{m0 * m0, p01}, {p01, m1 * m1}, {p02, p12}}};
  HelicityMap<T> map{};
  for (std::size_t k = 0; k < 3; ++k) {
    if (mass[k] == 0) continue;
    const T scale = 2 * root_half<T>() / mass[k];
    Row<T>& parallel = map.matrix[map.count++];
    parallel[0] = parallel[k] = scale * kappa;
    parallel[3] = 2 * mass[k] * mass[k] * parallel[0];
    map.matrix[map.count++] = {0, 0, 0, 0, scale * odd[k][0], scale * odd[k][1]};
  }
  if (m1 == 0 || m2 == 0) return map;
  const T scale = kappa / m0 / m1 / m2;
  map.matrix[map.count++] = {scale * (m0 * m0 + m1 * m1 + m2 * m2) / 2, -scale * p02, -scale * p01};
  return map;
}

}  // namespace

template <Real T>
HelicityMap<T> helicity_map(Process process, const Masses<T>& mass) {
  using std::abs, std::sqrt;
  const auto& [m0, m1, m2] = mass;
  const ThresholdFactors<T> factor(mass);
  const bool pair = process == Process::s_ff;
  const T plus = sqrt(abs(pair ? factor.pair_plus : factor.fermion_plus));
  const T minus = sqrt(abs(pair ? factor.pair_minus : factor.fermion_minus));
  const T kappa = plus * minus;
  switch (process) {
    case Process::f_fs:
    case Process::s_ff: {
      const T even = root_half<T>() * plus;
      const T odd = root_half<T>() * minus;
      return {2, {Row<T>{even, even}, Row<T>{odd, -odd}}};
    }
    case Process::f_fv:
      if (m2 == 0) return {2, {Row<T>{0, 0, kappa / 2, kappa / 2}, Row<T>{0, 0, kappa / 2, -kappa / 2}}};
      return current(mass, factor.fermion_plus, factor.fermion_minus);
    case Process::v_ff:
      return current<T>({m1, m2, m0}, -factor.pair_plus, -factor.pair_minus);
    case Process::s_ss:
      return {1, {Row<T>{1}}};
    case Process::s_sv:
      if (m2 == 0) break;
      return {1, {Row<T>{kappa / m2}}};
    case Process::v_ss:
      return {1, {Row<T>{kappa / m0}}};
    case Process::s_vv:
      return two_vectors(m1, m2, kappa, factor.pair_plus, 1);
    case Process::v_sv:
      return two_vectors<T>(m0, m2, kappa, mass_gap(mass) * (mass_gap(mass) + 2 * m1), -1);
    case Process::v_vv:
      return three_vectors(mass, factor, kappa);
  }
  return {0, {}};
}

#define INSTANTIATE(T) template HelicityMap<T> helicity_map(Process, const Masses<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
