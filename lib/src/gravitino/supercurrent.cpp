#include "gravitino/supercurrent.hpp"

#include <cmath>
#include <numbers>

namespace decayscan {
namespace {

using ComplexDouble = std::complex<double>;

/// 1 / sqrt(8 pi G), in GeV.
constexpr double kPlanckMass = 2.435323e18;

/// The part of the vertex with 1 or with gamma5. The second is the first with the sign of the fermion's mass reversed.
struct ParityPart {
  ComplexDouble chiral, gauge;
  double fermion_mass;
  /// (m_G +- m_fermion)^2 - m_boson^2.
  double plus, minus;
};

/// M^2 times the sum of the squared amplitudes over all spins, from the gravitino's helicities +-1/2.
double scalar_spin_sum(const ParityPart& p, double gravitino) {
  return 2 * std::abs(p.plus) * p.plus * p.minus * std::norm(p.chiral) / (3 * gravitino * gravitino);
}

/// The same for a vector: transverse with the gravitino's helicities +-3/2 and +-1/2, and longitudinal.
double vector_spin_sum(const ParityPart& p, double gravitino, double vector) {
  const ComplexDouble goldstone = ComplexDouble(0, -std::numbers::sqrt2) * p.chiral;
  const ComplexDouble three_halves = vector * goldstone - (gravitino - p.fermion_mass) * p.gauge;
  const ComplexDouble one_half = three_halves + p.minus / gravitino * p.gauge;
  const double vector_energy = gravitino - p.fermion_mass - p.minus / (2 * gravitino);
  const ComplexDouble longitudinal = vector_energy * goldstone - vector * p.gauge;
  return 2 * std::abs(p.plus) * (std::norm(three_halves) + (std::norm(one_half) + 2 * std::norm(longitudinal)) / 3);
}

}  // namespace

double GravitinoDecay::width() const {
  if (!(gap > 0)) return 0;
  const double total = parent_mass + partner_mass + gravitino_mass;
  const double with_gravitino = gap + 2 * gravitino_mass, with_partner = gap + 2 * partner_mass;
  const double plus = parent_is_fermion ? with_gravitino * total : -gap * total;
  const double minus = parent_is_fermion ? gap * with_partner : -with_gravitino * with_partner;
  const double fermion = parent_is_fermion ? parent_mass : partner_mass;
  const double boson = parent_is_fermion ? partner_mass : parent_mass;
  const auto& [chiral, gauge] = overlap;
  const std::array<ParityPart, 2> parts{
      {{(chiral[1] + chiral[0]) / 2.0, (gauge[1] - gauge[0]) / 2.0, fermion, plus, minus},
       {(chiral[1] - chiral[0]) / 2.0, (gauge[1] + gauge[0]) / 2.0, -fermion, minus, plus}}};
  double sum = 0;
  for (const ParityPart& part : parts)
    sum += boson_is_vector ? vector_spin_sum(part, gravitino_mass, boson) : scalar_spin_sum(part, gravitino_mass);
  const int vector_states = boson_is_vector ? 3 : 1, spin_states = parent_is_fermion ? 2 : vector_states;
  const double phase_space =
      std::sqrt(plus * minus) / (16 * std::numbers::pi * parent_mass * parent_mass * parent_mass);
  return phase_space * sum / (spin_states * kPlanckMass * kPlanckMass);
}

}  // namespace decayscan
