// The tree diagrams of a four-body decay. Leg 0 is the parent, and legs 1 to 4 are the daughters.
//
// Each has two pairs of legs that meet in a vertex, and a third vertex that joins their lines with the last leg. Or it
// has one such pair and a contact. The quadrature limits the accuracy, so the amplitudes are always in double.
#pragma once

#include "many_body/waves.hpp"

namespace decayscan::many_body {

/// Two legs and the line that leaves their vertex.
struct Fork {
  /// As the junction has them.
  std::array<int, 2> legs{};
  /// The third leg of the vertex.
  int line = 0;
  Junction<double> vertex{};
  ColourTensor colour = 0;
  double mass = 0, width = 0;
  /// How far the line's mass lies above its range.
  double closed_by = 0;
  /// m Gamma, as far as the line comes near its shell.
  double damping = 0;
  /// Whether the line's mass is above those of the daughters that it decays to.
  bool can_decay = false;

  [[nodiscard]] bool has(int leg) const { return legs[0] == leg || legs[1] == leg; }
};

class FourBodyDiagrams {
 public:
  using Legs = std::array<Waves<double>, 5>;

  template <Real T>
  FourBodyDiagrams(const TreeLevel<T>& tree, const Final& state);

  [[nodiscard]] bool empty() const { return diagrams_.empty(); }
  [[nodiscard]] const Body<double>& leg(int k) const { return legs_[k]; }
  /// Those that some diagram has.
  [[nodiscard]] const std::vector<Fork>& forks() const { return forks_; }

  /// Whether in some diagram the parent decays to two lines that are both accepted.
  template <class Accepts>
  [[nodiscard]] bool joins_at_parent(const Accepts& accepts) const {
    return std::ranges::any_of(diagrams_, [&](const Diagram& d) {
      return !d.contact && d.others[0] == 0 && accepts(forks_[d.first]) && accepts(forks_[d.second]);
    });
  }

  /// For each of the spin `states`, and then for each of some orthonormal colour tensors.
  void evaluate(const Legs& legs, std::size_t states, std::vector<Complex<double>>& amplitudes) const;

 private:
  struct Diagram {
    /// Numbers of forks. A contact has no second.
    std::size_t first = 0, second = 0;
    /// The last leg, or the three of a contact.
    std::array<int, 3> others{};
    Junction<double> centre{};
    std::optional<Contact<double>> contact{};
    /// With the sign of the fermions.
    std::vector<double> colour{};
  };
  /// By components, as octal digits with leg 0 lowest.
  using Tensor = std::map<int, double>;

  template <Real T>
  void add_forks(const TreeLevel<T>& tree, const std::array<int, 5>& fields, int a, int b);
  template <Real T>
  void add_centres(const TreeLevel<T>& tree, const std::array<int, 5>& fields, std::size_t first, std::size_t second);
  template <Real T>
  void add_contacts(const TreeLevel<T>& tree, const std::array<int, 5>& fields, std::size_t fork);
  [[nodiscard]] std::vector<double> in_colour_basis(Tensor tensor);
  void drop_unused_forks();

  std::array<Body<double>, 5> legs_;
  std::vector<Fork> forks_;
  std::vector<Diagram> diagrams_;
  std::vector<Tensor> colour_basis_;
};

}  // namespace decayscan::many_body
