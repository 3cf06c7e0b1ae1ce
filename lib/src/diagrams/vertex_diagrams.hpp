#pragma once

#include "diagrams/plan.hpp"

namespace decayscan {

/// The one-particle irreducible corrections to a vertex, handed out from the largest to the smallest.
///
/// The size of a triangle is a generous guess from its couplings and masses alone. It bounds 16 pi^2 times each form
/// factor, in the units of form_factor_units().
template <Real T>
class VertexDiagrams {
 public:
  VertexDiagrams(const Theory<T>& theory, const Legs& legs);

  /// Those not yet taken, but for the smallest triangles, whose sizes add up to no more than `allowed`.
  /// With `cluster`, triangles take the masses of MassClusters as long as that changes their sum by no more than
  /// `allowed` too.
  Plan<T> take(double allowed, bool cluster = false);
  /// The sum of the finite sizes of the triangles not yet taken, and of what the clusters have changed.
  [[nodiscard]] double left() const;

 private:
  struct Triangle {
    Triangle(const Vertex<T>* v0, const Vertex<T>* v1, const Vertex<T>* v2, double bound)
        : vertices{v0, v1, v2}, size(bound) {}

    std::array<const Vertex<T>*, 3> vertices;
    double size;
  };
  /// A grade spans a factor of 2 in size. The highest holds what has no bound.
  static constexpr std::size_t kGrades = 256;

  static std::size_t grade_of(double size);

  const Theory<T>& theory_;
  Legs legs_;
  std::vector<Triangle> triangles_;
  std::array<double, kGrades> sizes_{};
  double changed_ = 0;
  /// The grades from here on are taken.
  std::size_t taken_ = kGrades;
};

template <Real T>
Plan<T> plan_vertex(const Theory<T>& theory, const Legs& legs) {
  return VertexDiagrams<T>(theory, legs).take(0);
}

/// For each form factor, the power of the heaviest leg's mass that has its dimension; 0 where the vertex has none.
template <Real T>
std::array<double, kFormFactors> form_factor_units(const Theory<T>& theory, const Legs& legs);

}  // namespace decayscan
