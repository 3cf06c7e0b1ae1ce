// Self-energies, with the signs of the paper's eqs. (2.18) to (2.20), except that a vector's Pi has the opposite one.
#pragma once

#include "diagrams/diagram_sum.hpp"

namespace decayscan {

constexpr int kLeft = 0, kRight = 1;

constexpr int opposite(int chirality) { return 1 - chirality; }

template <Real T>
struct SelfEnergy {
  using Entry = Estimate<Complex<T>>;

  /// Of bosons: the transverse part for two vectors, and the coefficient of the momentum for a scalar and a vector.
  [[nodiscard]] const Entry& pi() const { return form_factors[0]; }
  /// Of fermions: Sigma_L or Sigma_R, which multiply p-slash.
  [[nodiscard]] const Entry& kinetic(int chirality) const { return form_factors[chirality]; }
  /// Of fermions: Sigma_SL or Sigma_SR.
  [[nodiscard]] const Entry& scalar(int chirality) const { return form_factors[2 + chirality]; }

  /// Adds `factor` times terms of the Lagrangian that are bilinear in the two fields and have no derivative.
  void add_mass_terms(Spin spin, std::span<const Vertex<T>> terms, const T& factor) {
    const auto coefficients = amplitude_of(terms)[0];
    for (const int k : {kLeft, kRight})
      form_factors[spin == Spin::fermion ? 2 + k : k] += scaled(coefficients[k], factor);
  }

  [[nodiscard]] bool vanishes() const {
    return std::ranges::all_of(form_factors, [](const Entry& x) { return is_negligible(x); });
  }

  std::array<Entry, kFormFactors> form_factors{};
};

/// As in LoopAmplitude.
template <Real T>
struct SelfEnergyParts {
  SelfEnergy<T> dispersive, absorptive;
};

/// The bracket of the paper's eq. (2.24), times mj, for a fermion of mass mj that turns into one of mass mi.
/// `kinetic` is p^2 times Sigma_L or Sigma_R.
template <Real T>
Estimate<Complex<T>> fermion_bracket(const Estimate<Complex<T>>& kinetic, const SelfEnergy<T>& sigma, int chirality,
                                     const Estimate<T>& mi, const Estimate<T>& mj) {
  return kinetic + sigma.kinetic(opposite(chirality)) * (mi * mj) + sigma.scalar(chirality) * mi +
         sigma.scalar(opposite(chirality)) * mj;
}

/// What takes the place of a boson's Pi, for any field on its mass shell that turns into `target`.
template <Real T>
Estimate<Complex<T>> on_shell_transition(const Theory<T>& theory, int field, int target, const SelfEnergy<T>& sigma,
                                         int chirality) {
  if (theory.field(field).spin != Spin::fermion) return sigma.pi();
  const Mass<T>& own = theory.mass(field);
  return fermion_bracket(sigma.kinetic(chirality) * own.mass_sq, sigma, chirality, theory.mass(target).mass, own.mass);
}

/// 16 pi^2 times the sums of diagrams that turn `field` into `target`.
template <Real T>
class SelfEnergies {
 public:
  using Diagrams = std::span<const Diagram<T>>;

  /// For `keep_cancelled`, see sum_diagrams().
  explicit SelfEnergies(const Integrals<T>& integrals, bool keep_cancelled = false)
      : integrals_(integrals), keep_cancelled_(keep_cancelled) {}
  SelfEnergies(const SelfEnergies&) = delete;
  SelfEnergies& operator=(const SelfEnergies&) = delete;
  virtual ~SelfEnergies() = default;

  [[nodiscard]] const Integrals<T>& integrals() const { return integrals_; }

  /// At the mass of `field`.
  [[nodiscard]] virtual SelfEnergyParts<T> on_shell(int field, int target, Diagrams diagrams) const;
  /// The dispersive part's divided difference in p^2 between the two masses: eq. (2.21) where they are equal.
  [[nodiscard]] virtual SelfEnergy<T> slope(int field, int target, Diagrams diagrams) const;

 private:
  const Integrals<T>& integrals_;
  bool keep_cancelled_;
};

/// The dispersive part at any p^2, with its factor 1 / (16 pi^2).
template <Real T>
SelfEnergy<T> self_energy_at(const Integrals<T>& integrals, const Estimate<T>& p_sq,
                             std::span<const Diagram<T>> diagrams);

}  // namespace decayscan
