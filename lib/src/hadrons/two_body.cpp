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

template <Real T>
void add_quark_coupling(const Theory<T>& theory, int parent, int quark, int antiquark, LightBoson& boson) {
  const auto first = field_with_code(theory, -quark), second = field_with_code(theory, -antiquark);
  if (!first || !second || !has_spectral_function(quark, antiquark)) return;
  const Amplitude<T> amplitude = tree_amplitude(theory, {*first, *second, parent});
  if (vanishes(amplitude)) return;
  const auto half = [](const Estimate<Complex<T>>& z) {
    const std::complex<double> value(static_cast<double>(z.value.real()), static_cast<double>(z.value.imag()));
    return is_negligible(z) ? 0 : value / 2.0;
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
      add_quark_coupling(theory, parent_field, quark, antiquark, boson);
  }
  std::vector<OtherChannel> hadrons = hadronise_boson(boson, theory.spectrum().point.constants, rows);
  for (OtherChannel& row : hadrons)
    row.precision = std::is_same_v<T, double> ? Precision::double_precision : Precision::quad;
  return hadrons;
}

#define INSTANTIATE(T) template std::vector<OtherChannel> hadronise_two_body(const Theory<T>&, int, std::span<Channel>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
