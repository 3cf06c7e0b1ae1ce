#include "many_body/diagrams.hpp"

namespace decayscan::many_body {
namespace {

constexpr std::size_t kUsualDiagrams = 8;

LabelledTensor labelled(ColourTensor tensor, int a, int b, int c = 0) {
  return {tensor, {static_cast<std::uint8_t>(a), static_cast<std::uint8_t>(b), static_cast<std::uint8_t>(c)}};
}

}  // namespace

template <Real T>
ThreeBodyDiagrams<T>::ThreeBodyDiagrams(const TreeLevel<T>& tree, const Final& state)
    : tree_(tree),
      legs_{state.parent, tree.conjugate(state.daughters[0]), tree.conjugate(state.daughters[1]),
            tree.conjugate(state.daughters[2])},
      release_(energy_release(tree, state)) {
  for (const Invariant& tensor : invariants(std::array{leg(0).colour, leg(1).colour, leg(2).colour, leg(3).colour}))
    colour_norms_.push_back(to_real<T>(tensor.norm_sq));
  diagrams_.reserve(kUsualDiagrams);
  for (int spectator = 1; spectator <= 3; ++spectator) add_lines(spectator);
  add_contacts();
}

template <Real T>
void ThreeBodyDiagrams<T>::add_lines(int spectator) {
  std::array<int, 4> order{spectator % 3 + 1, (spectator + 1) % 3 + 1, 0, spectator};
  for (const int k : {0, 2}) {
    if (rank(leg(order[k]).spin) > rank(leg(order[k + 1]).spin)) std::swap(order[k], order[k + 1]);
  }
  const int sign = fermion_sign(order, [&](int k) { return leg(k).spin == Spin::fermion; });
  const auto productions = tree_.couplings(legs_[order[2]], legs_[order[3]]);
  for (const Coupling<T>& decay : tree_.couplings(legs_[order[0]], legs_[order[1]])) {
    for (const Coupling<T>& production : productions) {
      if (production.third != tree_.conjugate(decay.third)) continue;
      Exchange<T> diagram{spectator, decay.third, order, junction_of<T>(tree_, legs_[order[0]], decay),
                          junction_of<T>(tree_, legs_[order[2]], production)};
      for (const Rational& factor : contract({labelled(decay.colour, order[0], order[1], kFirstLine),
                                              labelled(production.colour, order[2], order[3], kFirstLine)}))
        diagram.colour.push_back(sign * to_real<T>(factor));
      diagram.rel_error = decay.rel_error + production.rel_error;
      diagrams_.push_back(std::move(diagram));
    }
  }
}

template <Real T>
void ThreeBodyDiagrams<T>::add_contacts() {
  std::map<ColourTensor, std::vector<Contact<T>>> by_colour;
  for (const Contact<T>& contact : tree_.contacts(legs_)) by_colour[contact.colour].push_back(contact);
  for (auto& [tensor, contacts] : by_colour) {
    Exchange<T>& diagram = diagrams_.emplace_back();
    Estimate<double> size;
    for (const auto& [goldstones, colour, value, error] : contacts)
      size += {magnitude(value[0]) + magnitude(value[1]) + magnitude(value[2]), error};
    diagram.rel_error = size.error / size.value;
    diagram.contacts = std::move(contacts);
    diagram.colour.resize(colour_norms_.size());
    diagram.colour[basis_index(tensor)] = 1;
  }
}

template <Real T>
T ThreeBodyDiagrams<T>::colour_factor(const Exchange<T>& a, const Exchange<T>& b) const {
  T sum = 0;
  for (std::size_t k = 0; k < colour_norms_.size(); ++k) sum += colour_norms_[k] * a.colour[k] * b.colour[k];
  return sum;
}

template <Real T>
T ThreeBodyDiagrams<T>::singlet_part(const Exchange<T>& diagram) const {
  const auto& outer = invariants(std::array{leg(0).colour, leg(1).colour});
  const auto& inner = invariants(std::array{leg(2).colour, leg(3).colour});
  if (outer.empty() || inner.empty()) return 0;
  Exchange<T> singlet;
  for (const Rational& factor : contract({labelled(outer[0].id, 0, 1), labelled(inner[0].id, 2, 3)}))
    singlet.colour.push_back(to_real<T>(factor));
  return colour_factor(diagram, singlet) / colour_factor(singlet, singlet);
}

template <Real T>
void ThreeBodyDiagrams<T>::add_numerator(const Exchange<T>& diagram, const std::array<Waves<T>, 4>& legs,
                                         const Complex<T>& factor, std::span<Complex<T>> amplitudes) const {
  for (const Contact<T>& contact : diagram.contacts)
    add_contact<T>(contact, {&legs.at(0), &legs.at(1), &legs.at(2), &legs.at(3)}, factor, amplitudes);
  if (diagram.spectator == 0) return;
  const auto& order = diagram.order;
  Waves<T> line = join(diagram.decay, legs[order[0]], legs[order[1]]);
  propagate(line, tree_.body(diagram.line).mass);
  add_products(line, join(diagram.production, legs[order[2]], legs[order[3]]), factor, amplitudes);
}

#define INSTANTIATE(T) template class ThreeBodyDiagrams<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
