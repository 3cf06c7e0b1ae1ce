#include "two_body/check.hpp"

#include "external/charges.hpp"
#include "external/rotation.hpp"
#include "two_body/coupling.hpp"
#include "two_body/loop_induced.hpp"

namespace decayscan {
namespace {

/// What is left when the polarisation of a massless vector is replaced by its momentum.
template <Real T>
Amplitude<T> ward_identity(const Theory<T>& theory, const Decay& decay, const Amplitude<T>& amplitude) {
  const auto mass = [&](int k) { return theory.mass(decay.legs[k]); };
  const auto product = [&](int i, int j) {
    return i == j ? mass(i).mass_sq : (mass(3 - i - j).mass_sq - mass(i).mass_sq - mass(j).mass_sq) / 2;
  };
  Amplitude<T> rest{};
  for (std::size_t b = 0; b < rest.size(); ++b) {
    const auto& f = amplitude[b];
    if (decay.process == Process::f_fv) {
      for (int k = 0; k < 2; ++k) rest[b][k] = f[k] + f[2 + k] * (mass(0).mass / 2) + f[3 - k] * (mass(1).mass / 2);
    } else if (decay.process != Process::v_vv) {
      rest[b][0] = f[0] + f[1] * product(1, 2);
    } else {
      rest[b][0] =
          (f[0] * product(1, 2) + (f[0] + f[1]) * product(2, 0) + (f[0] + f[2]) * product(0, 1)) / product(0, 0);
      for (int k = 1; k < 3; ++k) {
        if (!theory.field(decay.legs[k]).massless_gauge) continue;
        rest[b][k] = f[0] + f[k];
        rest[b][3 + k] = (f[4] * product(k, 0) + f[5] * product(k, 1)) / product(0, 0);
      }
    }
  }
  return rest;
}

}  // namespace

template <Real T>
std::optional<ChannelCheck> check_decay(const OneLoop<T>& finite, const OneLoop<T>& uv, const OneLoop<T>& ir,
                                        const Decay& decay, const SchemeCheck<T>* scheme) {
  const Theory<T>& theory = finite.theory();
  const Kinematics<T> kinematics(theory, decay);
  const auto units = form_factor_units(theory, decay.legs);
  const auto size = [&](const LoopAmplitude<T>& a) {
    return size_of(a.dispersive, units) + size_of(a.absorptive, units);
  };
  const bool loop_induced = !has_tree_coupling(theory, decay, finite.options());
  const auto amplitude = [&](const OneLoop<T>& loops) {
    if (is_radiative(theory, decay)) return with_whole_mixing(loops, decay.legs, kinematics);
    return loop_induced ? loop_induced_amplitude(loops, decay.legs, kinematics)
                        : virtual_correction(loops, decay.legs).total();
  };
  const Amplitude<T> tree = loop_induced ? Amplitude<T>{} : tree_amplitude(theory, decay.legs);
  const LoopAmplitude<T> loop = amplitude(finite);
  if (loop_induced && is_negligible(size(loop))) return std::nullopt;

  ChannelCheck result{decay.codes[0], {decay.codes[1], decay.codes[2]}};
  result.passed = true;
  bool all_cancel = true;
  const auto residual = [&](const Estimate<double>& rest, double scale) {
    const bool is_resolved = rest.error <= kCheckResolution * scale;
    all_cancel = all_cancel && (rest.value <= kCheckTolerance<T> * scale || is_negligible(rest));
    result.passed = result.passed && is_resolved && all_cancel;
    result.unresolved = all_cancel && !result.passed;
    return (is_resolved ? rest.value : rest.value + rest.error) / scale;
  };
  const double scale = std::max(size({tree, {}}).value, size(loop).value);
  result.uv = residual(size(amplitude(uv)), scale);
  if (scheme != nullptr) result.scale = residual(size(scheme->residual(decay.legs, loop_induced)), scale);
  if (is_radiative(theory, decay)) {
    result.ward = residual(
        size({ward_identity(theory, decay, loop.dispersive), ward_identity(theory, decay, loop.absorptive)}), scale);
  }
  if (loop_induced) {
    result.ir = residual(size(amplitude(ir)), scale);
  } else if (Charges<T>(theory, decay.fields).has_massless_charge(kinematics.masses())) {
    result.ir = residual({std::numeric_limits<double>::infinity()}, 1);
  } else {
    const Helicities<T> h = kinematics.helicities(tree);
    const Estimate<T> logarithm = 2 * real_product(h, kinematics.helicities(amplitude(ir).dispersive)) +
                                  rounded(real_emission(theory, decay, kinematics, tree).log);
    result.ir = residual({magnitude(logarithm.value), logarithm.error}, magnitude(real_product(h, h).value));
  }
  return result;
}

#define INSTANTIATE(T)                                                                                      \
  template std::optional<ChannelCheck> check_decay(const OneLoop<T>&, const OneLoop<T>&, const OneLoop<T>&, \
                                                   const Decay&, const SchemeCheck<T>*);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
