#include "decay/radiation.hpp"

namespace decayscan {
namespace {

/// The logarithm that the paper's appendix C gives to the exchange between two legs; `s` is the squared mass of the
/// third. It has other forms for legs that are light, which SPheno takes to mean a mass ratio below 1e-4.
template <Real T>
Complex<T> regulator_logarithm(const T& lambda_sq, const T& light, const T& heavy, const T& s) {
  using std::abs, std::log;
  constexpr double kLight = 1e-8;
  T scale = light * heavy;
  if (light * light < kLight * s) scale = heavy * heavy < kLight * s ? T(-s) : T(light * (heavy * heavy - s) / heavy);
  return {log(lambda_sq / abs(scale)), scale < 0 ? pi<T>() : T(0)};
}

}  // namespace

template <Real T>
Radiation<T>::Radiation(const Theory<T>& theory, const std::array<int, 3>& fields) : theory_(theory), fields_(fields) {
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const Colour colour = theory.field(fields[k]).colour;
    for (const Vertex<T>& v : theory.cubic(theory.conjugate(fields[k]), fields[k])) {
      const Field<T>& boson = theory.field(v.b);
      if (!boson.soft) continue;
      const auto& tensor = invariants(std::array{conjugate(colour), colour, boson.colour})[basis_index(v.colour)];
      const auto& coupling = v.coefficient[v.coefficient[0].error != 0 ? 0 : 1];
      const Estimate<T> square{std::norm(coupling.value), 2 * coupling.error * magnitude(coupling.value)};
      (boson.colour == Colour::singlet ? photon_ : gluon_)[k] +=
          scaled(square, to_real<T>(tensor.norm_sq / std::abs(signed_dimension(colour))));
      charged_[k] = true;
    }
    both_[k] = photon_[k] + gluon_[k];
  }
}

template <Real T>
bool Radiation<T>::has_massless_charge(const Masses<T>& masses) const {
  return (charged_[0] && masses[0] == 0) || (charged_[1] && masses[1] == 0) || (charged_[2] && masses[2] == 0);
}

template <Real T>
Estimate<T> Radiation<T>::dipole_strength(const Casimirs& casimirs, std::size_t k) {
  return (casimirs[(k + 1) % 3] + casimirs[(k + 2) % 3] - casimirs[k]) / 2;
}

template <Real T>
double Radiation<T>::coulomb_term(const Masses<T>& masses) const {
  const auto heaviest = static_cast<std::size_t>(std::max_element(masses.begin(), masses.end()) - masses.begin());
  if (!charged_[(heaviest + 1) % 3] || !charged_[(heaviest + 2) % 3]) return 0;
  const T& m0 = masses[heaviest];
  const T& m1 = masses[(heaviest + 1) % 3];
  const T& m2 = masses[(heaviest + 2) % 3];
  const T product = m0 * m0 - m1 * m1 - m2 * m2;
  if (product <= 0) return 0;
  return magnitude(dipole_strength(both_, heaviest).value) * magnitude(product) /
         (4 * std::sqrt(magnitude(kallen(m0, m1, m2))));
}

template <Real T>
Emission<T> Radiation<T>::real_emission(Process process, const Kinematics<T>& kinematics,
                                        const Amplitude<T>& tree) const {
  Emission<T> sum;
  if (!charged_[1] && !charged_[2]) return sum;
  for (std::size_t b = 0; b < kColourTensors; ++b) {
    const auto& [first, second] = std::tie(tree[b][0], tree[b][1]);
    const double size = magnitude(first.value) + magnitude(second.value);
    if (size == 0) continue;
    const double coupling_error = 2 * (first.error + second.error) / size;
    const auto dipoles = emission_dipoles<T>(process, kinematics.masses(), {first.value, second.value}, charged_,
                                             theory_.regulator_sq());
    for (std::size_t k = 0; k < dipoles.size(); ++k) {
      const auto& [width, error] = dipoles[k].width;
      const Estimate<T> dipole =
          scaled(rounded(width, error + coupling_error * magnitude(width)), kinematics.multiplicity()[b]);
      sum.photon += dipole_strength(photon_, k) * dipole;
      sum.gluon += dipole_strength(gluon_, k) * dipole;
      sum.log += dipole_strength(both_, k).value * kinematics.multiplicity()[b] * dipoles[k].log;
    }
  }
  return sum;
}

