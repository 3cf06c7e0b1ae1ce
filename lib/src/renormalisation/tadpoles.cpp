#include "renormalisation/tadpoles.hpp"

namespace decayscan {

template <Real T>
std::vector<Vertex<T>> tadpole_shifts(const Integrals<T>& integrals, const Counterterms<T>* counterterms) {
  const Theory<T>& theory = integrals.theory();
  Values<T> tadpoles(theory.size());
  for (int f = 0; f < theory.size(); ++f) {
    const Field<T>& field = theory.field(f);
    if (field.spin != Spin::scalar || field.colour != Colour::singlet || theory.parities(f) != 0) continue;
    auto tadpole = self_energy_at<T>(integrals, {}, plan_tadpole(theory, f).diagrams).pi();
    if (counterterms != nullptr) tadpole += scaled(counterterms->linear(f), loop_factor<T>());
    if (!is_negligible(tadpole)) tadpoles[f] = tadpole;
  }
  return theory.mass_shifts(tadpoles);
}

#define INSTANTIATE(T) template std::vector<Vertex<T>> tadpole_shifts(const Integrals<T>&, const Counterterms<T>*);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
