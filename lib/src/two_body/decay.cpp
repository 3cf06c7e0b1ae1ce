#include "two_body/decay.hpp"

#include <algorithm>

namespace decayscan {
namespace {

template <Real T>
std::array<Colour, 3> colours(const Theory<T>& theory, const Legs& legs) {
  return {theory.field(legs[0]).colour, theory.field(legs[1]).colour, theory.field(legs[2]).colour};
}

template <Real T>
Codes codes_of(const Theory<T>& theory, int parent, int first, int second) {
  const auto [low, high] = std::minmax(theory.external(first).pdg, theory.external(second).pdg);
  return {theory.external(parent).pdg, low, high};
}

std::optional<Process> process_of(Spin parent, Spin first, Spin second) {
  using enum Spin;
  constexpr std::array<std::pair<std::array<Spin, 3>, Process>, 10> kProcesses{
      {{{fermion, fermion, scalar}, Process::f_fs},
       {{fermion, fermion, vector}, Process::f_fv},
       {{scalar, fermion, fermion}, Process::s_ff},
       {{scalar, scalar, scalar}, Process::s_ss},
       {{scalar, scalar, vector}, Process::s_sv},
       {{scalar, vector, vector}, Process::s_vv},
       {{vector, fermion, fermion}, Process::v_ff},
       {{vector, scalar, scalar}, Process::v_ss},
       {{vector, scalar, vector}, Process::v_sv},
       {{vector, vector, vector}, Process::v_vv}}};
  for (const auto& [spins, process] : kProcesses) {
    if (spins == std::array{parent, first, second}) return process;
  }
  return std::nullopt;
}

/// The sign of a boson under the conjugation of all gauge-basis fields, with one more for a vector. 0 unless it is
/// colourless, its own antiparticle, and purely a real or an imaginary part.
template <Real T>
int cp_parity(const Theory<T>& theory, int f) {
  const Field<T>& field = theory.field(f);
  if (field.conjugate != f || field.colour != Colour::singlet || field.spin == Spin::fermion) return 0;
  const int sign = field.spin == Spin::vector ? -1 : 1;
  if (std::ranges::all_of(field.shares, [](const auto& s) { return is_zero(s.value.imag()); })) return sign;
  return std::ranges::all_of(field.shares, [](const auto& s) { return is_zero(s.value.real()); }) ? -sign : 0;
}

/// With two vectors, each CP parity has a form factor.
template <Real T>
bool is_forbidden_by_cp(const Theory<T>& theory, const Legs& legs) {
  return !theory.may_violate_cp() && theory.field(legs[1]).spin == Spin::scalar &&
         cp_parity(theory, legs[0]) * cp_parity(theory, legs[1]) * cp_parity(theory, legs[2]) < 0;
}

template <Real T>
std::optional<Decay> find_decay(const Theory<T>& theory, int parent, int first, int second) {
  const Field<T>& x = theory.field(parent);
  const Field<T>& y = theory.field(first);
  const Field<T>& z = theory.field(second);
  const auto process = process_of(x.spin, y.spin, z.spin);
  if (!process || (y.spin == z.spin && first > second) || x.charge != y.charge + z.charge) return std::nullopt;
  // Angular momentum forbids a scalar to become another by emitting a transverse vector.
  if (*process == Process::s_sv && z.massless_gauge) return std::nullopt;
  // The Landau-Yang theorem, which a coloured vector evades.
  if (*process == Process::v_vv && z.massless_gauge && first == second && x.colour == Colour::singlet)
    return std::nullopt;
  const std::array<Legs, 3> by_parent_leg{
      {{parent, y.conjugate, z.conjugate}, {y.conjugate, parent, z.conjugate}, {y.conjugate, z.conjugate, parent}}};
  Decay decay{*process,
              {parent, first, second},
              by_parent_leg[parent_leg(*process)],
              codes_of(theory, parent, first, second),
              {}};
  if (invariants(colours(theory, decay.legs)).empty() || is_forbidden_by_cp(theory, decay.legs)) return std::nullopt;
  const Codes mirror = codes_of(theory, x.conjugate, y.conjugate, z.conjugate);
  if (x.conjugate == parent && mirror < decay.codes) return std::nullopt;
  if (mirror != decay.codes) decay.mirror = mirror;
  return decay;
}

}  // namespace

template <Real T>
std::vector<Decay> open_decays(const Theory<T>& theory, const std::function<bool(int)>& wanted) {
  std::vector<int> particles;
  for (int f = 0; f < theory.size(); ++f) {
    if (theory.field(f).is_physical()) particles.push_back(f);
  }
  std::vector<Decay> decays;
  for (const int parent : particles) {
    const int code = theory.external(parent).pdg;
    if (code < 0 || !wanted(code)) continue;
    for (const int first : particles) {
      const T left = theory.external(parent).mass.mass.value - theory.external(first).mass.mass.value;
      if (left <= 0) continue;
      const auto parities = theory.parities(parent) ^ theory.parities(first);
      for (const int second : particles) {
        if (parities != theory.parities(second) || left <= theory.external(second).mass.mass.value) continue;
        if (const auto decay = find_decay(theory, parent, first, second)) decays.push_back(*decay);
      }
    }
  }
  return decays;
}

template <Real T>
Kinematics<T>::Kinematics(const Theory<T>& theory, const Decay& decay) {
  using std::sqrt;
  for (std::size_t k = 0; k < masses_.size(); ++k) masses_[k] = theory.external(decay.fields[k]).mass.mass.value;
  const auto& [m0, m1, m2] = masses_;
  const Field<T>& parent = theory.field(decay.fields[0]);
  const int states = std::abs(signed_dimension(parent.colour)) * (decay.fields[1] == decay.fields[2] ? 2 : 1);
  const T phase_space = sqrt(kallen(m0, m1, m2)) / (16 * pi<T>() * m0 * m0 * m0 * parent_spin_states(decay.process));
  for (const Invariant& tensor : invariants(colours(theory, decay.legs))) {
    const int b = basis_index(tensor.id);
    multiplicity_[b] = to_real<T>(tensor.norm_sq / states);
    scale_[b] = sqrt(multiplicity_[b] * phase_space);
  }
  spin_ = helicity_map(decay.process, masses_);
  // A width goes with up to the third power of the gap, if one daughter is light.
  double mass_error = 0;
  for (const int f : decay.fields) mass_error += theory.external(f).mass.mass.error;
  rounding_error_ = 8 * epsilon<T>() + 2 * mass_error / magnitude(mass_gap(masses_));
}

template <Real T>
Helicities<T> Kinematics<T>::helicities(const Amplitude<T>& amplitude) const {
  Helicities<T> result{};
  for (std::size_t b = 0; b < kColourTensors && scale_[b] != 0; ++b) {
    for (int i = 0; i < spin_.count; ++i) {
      for (std::size_t j = 0; j < kFormFactors; ++j) {
        const T& weight = spin_.matrix[i][j];
        if (weight != 0) result[kHelicities * b + i] += scaled(amplitude[b][j], T(weight * scale_[b]));
      }
    }
  }
  return result;
}

#define INSTANTIATE(T)                                                                        \
  template std::vector<Decay> open_decays(const Theory<T>&, const std::function<bool(int)>&); \
  template class Kinematics<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