// The Goldstone relations make the photon's exchange between two legs the eikonal factor times the tree-level
// amplitude, whatever their spins. So that factor is all that the IR counter-term needs.
//
// Real emission from a light leg also has single and double logarithms of its mass. They cancel only against the
// whole scalar triangle and the leg's collinear logarithm, which has the weight 3/2 for a fermion and 2 for a scalar.
template <Real T>
SoftLogarithms<T> Radiation<T>::soft_logarithms(const Masses<T>& masses, Layer layer, IrCounterterm kind) const {
  using std::log;
  SoftLogarithms<T> sum;
  if (layer == Layer::uv) return sum;
  const bool whole = kind == IrCounterterm::all_logarithms;
  const auto [lambda_sq, is_fixed] = Regulator<T>(theory_, fields_);
  // A collinear logarithm is that of a leg's mass over the hard scale. The Yukawa coupling of a colourless scalar runs
  // with the same weights, which turns that scale into Q.
  const auto has = [&](auto property) {
    return std::ranges::any_of(fields_, [&](int f) { return property(theory_.field(f)); });
  };
  const bool is_yukawa = has([](const auto& f) { return f.spin == Spin::fermion; }) &&
                         has([](const auto& f) { return f.spin == Spin::scalar && f.colour == Colour::singlet; });
  const T heaviest = std::ranges::max(masses);
  const T hard_sq = is_yukawa ? theory_.scale_sq() : T(heaviest * heaviest);
  for (std::size_t k = 0; k < masses.size(); ++k) {
    const T s = masses[k] * masses[k];
    const Regulator<T> own(theory_, std::array{fields_[k]});
    if (charged_[k] && (layer == Layer::finite || !own.is_fixed)) {
      const T collinear =
          whole ? T((theory_.field(fields_[k]).spin == Spin::fermion ? 1.5 : 2) * log(s / hard_sq)) : T(0);
      const Estimate<T> logarithms =
          layer == Layer::ir ? rounded(T(1)) : rounded(T(log(own.mass_sq / s))) + rounded(collinear, 8 * epsilon<T>());
      sum.wave += scaled(both_[k] * logarithms, T(-loop_factor<T>()));
    }
    if (!charged_[(k + 1) % 3] || !charged_[(k + 2) % 3] || (layer == Layer::ir && is_fixed)) continue;
    const auto [mi, mj] = std::minmax(masses[(k + 1) % 3], masses[(k + 2) % 3]);
    const auto triangle =
        soft_three_point<T>({mi * mi, s, mj * mj, 0, mi * mi, mj * mj}, 0, theory_.scale_sq(), lambda_sq);
    Integral<T> c0 = triangle.log.c0;
    if (layer == Layer::finite)
      c0 = whole ? triangle.value.c0 : c0 * rounded(regulator_logarithm(lambda_sq, mi, mj, s), 4 * epsilon<T>());
    const double sensitivity = 4 * magnitude(s) / magnitude(T(s - (mi + mj) * (mi + mj)));
    const Estimate<T> integral = rounded(c0.value.real(), c0.error + sensitivity * epsilon<T>() * magnitude(c0.value));
    const Estimate<T> twice_product = rounded(T(mi * mi + mj * mj)) - rounded(s);
    sum.vertex += scaled(2 * dipole_strength(both_, k) * twice_product * integral, loop_factor<T>());
  }
  return sum;
}

#define INSTANTIATE(T) template class Radiation<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
