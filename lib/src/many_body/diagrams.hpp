// The tree diagrams of a three-body decay. Leg 0 is the parent, and legs 1 to 3 are the daughters.
#pragma once

#include "many_body/dalitz.hpp"

namespace decayscan::many_body {

/// The parent decays to a spectator and an internal line, and that to the other two. Or all four meet in one vertex.
template <Real T>
struct Exchange {
  /// 0 for a contact.
  int spectator = 0;
  /// The particle that decays to the pair.
  int line = 0;
  /// The legs of the pair, then those of the parent's vertex, each as its junction has them.
  std::array<int, 4> order{};
  Junction<T> decay{}, production{};
  std::vector<Contact<T>> contacts{};
  /// In the basis of the four legs, with the sign of the fermions.
  boost::container::small_vector<T, 2> colour{};
  double rel_error = 0;
};

template <Real T>
class ThreeBodyDiagrams {
 public:
  ThreeBodyDiagrams(const TreeLevel<T>& tree, const Final& state);

  [[nodiscard]] const TreeLevel<T>& tree() const { return tree_; }
  [[nodiscard]] const Body<T>& leg(int k) const { return tree_.body(legs_[k]); }
  [[nodiscard]] const std::vector<Exchange<T>>& all() const { return diagrams_; }
  [[nodiscard]] Dalitz<T> dalitz() const { return {{leg(0).mass, leg(1).mass, leg(2).mass, leg(3).mass}, release_}; }

  /// The sum over colours of the product of two diagrams' tensors.
  [[nodiscard]] T colour_factor(const Exchange<T>& a, const Exchange<T>& b) const;
  /// The coefficient of the tensor in which legs 2 and 3 are a singlet.
  [[nodiscard]] T singlet_part(const Exchange<T>& diagram) const;

  /// Adds `factor` times the diagram without its denominator and colour, for all spin states.
  void add_numerator(const Exchange<T>& diagram, const std::array<Waves<T>, 4>& legs, const Complex<T>& factor,
                     std::span<Complex<T>> amplitudes) const;

 private:
  void add_lines(int spectator);
  void add_contacts();

  const TreeLevel<T>& tree_;
  /// All incoming.
  std::array<int, 4> legs_;
  T release_;
  boost::container::small_vector<T, 2> colour_norms_;
  std::vector<Exchange<T>> diagrams_;
};

}  // namespace decayscan::many_body
