// Diagonalisation of mass matrices. Only matrix.cpp sees Eigen, whose solvers are slow to compile.
#pragma once

#include <vector>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

template <Real T>
using Vector = std::vector<Complex<T>>;

/// A list of rows.
template <Real T>
using Matrix = std::vector<Vector<T>>;

template <Real T>
struct Eigenstate {
  T value;
  Vector<T> vector;
  /// The right singular vector.
  Vector<T> partner;
  /// Bounds on the rounding errors of the value and of each entry.
  double error = 0;
  std::vector<double> vector_errors{}, partner_errors{};
};

// Each function splits the matrix into the blocks that its zeros allow, so unmixed states keep exact zeros. The states
// come by ascending value. A value or entry within rounding of zero is zero. States that are degenerate within rounding
// get one value, and the basis closest to the unit vectors, in their order.

/// The eigenstates of a hermitian matrix within the space orthogonal to `excluded`, which are orthonormal.
template <Real T>
std::vector<Eigenstate<T>> hermitian_eigenstates(const Matrix<T>& matrix, const std::vector<Vector<T>>& excluded);

/// For a square matrix: vector^T matrix partner = value >= 0.
template <Real T>
std::vector<Eigenstate<T>> singular_states(const Matrix<T>& matrix);

/// For a symmetric matrix: vector^T matrix vector = value >= 0.
template <Real T>
std::vector<Eigenstate<T>> takagi_states(const Matrix<T>& matrix);

/// The least-squares solution of matrix x = right, with 0 for what is undetermined.
template <Real T>
Vector<T> solve(const Matrix<T>& matrix, const Vector<T>& right);

/// Relative to the largest entry of a matrix, what is below this is rounding.
template <Real T>
double rounding_level() {
  return 1e4 * epsilon<T>();
}

}  // namespace decayscan
