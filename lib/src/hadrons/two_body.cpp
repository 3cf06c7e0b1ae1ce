#include "hadrons/two_body.hpp"

#include "external/rotation.hpp"
#include "hadrons/cuts.hpp"
#include "hadrons/light_boson.hpp"
#include "hadrons/mesons.hpp"
#include "hadrons/spectral_functions.hpp"

namespace decayscan {
namespace {

template <Real T>
std::optional<int> field_with_code(const Theory<T>& theory, int pdg) {
  const auto found = std::ranges::find(theory.externals(), pdg, &External<T>::pdg);
  return found == theory.externals().end() ? std::nullopt : std::optional<int>(found - theory.externals().begin());
}

/// A coloured parent sits in a hadron, whose binding is no small change to a decay with a slow quark or gluon.
template <Real T>
void flag_slow_partons(const Theory<T>& theory, int parent, std::span<Channel> rows) {
  for (Channel& row : rows) {
    if (std::ranges::none_of(row.daughters, is_confined)) continue;
    T release = theory.external(parent).mass.mass.value;
    for (const int pdg : row.daughters)
      release -= theory.external(field_with_code(theory, pdg).value()).mass.mass.value;
    if (release < cuts::kSlowParton) row.flags.add(ChannelStatus::hadronic);
  }
}

/// alpha_s / pi of the loops, from a quark's vertex with the gluon, whose squares add up to 4 g^2.
template <Real T>
double gluon_correction(const Theory<T>& theory, int quark) {
  const auto gluon = field_with_code(theory, 21);
  if (!gluon) return 0;
  const int antiquark = theory.conjugate(quark);
  const std::array colours{theory.field(antiquark).colour, theory.field(quark).colour, Colour::octet};
  const T square = std::norm(coupling(theory, {antiquark, quark, *gluon})[0][0].value);
  return static_cast<double>(square * to_real<T>(invariants(colours).at(0).norm_sq) / (16 * pi<T>() * pi<T>()));
}

/// What loops other than the gluon's make of a pair's width. Most of it is the running of the coupling down to the
/// boson's mass, which its leptons have too.
template <Real T>
double electroweak_factor(const Theory<T>& theory, int quark, const std::array<int, 2>& codes,
                          std::span<const Channel> rows) {
  const auto row = std::ranges::find(rows, codes, &Channel::daughters);
  if (row == rows.end() || row->lo == 0 || row->width == row->lo) return 1;
  return static_cast<double>(row->width / row->lo) / (1 + gluon_correction(theory, quark));
}

template <Real T>
void add_quark_coupling(const Theory<T>& theory, int parent, int quark, int antiquark, std::span<const Channel> rows,
                        LightBoson& boson) {
  const auto first = field_with_code(theory, -quark), second = field_with_code(theory, -antiquark);
  if (!first || !second || !has_spectral_function(quark, antiquark)) return;
  const Amplitude<T> amplitude = tree_amplitude(theory, {*first, *second, parent});
  if (vanishes(amplitude)) return;
  const double factor = std::sqrt(electroweak_factor(theory, *second, {antiquark, quark}, rows));
  const auto half = [&](const Estimate<Complex<T>>& z) {
    const std::complex<double> value(static_cast<double>(z.value.real()), static_cast<double>(z.value.imag()));
    return is_negligible(z) ? 0 : factor / 2 * value;
  };
  const auto &left = amplitude[0][0], &right = amplitude[0][1];
  boson.couplings[{quark, antiquark}] = {half(right + left), half(right - left)};
}

}  // namespace

template <Real T>
std::vector<OtherChannel> hadronise_two_body(const Theory<T>& theory, int parent_field, std::span<Channel> rows) {
  const Field<T>& field = theory.field(parent_field);
  const External<T>& parent = theory.external(parent_field);
  const auto mass = static_cast<double>(parent.mass.mass.value);
  if (field.colour != Colour::singlet) flag_slow_partons(theory, parent_field, rows);
  if (field.colour != Colour::singlet || field.spin == Spin::fermion || rows.empty() || mass > heaviest_light_boson())
    return {};

  LightBoson boson{parent.pdg, {mass, parent.mass.mass.error}};
  for (int quark = 1; field.spin == Spin::vector && quark <= 4; ++quark) {
    for (int antiquark = -1; antiquark >= -4; --antiquark)
      add_quark_coupling(theory, parent_field, quark, antiquark, rows, boson);
  }
  std::vector<OtherChannel> hadrons = hadronise_boson(boson, theory.spectrum().point.constants, rows);
  for (OtherChannel& row : hadrons)
    row.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
  return hadrons;
}

#define INSTANTIATE(T) template std::vector<OtherChannel> hadronise_two_body(const Theory<T>&, int, std::span<Channel>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
