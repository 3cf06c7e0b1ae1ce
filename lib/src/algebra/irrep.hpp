// Representations of SU(N) as tensors with fundamental indices.
#pragma once

#include <optional>
#include <vector>

#include "algebra/radical.hpp"

namespace decayscan {

/// A symmetric tensor with only upper or only lower indices, or the adjoint as a traceless matrix. Its components
/// are the coefficients of real, orthonormal basis tensors of definite weight, the highest weight first.
class Irrep {
 public:
  struct Share {
    int component;
    Radical value;
  };
  struct MatrixElement {
    int row, column;
    Radical value;
  };

  /// The singlet.
  Irrep() : Irrep(1, 0, 0) {}
  static Irrep adjoint(int n) { return {n, 1, 1}; }
  /// A negative dimension asks for the conjugate representation.
  static std::optional<Irrep> of_dimension(int n, int dimension);

  [[nodiscard]] int n() const { return n_; }
  [[nodiscard]] int upper() const { return upper_; }
  [[nodiscard]] int lower() const { return lower_; }
  [[nodiscard]] int rank() const { return upper_ + lower_; }
  [[nodiscard]] int dimension() const { return dimension_; }

  /// The components in one entry of the tensor, whose indices are the digits of `entry` in base n.
  [[nodiscard]] const std::vector<Share>& at(int entry) const { return entries_[entry]; }
  /// Where the complex conjugate of a component stands in the conjugate representation.
  [[nodiscard]] int conjugate(int component) const;
  /// The generator that goes with a component of the gauge field, normalised to trace 1/2 in the fundamental.
  [[nodiscard]] std::vector<MatrixElement> generator(int adjoint_component) const;

 private:
  Irrep(int n, int upper, int lower);
  void build_adjoint();
  void build_symmetric();

  int n_, upper_, lower_;
  int dimension_ = 0;
  std::vector<std::vector<Share>> entries_;
};

}  // namespace decayscan
