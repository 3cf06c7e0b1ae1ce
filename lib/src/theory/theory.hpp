// One parameter point in the mass basis and Feynman gauge: all that the decay code sees.
#pragma once

#include <functional>
#include <optional>

#include "theory/couplings.hpp"
#include "theory/lazy.hpp"
#include "theory/mass_clusters.hpp"

namespace decayscan {

/// For the left- and right-handed part of a fermion; twice the same for a boson.
template <Real T>
using Chiral = std::array<Estimate<Complex<T>>, 2>;

/// The same for the antiparticle, whose left-handed part is the conjugate of the particle's right-handed one.
template <Real T>
Chiral<T> of_antiparticle(const Chiral<T>& z) {
  return {conjugated(z[1]), conjugated(z[0])};
}

/// An external particle holds this much of the tree-level `field`.
template <Real T>
struct Component {
  int field = 0;
  Chiral<T> weight{};
};

/// The particle that a tree-level field becomes with loop-corrected masses and U-factors.
template <Real T>
struct External {
  int pdg = 0;
  Mass<T> mass;
  std::vector<Component<T>> components;
  /// The largest error of the state's loop-corrected mixing. Near 1, rounding decides which state it is.
  double mixing_error = 0;
  /// The squared one-loop mass, where `mass` is a given one in its place.
  std::optional<double> replaced_mass_sq{};

  // The paper's treatments have none of the rest.

  /// By field: the share of its mixing with the tree-level field that `components` hold. Wave functions have the rest.
  std::map<int, T> resummed{};
  /// What takes the place of `components` in the reported `lo`, unless it is empty.
  std::vector<Component<T>> leading{};
  /// What takes their place in decays to a photon or gluon, which have no wave functions, unless it is empty.
  std::vector<Component<T>> radiative{};
  double radiative_error = 0;
  /// What the widths add to `components`, as the coefficients of i, and its squared length.
  std::vector<Component<T>> overlap{};
  T overlap_sq{};
  /// The two-body width at tree level.
  T width{};
};

template <Real T>
class Theory {
 public:
  /// All that it needs of the model.
  struct Rules {
    const VertexTable* interactions = nullptr;
    bool dimensional_reduction = false, may_violate_cp = false;
    std::function<std::vector<Vertex<T>>(const Spectrum<T>&, const Values<T>&)> mass_shifts;
  };

  Theory(Rules rules, Spectrum<T> spectrum);

  [[nodiscard]] const Spectrum<T>& spectrum() const { return spectrum_; }
  [[nodiscard]] int size() const { return static_cast<int>(spectrum_.fields.size()); }
  [[nodiscard]] const Field<T>& field(int f) const { return spectrum_.fields[f]; }
  [[nodiscard]] int conjugate(int f) const { return field(f).conjugate; }
  [[nodiscard]] const Mass<T>& mass(int f) const { return spectrum_.masses[field(f).mass]; }
  [[nodiscard]] const MassClusters& clusters() const { return clusters_; }

  /// The field itself, until set_externals() is called.
  [[nodiscard]] const External<T>& external(int f) const { return externals_[f]; }
  [[nodiscard]] const std::vector<External<T>>& externals() const { return externals_; }
  [[nodiscard]] bool has_corrected_externals() const { return corrected_externals_; }
  /// Whether loops take account of the externals' masses and widths where they would be singular without.
  [[nodiscard]] bool cures_singularities() const { return cures_singularities_; }
  void set_externals(std::vector<External<T>> externals, bool cure_singularities) {
    cures_singularities_ = cure_singularities;
    externals_ = std::move(externals);
    corrected_externals_ = true;
  }

  /// Both start as the scale of the parameters.
  void set_scales(const T& loop_scale, const T& regulator_mass) {
    scale_sq_ = loop_scale * loop_scale;
    regulator_sq_ = regulator_mass * regulator_mass;
  }
  [[nodiscard]] const T& scale_sq() const { return scale_sq_; }
  [[nodiscard]] const T& regulator_sq() const { return regulator_sq_; }
  /// DRbar, or else MSbar.
  [[nodiscard]] bool dimensional_reduction() const { return rules_.dimensional_reduction; }
  /// Whether some coupling is complex.
  [[nodiscard]] bool may_violate_cp() const { return rules_.may_violate_cp; }

  /// The field's signs, one in each bit, under the sign symmetries that all vertices of this point have, such as
  /// R-parity or a conserved flavour. No amplitude connects fields whose parities do not cancel.
  [[nodiscard]] std::uint64_t parities(int f) const { return parities_[f]; }

  /// The vertices (x, a, b), sorted by a and b.
  [[nodiscard]] std::span<const Vertex<T>> cubic(int x) const { return table(x).vertices; }
  [[nodiscard]] std::span<const Vertex<T>> cubic(int x, int a) const {
    const Table& t = table(x);
    return std::span(t.vertices).subspan(t.starts[a], t.starts[a + 1] - t.starts[a]);
  }
  [[nodiscard]] std::span<const Vertex<T>> cubic(int x, int a, int b) const { return with_legs(cubic(x, a), a, b); }

  /// The coefficients that cubic() takes to be zero because their terms cancel within rounding.
  [[nodiscard]] std::span<const Vertex<T>> cancelled(int x) const { return table(x).cancelled; }
  [[nodiscard]] std::span<const Vertex<T>> cancelled(int x, int a, int b) const {
    return with_legs<T>(table(x).cancelled, a, b);
  }

  /// The vertices (x, y, a, b) for the `wanted` a and b, sorted by them. There are too many to keep, so each call
  /// computes them.
  [[nodiscard]] std::vector<Vertex<T>> quartic(int x, int y, const FieldPairs& wanted) const {
    return couplings_.vertices({x, y}, nullptr, &wanted);
  }

  /// How the terms bilinear in the fields change when the parameters that the tadpoles fix are solved again with
  /// these additions to the Lagrangian's linear terms, one for each field.
  [[nodiscard]] std::vector<Vertex<T>> mass_shifts(const Values<T>& tadpoles) const {
    return rules_.mass_shifts(spectrum_, tadpoles);
  }

 private:
  /// The cubic vertices of one field. Only external legs need theirs.
  struct Table {
    std::vector<Vertex<T>> vertices, cancelled;
    std::vector<std::uint32_t> starts;
  };

  [[nodiscard]] const Table& table(int x) const {
    return tables_[x].get([&] { return tabulate(x); });
  }
  [[nodiscard]] Table tabulate(int x) const;

  Rules rules_;
  Spectrum<T> spectrum_;
  MassClusters clusters_;
  Couplings<T> couplings_;
  T scale_sq_, regulator_sq_;
  std::vector<std::uint64_t> parities_;
  std::vector<Lazy<Table>> tables_;
  std::vector<External<T>> externals_;
  bool corrected_externals_ = false, cures_singularities_ = false;
};

}  // namespace decayscan
