#include "decayscan/kernels/generic_diagram.hpp"

#include "formulas.hpp"

namespace decayscan {
namespace {

constexpr std::string_view kSpinLetters = "SFVU";
constexpr std::size_t kSpinCodes = 125;  // up to three spins, as digits 1 to 4 in base 5

template <class Spins>
std::size_t code(const Spins& spins) {
  std::size_t result = 0;
  for (const auto spin : spins) {
    if constexpr (std::is_same_v<Spins, std::string_view>) {
      result = 5 * result + kSpinLetters.find(spin) + 1;
    } else {
      result = 5 * result + static_cast<std::size_t>(spin) + 1;
    }
  }
  return result;
}

template <class Spins>
std::size_t position(Topology topology, const Spins& legs, const Spins& lines) {
  return (static_cast<std::size_t>(topology) * kSpinCodes + code(legs)) * kSpinCodes + code(lines);
}

}  // namespace

#ifndef DECAYSCAN_REFERENCE_REAL
const GenericDiagram* find_diagram(Topology topology, std::span<const Spin> legs, std::span<const Spin> lines) {
  static const auto diagrams = [] {
    int count = 0;
    return for_all_formulas([&]<class F>(F) {
      return GenericDiagram{F::topology,
                            F::legs,
                            F::lines,
                            count++,
                            {F::weights.begin(), F::weights.end()},
                            {F::terms.begin(), F::terms.end()},
                            F::rank};
    });
  }();
  static const std::vector<std::uint8_t> number = [] {
    std::vector<std::uint8_t> table((static_cast<std::size_t>(Topology::tadpole) + 1) * kSpinCodes * kSpinCodes);
    for (const auto& d : diagrams) table[position(d.topology, d.legs, d.lines)] = d.formula + 1;
    return table;
  }();
  const int found = number[position(topology, legs, lines)];
  return found == 0 ? nullptr : &diagrams[found - 1];
}
#endif

template <Real T>
void kinematic_coefficients(const GenericDiagram& diagram, const LoopMasses<T>& masses,
                            const LoopIntegrals<T>& integrals, Coefficients<T>& result) {
  static constexpr auto functions = for_all_formulas(
      []<class F>(F) { return &F::template coefficients<LoopMasses<T>, LoopIntegrals<T>, Coefficients<T>>; });
  functions[diagram.formula](masses, integrals, result);
}

template <Real T>
LoopIntegrals<T> uv_poles(const Estimate<T>& p_sq, const Estimate<T>& ma_sq, const Estimate<T>& mb_sq) {
  const Estimate<T> one = rounded(T(1));
  LoopIntegrals<T> pole;
  pole.a0 = {ma_sq, mb_sq};
  pole.b0 = one;
  pole.b1 = -one / 2;
  pole.b00 = (ma_sq + mb_sq) / 4 - p_sq / 12;
  pole.db00 = -one / 12;
  pole.c00 = one / 4;
  pole.c001 = pole.c002 = -one / 12;
  return pole;
}

#define INSTANTIATE(T)                                                                                       \
  template void kinematic_coefficients(const GenericDiagram&, const LoopMasses<T>&, const LoopIntegrals<T>&, \
                                       Coefficients<T>&);                                                    \
  template LoopIntegrals<T> uv_poles(const Estimate<T>&, const Estimate<T>&, const Estimate<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
