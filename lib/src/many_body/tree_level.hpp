// The external particles of one point with their tree-level vertices: all that a many-body amplitude is made of.
#pragma once

#include <boost/container/small_vector.hpp>
#include <boost/container/static_vector.hpp>

#include "theory/theory.hpp"

namespace decayscan::many_body {

/// An external particle. It has the index of the tree-level field that it mostly is.
template <Real T>
struct Body {
  Spin spin = Spin::scalar;
  Colour colour = Colour::singlet;
  int code = 0, conjugate = 0;
  T mass{};
  double mass_error = 0;

  [[nodiscard]] int spin_states() const { return spin == Spin::vector ? 3 : (spin == Spin::fermion ? 2 : 1); }
  [[nodiscard]] int colour_states() const { return std::abs(signed_dimension(colour)); }
};

/// The last two legs of a cubic vertex whose first is known, with the conventions of generic_diagram.hpp.
template <Real T>
struct Coupling {
  std::uint16_t second = 0, third = 0;
  ColourTensor colour = 0;
  std::array<Complex<T>, 2> value{};
  double rel_error = 0;
};

/// A vertex of four bosons.
template <Real T>
struct Contact {
  /// Bit k is set if the vector on leg k enters through its Goldstone boson.
  unsigned goldstones = 0;
  ColourTensor colour = 0;
  std::array<Complex<T>, 3> value{};
  double error = 0;
};

/// A parent and its daughters.
struct Final {
  int parent = 0;
  boost::container::static_vector<int, 4> daughters{};
};

/// Photons and gluons take no part: their emission is in the two-body widths. Thread-safe.
template <Real T>
class TreeLevel {
 public:
  /// With `measured_currents`, the couplings of W and Z are scaled so that their exchange has the strength G_F.
  TreeLevel(const Theory<T>& theory, bool measured_currents);

  [[nodiscard]] const Theory<T>& theory() const { return theory_; }
  [[nodiscard]] const Body<T>& body(int f) const { return bodies_[f]; }
  [[nodiscard]] int conjugate(int f) const { return bodies_[f].conjugate; }
  [[nodiscard]] double mass(int f) const { return masses_[f]; }
  /// The fields that take part, antiparticles included.
  [[nodiscard]] const std::vector<int>& fields() const { return fields_; }
  [[nodiscard]] std::optional<int> field_with_code(int code) const;

  /// The vertices (first, second, third) of incoming particles, sorted by their legs.
  [[nodiscard]] std::span<const Coupling<T>> couplings(int first) const {
    return couplings_[first].get([&] { return rotate(first); });
  }
  [[nodiscard]] std::span<const Coupling<T>> couplings(int first, int second) const;
  [[nodiscard]] std::vector<Contact<T>> contacts(const std::array<int, 4>& legs) const;

  /// The sum of its two-body widths with these vertices, which is what an internal line has.
  [[nodiscard]] double width(int f) const {
    return widths_[f].get([&] { return sum_of_widths(f); });
  }

 private:
  struct Holder {
    int field;
    const Chiral<T>* weight;
  };

  [[nodiscard]] std::span<const Component<T>> components(int f) const;
  [[nodiscard]] std::vector<Coupling<T>> rotate(int first) const;
  [[nodiscard]] double sum_of_widths(int f) const;
  void take_fermi_constant(double fermi_constant);

  const Theory<T>& theory_;
  std::vector<Body<T>> bodies_;
  std::vector<double> masses_;
  std::vector<int> fields_;
  /// By tree-level field: the particles that hold some of it.
  std::vector<boost::container::small_vector<Holder, 2>> holders_;
  /// By field: the factor on each of its vertices.
  std::vector<T> strengths_;
  std::vector<Lazy<std::vector<Coupling<T>>>> couplings_;
  std::vector<Lazy<double>> widths_;
};

/// The sum of the squares of a vertex's colour tensor.
double colour_norm(ColourTensor tensor, const std::array<Colour, 3>& legs);

/// The parent's mass less the daughters'.
template <Real T>
T energy_release(const TreeLevel<T>& tree, const Final& state) {
  const auto& all = state.daughters;
  const auto heaviest = std::ranges::max_element(all, {}, [&](int f) { return tree.mass(f); });
  T release = tree.body(state.parent).mass - tree.body(*heaviest).mass;
  for (auto f = all.begin(); f != all.end(); ++f) release -= f == heaviest ? T(0) : tree.body(*f).mass;
  return release;
}

/// The parent's states, times n! for identical daughters.
template <Real T>
int averaging_factor(const TreeLevel<T>& tree, const Final& state) {
  int factor = tree.body(state.parent).spin_states() * tree.body(state.parent).colour_states();
  for (auto f = state.daughters.begin(); f != state.daughters.end(); ++f)
    factor *= static_cast<int>(std::count(f, state.daughters.end(), *f));
  return factor;
}

}  // namespace decayscan::many_body
