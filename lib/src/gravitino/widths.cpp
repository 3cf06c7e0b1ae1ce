#include "gravitino/widths.hpp"

#include "decayscan/kernels/spin_sum.hpp"
#include "gravitino/off_shell.hpp"
#include "gravitino/supercurrent.hpp"
#include "hadrons/mesons.hpp"
#include "hadrons/qcd_factor.hpp"

namespace decayscan {
namespace {

using Weight = Estimate<std::complex<double>>;

constexpr int kTop = 6;

template <Real T>
Weight in_double(const Complex<T>& z, double error) {
  return rounded(std::complex<double>(static_cast<double>(z.real()), static_cast<double>(z.imag())), error);
}

template <Real T>
double mass_of(const Theory<T>& theory, int f) {
  return static_cast<double>(theory.external(f).mass.mass.value);
}

/// How much each multiplet of the gauge basis holds of an external particle, and of a vector's Goldstone boson.
template <Real T>
std::map<int, Weight> content(const Fields& fields, const Theory<T>& theory, int f) {
  std::map<int, Weight> result;
  for (const Component<T>& component : theory.external(f).components) {
    const Field<T>& field = theory.field(component.field);
    if (!field.is_physical() || field.spin != theory.field(f).spin) continue;
    for (const int source : {component.field, theory.field(f).massless_gauge ? -1 : field.goldstone}) {
      if (source < 0) continue;
      for (const Share<T>& share : theory.field(source).shares) {
        const auto& weight = component.weight[fields.multiplets()[share.multiplet].species == Species::right];
        result[share.multiplet] += in_double(share.value, share.error) * in_double(weight.value, weight.error);
      }
    }
  }
  return result;
}

/// The boson that stands beside a fermion in the supercurrent: the conjugate of its superpartner.
int boson_beside(const Fields& fields, int fermion) {
  const Multiplet& multiplet = fields.multiplets()[fermion];
  const bool is_left = multiplet.species == Species::left;
  const int left = is_left ? fermion : multiplet.conjugate;
  const GaugeField& field = *std::prev(std::ranges::upper_bound(fields.all(), left, {}, &GaugeField::first_multiplet));
  const Species species = fields.find(field.name, Species::vector) != nullptr ? Species::vector : Species::scalar;
  const int boson = fields.multiplet_of(fields.partner(fields.multiplets()[left].first, species));
  return is_left ? fields.multiplets()[boson].conjugate : boson;
}

/// With its relative error. Empty if the two share no superfield.
std::optional<Estimate<SuperfieldOverlap>> overlap_of(const Fields& fields, const std::map<int, Weight>& fermion,
                                                      const std::map<int, Weight>& boson) {
  std::array<std::array<Weight, 2>, 2> sums{};
  for (const auto& [multiplet, weight] : fermion) {
    const auto found = boson.find(boson_beside(fields, multiplet));
    if (found == boson.end()) continue;
    const bool is_gauge = fields.multiplets()[found->first].species == Species::vector;
    sums[is_gauge][fields.multiplets()[multiplet].species == Species::right] += weight * found->second;
  }
  Estimate<double> size;
  const auto resolved = [&](const Weight& sum) {
    size += {is_negligible(sum) ? 0 : magnitude(sum.value), sum.error};
    return is_negligible(sum) ? 0 : sum.value;
  };
  const SuperfieldOverlap overlap{{resolved(sums[0][0]), resolved(sums[0][1])},
                                  {resolved(sums[1][0]), resolved(sums[1][1])}};
  if (size.value == 0) return std::nullopt;
  return {{overlap, size.error / size.value}};
}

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

template <Real T>
bool has_measured_width(const Theory<T>& theory, int f) {
  return theory.field(f).spin == Spin::vector &&
         theory.spectrum().point.constants.widths.contains(std::abs(theory.external(f).pdg));
}

template <Real T>
bool is_light_fermion(const Theory<T>& theory, int f) {
  const int code = std::abs(theory.external(f).pdg);
  return theory.field(f).spin == Spin::fermion && (is_confined(code) || (code >= 11 && code <= 16));
}

/// A vector's modes are scaled to its measured width. It needs them only if they can count at this `energy`.
template <Real T>
LineShape line_shape(const Theory<T>& theory, int f, double energy) {
  const MeasuredConstants& constants = theory.spectrum().point.constants;
  LineShape line{theory.external(f).pdg, mass_of(theory, f)};
  const bool is_vector = has_measured_width(theory, f);
  if (is_vector) line.width = constants.widths.at(std::abs(line.pdg));
  if (is_vector ? !feels_line_shape(line, energy) : std::abs(line.pdg) != kTop) return line;
  double sum = 0;
  for (const Vertex<T>& vertex : theory.cubic(f)) {
    const int first = theory.conjugate(vertex.a), second = theory.conjugate(vertex.b);
    const bool fits =
        is_vector ? first <= second && is_light_fermion(theory, second) : has_measured_width(theory, second);
    if (!fits || !is_light_fermion(theory, first)) continue;
    const auto left = in_double(vertex.coefficient[0].value, 0).value;
    const auto right = in_double(vertex.coefficient[1].value, 0).value;
    double factor = first == second ? 0.5 : 1;
    if (is_vector && theory.field(first).colour != Colour::singlet) factor = 3 * qcd_factor(line.mass, constants);
    const LineShape::Mode& mode = line.modes.emplace_back(LineShape::Mode{
        line_shape(theory, first, 0), line_shape(theory, second, energy - mass_of(theory, first)),
        factor * (std::norm(left) + std::norm(right)), factor * (left * std::conj(right)).real(), is_vector});
    sum += mode.width(line.mass, mode.second.mass);
  }
  if (!is_vector) line.width = sum;
  for (LineShape::Mode& mode : line.modes) {
    mode.squares *= sum > 0 ? line.width / sum : 1;
    mode.interference *= sum > 0 ? line.width / sum : 1;
  }
  return line;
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
  const auto of_parent = content(model.fields, theory, parent_field);
  std::vector<OtherChannel> rows;
  for (int partner = 0; partner < theory.size(); ++partner) {
    if (!can_be_partners(field, theory.field(partner))) continue;
    const Estimate<T>& partner_mass = theory.external(partner).mass.mass;
    const auto gap = static_cast<double>(mass_gap<T>({mass.value, partner_mass.value, T(gravitino_mass)}));
    const int code = theory.external(partner).pdg;
    if (gap <= 0 && std::abs(code) != kTop && !has_measured_width(theory, partner)) continue;
    const auto of_partner = content(model.fields, theory, theory.conjugate(partner));
    const auto overlap =
        overlap_of(model.fields, is_fermion ? of_parent : of_partner, is_fermion ? of_partner : of_parent);
    if (!overlap) continue;

    const bool has_vector = field.spin == Spin::vector || theory.field(partner).spin == Spin::vector;
    const GravitinoDecay decay{overlap->value,           is_fermion,     has_vector, mass_of(theory, parent_field),
                               mass_of(theory, partner), gravitino_mass, gap};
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
    add_folded_rows(spectators, line_shape(theory, partner, energy), {width, energy}, rows);
  }
  return rows;
}

#define INSTANTIATE(T) \
  template std::vector<OtherChannel> gravitino_channels(const CompiledModel&, const Theory<T>&, int, double);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
