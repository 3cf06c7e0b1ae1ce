#include "gravitino/widths.hpp"

#include "decayscan/kernels/spin_sum.hpp"
#include "gravitino/overlap.hpp"
#include "gravitino/partner_shape.hpp"

namespace decayscan {
namespace {

/// Off its shell, a vector still has its pole mass in D phi. A top decays through its left-handed part, which its
/// propagator links to the right-handed one with the pole mass too.
GravitinoDecay at_partner_mass(GravitinoDecay decay, int partner, double mass) {
  if (mass == decay.partner_mass) return decay;
  const double ratio = decay.partner_mass / mass;
  if (decay.boson_is_vector || partner > 0) decay.overlap.chiral[0] *= ratio;
  if (decay.boson_is_vector || partner < 0) decay.overlap.chiral[1] *= ratio;
  decay.gap += decay.partner_mass - mass;
  decay.partner_mass = mass;
  return decay;
}

/// Whether the quantum numbers allow the decay.
template <Real T>
bool can_be_partners(const Field<T>& a, const Field<T>& b) {
  return b.is_physical() && (a.spin == Spin::fermion) != (b.spin == Spin::fermion) && a.colour == b.colour &&
         a.charge == b.charge;
}

}  // namespace

template <Real T>
std::vector<OtherChannel> gravitino_channels(const CompiledModel& model, const Theory<T>& theory, int parent_field,
                                             double gravitino_mass) {
  const Estimate<T>& mass = theory.external(parent_field).mass.mass;
  const auto energy = static_cast<double>(mass.value - gravitino_mass);
  if (!model.fields.supersymmetric() || !(gravitino_mass > 0) || energy <= 0) return {};
  const Field<T>& field = theory.field(parent_field);
  const bool is_fermion = field.spin == Spin::fermion;
  const auto of_parent = multiplet_content(model.fields, theory, parent_field);
  std::vector<OtherChannel> rows;
  for (int partner = 0; partner < theory.size(); ++partner) {
    if (!can_be_partners(field, theory.field(partner))) continue;
    const Estimate<T>& partner_mass = theory.external(partner).mass.mass;
    const auto gap = static_cast<double>(mass_gap<T>({mass.value, partner_mass.value, T(gravitino_mass)}));
    const int code = theory.external(partner).pdg;
    if (gap <= 0 && !has_line_shape(theory, partner)) continue;
    const auto of_partner = multiplet_content(model.fields, theory, theory.conjugate(partner));
    const auto overlap =
        superfield_overlap(model.fields, is_fermion ? of_parent : of_partner, is_fermion ? of_partner : of_parent);
    if (!overlap) continue;

    const bool has_vector = field.spin == Spin::vector || theory.field(partner).spin == Spin::vector;
    const GravitinoDecay decay{overlap->value,
                               is_fermion,
                               has_vector,
                               static_cast<double>(mass.value),
                               static_cast<double>(partner_mass.value),
                               gravitino_mass,
                               gap};
    // A width goes with up to the fourth power of the gap.
    const double mass_error = 4 * (mass.error + partner_mass.error);
    const auto width = [&](double m) {
      const GravitinoDecay shifted = at_partner_mass(decay, code, m);
      const double value = shifted.width();
      return Estimate<double>{value, value > 0 ? value * mass_error / shifted.gap : 0};
    };
    OtherChannel spectators{theory.external(parent_field).pdg, {kGravitino}};
    spectators.rel_error = 2 * overlap->error + 32 * epsilon<double>();
    spectators.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
    add_folded_rows(spectators, partner_shape(theory, partner, energy), {width, energy}, rows);
  }
  return rows;
}

#define INSTANTIATE(T) \
  template std::vector<OtherChannel> gravitino_channels(const CompiledModel&, const Theory<T>&, int, double);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
