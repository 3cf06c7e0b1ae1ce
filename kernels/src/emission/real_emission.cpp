// With g = 2 for every spin, the squared amplitude of dipole k is x_k^2 / (x0 x1 x2)^2 times 4 Born Gram + Hard
// (see derivations/emission/hard_emission.frm). Both parts are sums of positive terms.
#include "decayscan/kernels/real_emission.hpp"

#include "decayscan/kernels/spin_sum.hpp"
#include "emission/soft.hpp"
#include "generated/hard_emission.hpp"

namespace decayscan {
namespace {

/// The powers of t and u that each coefficient of Hard multiplies.
constexpr std::array<std::array<std::size_t, 2>, 5> hard_powers{{{2, 0}, {0, 2}, {2, 1}, {1, 2}, {2, 2}}};

/// Summed over spins.
template <Real T>
struct SquaredAmplitude {
  T born{};
  std::array<T, hard_powers.size()> hard{};
};

template <Real T>
SquaredAmplitude<T> squared_amplitude(Process process, const Masses<T>& mass, const FormFactors<T>& tree) {
  const HelicityMap<T> map = helicity_map(process, mass);
  SquaredAmplitude<T> result;
  // The amplitude with F0 = coupling and F1 = parity * coupling.
  const auto add = [&](const Complex<T>& coupling, int parity) {
    const T weight = coupling.real() * coupling.real() + coupling.imag() * coupling.imag();
    for (int i = 0; i < map.count; ++i) {
      const T helicity = map.matrix[i][0] + parity * map.matrix[i][1];
      result.born += weight * helicity * helicity;
    }
    const auto hard = generated::hard_emission<T>(process, mass[0], parity < 0 ? T(-mass[1]) : mass[1], mass[2]);
    for (std::size_t n = 0; n < hard.size(); ++n) result.hard[n] += weight * hard[n];
  };
  if (has_fermions(process)) {
    add((tree[0] + tree[1]) / T(2), 1);
    add((tree[0] - tree[1]) / T(2), -1);
  } else {
    add(tree[0], 0);
  }
  return result;
}

}  // namespace

template <Real T>
std::array<Radiated<T>, 3> emission_dipoles(Process process, const Masses<T>& mass, const FormFactors<T>& tree,
                                            std::array<bool, 3> charged, T lambda_sq) {
  using namespace emission;
  using std::sqrt;
  std::array<Radiated<T>, 3> result{};
  if (mass[1] < 0 || mass[2] < 0) {
    result.fill({undefined<T>(), undefined<T>().value});
    return result;
  }
  if (mass_gap(mass) <= 0) return result;

  const Dalitz<T> dalitz(mass);
  const Moments<T> moments(dalitz);
  const SquaredAmplitude<T> squared = squared_amplitude(process, mass, tree);
  const T lambda = sqrt(lambda_sq) / mass[0];
  const T norm = 1 / (64 * parent_spin_states(process) * pi<T>() * pi<T>() * pi<T>() * mass[0]);

  for (std::size_t k = 0; k < 3; ++k) {
    if (!charged[(k + 1) % 3] || !charged[(k + 2) % 3]) continue;
    const std::size_t t_poles = k == 1 ? 0 : 2;
    const std::size_t u_poles = k == 2 ? 0 : 2;
    const Estimate<T>& eikonal = moments.linear[t_poles][u_poles];
    Estimate<T> sum = squared.born * (soft_dipole(dalitz, k, lambda) - eikonal);
    for (std::size_t n = 0; n < hard_powers.size(); ++n) {
      if (squared.hard[n] == 0) continue;
      const auto [t_power, u_power] = hard_powers[n];
      sum = sum + T(squared.hard[n] * mass[0] * mass[0] / 8) *
                      moments.quadratic[2 + t_poles - t_power][2 + u_poles - u_power];
    }
    result[k] = {norm * sum, -norm * squared.born * eikonal.value / 2};
  }
  return result;
}

#define DECAYSCAN_INSTANTIATE(T)                                                                         \
  template std::array<Radiated<T>, 3> emission_dipoles(Process, const Masses<T>&, const FormFactors<T>&, \
                                                       std::array<bool, 3>, T);
DECAYSCAN_FOR_EACH_REAL(DECAYSCAN_INSTANTIATE)
#undef DECAYSCAN_INSTANTIATE

}  // namespace decayscan
