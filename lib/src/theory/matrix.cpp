#include "theory/matrix.hpp"

#include <Eigen/SVD>
#include <algorithm>
#include <boost/multiprecision/eigen.hpp>
#include <optional>
#include <span>

#include "decayscan/kernels/estimate.hpp"
#include "theory/wider.hpp"

namespace decayscan {
namespace {

template <Real T>
using States = std::vector<Eigenstate<T>>;
using Block = std::vector<std::size_t>;

template <Real T>
Complex<T> dot(const Vector<T>& a, const Vector<T>& b) {
  Complex<T> sum;
  for (std::size_t k = 0; k < a.size(); ++k) increase(sum, times(std::conj(a[k]), b[k]));
  return sum;
}

template <Real T>
Vector<T> image_of(const Matrix<T>& matrix, const Vector<T>& x) {
  Vector<T> result(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < x.size(); ++j) increase(result[i], times(matrix[i][j], x[j]));
  }
  return result;
}

template <Real T>
void add(Vector<T>& sum, const Complex<T>& factor, const Vector<T>& x) {
  for (std::size_t k = 0; k < x.size(); ++k) increase(sum[k], times(factor, x[k]));
}

template <Real T>
Vector<T> conjugated(Vector<T> x) {
  for (auto& z : x) z = std::conj(z);
  return x;
}

template <Real T>
Vector<T> normalised(Vector<T> x) {
  const T length = sqrt(dot(x, x).real());
  for (auto& z : x) z /= length;
  return x;
}

template <Real T>
Matrix<T> identity(std::size_t size) {
  Matrix<T> result(size, Vector<T>(size));
  for (std::size_t k = 0; k < size; ++k) result[k][k] = 1;
  return result;
}

/// The first index whose size is the largest but for rounding.
std::size_t largest(const std::vector<double>& sizes) {
  const double threshold = *std::max_element(sizes.begin(), sizes.end()) * (1 - 1e-9);
  return std::find_if(sizes.begin(), sizes.end(), [&](double s) { return s >= threshold; }) - sizes.begin();
}

template <Real T>
std::size_t leading_entry(const Vector<T>& x) {
  std::vector<double> sizes(x.size());
  std::ranges::transform(x, sizes.begin(), [](const auto& z) { return magnitude(std::norm(z)); });
  return largest(sizes);
}

/// Gram-Schmidt with pivoting: `count` vectors from the span of `candidates`, orthogonal to `excluded`.
template <Real T>
Matrix<T> orthonormal(Matrix<T> candidates, std::size_t count, const Matrix<T>& excluded = {}) {
  const auto remove = [&](const Vector<T>& x) {
    for (Vector<T>& c : candidates) add(c, -dot(x, c), x);
  };
  std::ranges::for_each(excluded, remove);
  Matrix<T> result;
  while (result.size() < count) {
    std::vector<double> sizes(candidates.size());
    std::ranges::transform(candidates, sizes.begin(), [](const auto& c) { return magnitude(dot(c, c).real()); });
    result.push_back(normalised(candidates[largest(sizes)]));
    remove(result.back());
  }
  return result;
}

template <Real T>
double largest_entry(const Matrix<T>& matrix) {
  double size = 0;
  for (const auto& row : matrix) {
    for (const auto& z : row) size = std::max(size, magnitude(z));
  }
  return size;
}

/// The basis of the same space that lies closest to the unit vectors, with its leading entries real and positive.
template <Real T>
Matrix<T> aligned(const Matrix<T>& basis) {
  Matrix<T> projections(basis[0].size(), Vector<T>(basis[0].size()));
  for (std::size_t k = 0; k < projections.size(); ++k) {
    for (const Vector<T>& x : basis) add(projections[k], std::conj(x[k]), x);
  }
  return orthonormal(std::move(projections), basis.size());
}

/// Calls `settle` with each run of degenerate states, after giving them one value.
template <Real T, class Settle>
void for_each_level(States<T>& states, double size, const Settle& settle) {
  const double noise = rounding_level<T>() * size;
  std::sort(states.begin(), states.end(), [](const auto& a, const auto& b) { return a.value < b.value; });
  for (auto first = states.begin(); first != states.end();) {
    const auto last =
        std::find_if(first, states.end(), [&](const auto& s) { return magnitude(T(s.value - first->value)) > noise; });
    const T value = magnitude(first->value) <= noise ? T(0) : first->value;
    for (auto s = first; s != last; ++s) s->value = value;
    settle(std::span(first, last));
    first = last;
  }
}

template <Real T>
void align(std::span<Eigenstate<T>> level, Vector<T> Eigenstate<T>::*member) {
  Matrix<T> basis;
  for (const auto& s : level) basis.push_back(s.*member);
  basis = aligned(basis);
  for (std::size_t k = 0; k < level.size(); ++k) level[k].*member = std::move(basis[k]);
}

/// A factor of 1 or i for each row, and then for each column, that makes the matrix real, if there is one.
template <Real T>
std::optional<Vector<T>> real_phases(const Matrix<T>& matrix) {
  const std::size_t size = matrix.size();
  Vector<T> phases(2 * size);
  for (std::size_t start = 0; start < phases.size(); ++start) {
    if (magnitude(phases[start]) != 0) continue;
    phases[start] = T(1);
    for (std::vector<std::size_t> pending{start}; !pending.empty();) {
      const std::size_t known = pending.back();
      pending.pop_back();
      for (std::size_t k = 0; k < size; ++k) {
        const std::size_t other = known < size ? size + k : k;
        const Complex<T> z = times(known < size ? matrix[known][k] : matrix[k][known - size], phases[known]);
        if (is_zero(z)) continue;
        if (magnitude(phases[other]) == 0) {
          phases[other] = is_zero(z.imag()) ? Complex<T>(1) : Complex<T>(0, 1);
          pending.push_back(other);
        }
        if (!is_zero(times(z, phases[other]).imag())) return std::nullopt;
      }
    }
  }
  return phases;
}

template <Real T, class Scalar, class Entry>
States<T> jacobi_svd(std::size_t size, const Entry& entry) {
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
  Dense matrix(size, size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) matrix(i, j) = entry(i, j);
  }
  const Eigen::JacobiSVD<Dense, Eigen::NoQRPreconditioner> solver(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  States<T> states;
  for (std::size_t k = 0; k < size; ++k) {
    const auto column = [&](const Dense& m) { return Vector<T>(m.data() + k * size, m.data() + (k + 1) * size); };
    states.push_back({solver.singularValues()[k], column(solver.matrixU()), column(solver.matrixV())});
  }
  return states;
}

/// matrix = sum of value * vector * partner^+. Real arithmetic is several times faster.
template <Real T>
States<T> svd(const Matrix<T>& matrix) {
  const std::size_t size = matrix.size();
  const std::optional<Vector<T>> phases = real_phases(matrix);
  if (!phases) return jacobi_svd<T, Complex<T>>(size, [&](std::size_t i, std::size_t j) { return matrix[i][j]; });
  States<T> states = jacobi_svd<T, T>(size, [&](std::size_t i, std::size_t j) {
    return times(times(matrix[i][j], (*phases)[i]), (*phases)[size + j]).real();
  });
  for (auto& s : states) {
    for (std::size_t k = 0; k < size; ++k) {
      s.vector[k] = times(s.vector[k], std::conj((*phases)[k]));
      s.partner[k] = times(s.partner[k], (*phases)[size + k]);
    }
  }
  return states;
}

/// Shifted to be positive, a hermitian matrix has its eigenstates as singular states.
template <Real T>
States<T> eigenstates(Matrix<T> matrix) {
  const T shift = 2 * largest_entry(matrix) * static_cast<double>(matrix.size());
  for (std::size_t k = 0; k < matrix.size(); ++k) matrix[k][k] += shift;
  States<T> states = svd(matrix);
  for (auto& s : states) s = {s.value - shift, std::move(s.partner), {}};
  return states;
}

template <Real T>
States<T> hermitian_block(const Matrix<T>& matrix, const Matrix<T>& excluded) {
  const Matrix<T> space = orthonormal(identity<T>(matrix.size()), matrix.size() - excluded.size(), excluded);
  if (space.empty()) return {};
  Matrix<T> reduced(space.size(), Vector<T>(space.size()));
  for (std::size_t j = 0; j < space.size(); ++j) {
    const Vector<T> image = image_of(matrix, space[j]);
    for (std::size_t i = 0; i < space.size(); ++i) reduced[i][j] = dot(space[i], image);
  }
  States<T> states = eigenstates(std::move(reduced));
  for (auto& s : states) {
    Vector<T> whole(matrix.size());
    for (std::size_t k = 0; k < space.size(); ++k) add(whole, s.vector[k], space[k]);
    s.vector = std::move(whole);
  }
  for_each_level(states, largest_entry(matrix), [](auto level) { align(level, &Eigenstate<T>::vector); });
  return states;
}

template <Real T>
States<T> singular_block(const Matrix<T>& matrix) {
  States<T> states = svd(matrix);
  for (auto& s : states) s.vector = conjugated(s.vector);
  for_each_level(states, largest_entry(matrix), [&](std::span<Eigenstate<T>> level) {
    const States<T> before(level.begin(), level.end());
    align(level, &Eigenstate<T>::vector);
    if (level[0].value == 0) return align(level, &Eigenstate<T>::partner);
    for (auto& s : level) {
      s.partner.assign(matrix.size(), {});
      for (const auto& b : before) add(s.partner, dot(s.vector, b.vector), b.partner);
    }
  });
  return states;
}

/// Within a level, x -> conj(matrix x) / value is an antilinear reflection, and its fixed vectors are the states.
template <Real T>
States<T> takagi_block(const Matrix<T>& matrix) {
  States<T> states = svd(matrix);
  for (auto& s : states) std::swap(s.vector, s.partner);
  for_each_level(states, largest_entry(matrix), [&](std::span<Eigenstate<T>> level) {
    const States<T> before(level.begin(), level.end());
    align(level, &Eigenstate<T>::vector);
    if (level[0].value == 0) return;
    Matrix<T> fixed;
    for (const auto& s : level) {
      // The reflection from the singular vectors, since the product with the matrix cancels for a light state. Their
      // own rounding is projected out of the level.
      Vector<T> image(matrix.size());
      for (const auto& b : before) add(image, dot(s.vector, b.vector), conjugated(b.partner));
      Vector<T> reflected(matrix.size());
      for (const auto& b : before) add(reflected, dot(b.vector, image), b.vector);
      for (const Complex<T>& phase : {Complex<T>(1), Complex<T>(0, 1)}) {
        fixed.emplace_back(matrix.size());
        add(fixed.back(), phase, s.vector);
        add(fixed.back(), std::conj(phase), reflected);
      }
    }
    fixed = orthonormal(std::move(fixed), level.size());
    for (std::size_t k = 0; k < level.size(); ++k) level[k].vector = std::move(fixed[k]);
  });
  return states;
}

/// Rounding mixes each state with the others of its block, in inverse proportion to their distance.
template <Real T>
void find_errors(States<T>& states, double size) {
  const double noise = states.size() > 1 ? 30 * epsilon<T>() * size : 0;
  for (auto& s : states) {
    s.error = s.value == 0 ? 0 : noise;
    s.vector_errors.assign(s.vector.size(), noise / std::max(size, std::numeric_limits<double>::min()));
    s.partner_errors.assign(s.partner.size(), s.vector_errors[0]);
    for (const auto& other : states) {
      const double distance = magnitude(&other == &s ? s.value : T(s.value - other.value));
      if (distance == 0) continue;
      for (std::size_t k = 0; k < s.vector.size(); ++k)
        s.vector_errors[k] += noise / distance * magnitude(other.vector[k]);
      for (std::size_t k = 0; k < s.partner.size(); ++k)
        s.partner_errors[k] += noise / distance * magnitude(other.partner[k]);
    }
  }
}

/// Moves the entries of a block to their places in a vector of the whole matrix.
template <Real T>
void scatter(const Block& block, std::size_t size, Vector<T>& entries, std::vector<double>& errors) {
  Vector<T> whole(size);
  std::vector<double> whole_errors(size);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const auto clean = [&](const T& x) { return magnitude(x) <= errors[k] ? T(0) : x; };
    whole[block[k]] = Complex<T>(clean(entries[k].real()), clean(entries[k].imag()));
    whole_errors[block[k]] = errors[k];
  }
  entries = std::move(whole);
  errors = std::move(whole_errors);
}

/// The sets of indices that non-zero entries, or the `excluded` vectors, connect.
template <Real T>
std::vector<Block> blocks(const Matrix<T>& matrix, const Matrix<T>& excluded) {
  const auto connected = [&](std::size_t i, std::size_t j) {
    const auto has_both = [&](const Vector<T>& x) { return magnitude(x[i]) != 0 && magnitude(x[j]) != 0; };
    return magnitude(matrix[i][j]) != 0 || magnitude(matrix[j][i]) != 0 || std::ranges::any_of(excluded, has_both);
  };
  std::vector<Block> result;
  std::vector<bool> taken(matrix.size());
  for (std::size_t start = 0; start < matrix.size(); ++start) {
    if (taken[start]) continue;
    Block block{start};
    taken[start] = true;
    for (std::size_t k = 0; k < block.size(); ++k) {
      for (std::size_t j = 0; j < matrix.size(); ++j) {
        if (taken[j] || !connected(block[k], j)) continue;
        taken[j] = true;
        block.push_back(j);
      }
    }
    std::ranges::sort(block);
    result.push_back(std::move(block));
  }
  return result;
}

template <Real T, class Solver>
States<T> by_blocks(const Matrix<T>& matrix, const Matrix<T>& excluded, const Solver& solver) {
  States<T> all;
  for (const Block& block : blocks(matrix, excluded)) {
    const auto gather = [&](const Vector<T>& x) {
      Vector<T> part;
      for (const std::size_t k : block) part.push_back(x[k]);
      return part;
    };
    Matrix<T> part;
    Matrix<T> excluded_here;
    for (const std::size_t k : block) part.push_back(gather(matrix[k]));
    for (const Vector<T>& x : excluded) {
      if (std::ranges::binary_search(block, leading_entry(x))) excluded_here.push_back(gather(x));
    }
    States<T> states = solver(part, excluded_here);
    find_errors(states, largest_entry(part) * static_cast<double>(block.size()));
    for (auto& s : states) {
      scatter(block, matrix.size(), s.vector, s.vector_errors);
      scatter(block, matrix.size(), s.partner, s.partner_errors);
      all.push_back(std::move(s));
    }
  }
  // Blocks may be degenerate with each other. Their order must not depend on rounding, nor may a light block's values
  // be judged by a heavy one's size.
  std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.value < b.value; });
  for (auto first = all.begin(); first != all.end();) {
    const T value = first->value;
    const double noise = rounding_level<T>() * magnitude(value);
    const auto last =
        std::find_if(first, all.end(), [&](const auto& s) { return magnitude(T(s.value - value)) > noise; });
    std::stable_sort(first, last,
                     [](const auto& a, const auto& b) { return leading_entry(a.vector) < leading_entry(b.vector); });
    for (; first != last; ++first) first->value = value;
  }
  return all;
}

}  // namespace

template <Real T>
States<T> hermitian_eigenstates(const Matrix<T>& matrix, const std::vector<Vector<T>>& excluded) {
  return by_blocks(matrix, excluded, hermitian_block<T>);
}

template <Real T>
States<T> singular_states(const Matrix<T>& matrix) {
  return by_blocks<T>(matrix, {}, [](const Matrix<T>& block, const Matrix<T>&) { return singular_block(block); });
}

template <Real T>
States<T> takagi_states(const Matrix<T>& matrix) {
  return by_blocks<T>(matrix, {}, [](const Matrix<T>& block, const Matrix<T>&) { return takagi_block(block); });
}

template <Real T>
Vector<T> solve(const Matrix<T>& matrix, const Vector<T>& right) {
  // Modified Gram-Schmidt on the columns, then back substitution.
  const std::size_t unknowns = matrix.empty() ? 0 : matrix[0].size();
  Matrix<T> columns(unknowns + 1, right);
  for (std::size_t j = 0; j < unknowns; ++j) {
    for (std::size_t i = 0; i < matrix.size(); ++i) columns[j][i] = matrix[i][j];
  }
  const Matrix<T> original = columns;
  Matrix<T> triangle(unknowns, Vector<T>(unknowns + 1));
  for (std::size_t j = 0; j < unknowns; ++j) {
    const T length_sq = dot(columns[j], columns[j]).real();
    if (std::sqrt(magnitude(length_sq)) <= rounding_level<T>() * largest_entry<T>({original[j]})) continue;
    for (std::size_t k = j + 1; k <= unknowns; ++k) {
      triangle[j][k] = dot(columns[j], columns[k]) / length_sq;
      add(columns[k], -triangle[j][k], columns[j]);
    }
  }
  Vector<T> x(unknowns);
  for (std::size_t j = unknowns; j-- > 0;) {
    x[j] = triangle[j][unknowns];
    for (std::size_t k = j + 1; k < unknowns; ++k) x[j] -= triangle[j][k] * x[k];
  }
  return x;
}

#define INSTANTIATE(T)                                                                       \
  template States<T> hermitian_eigenstates(const Matrix<T>&, const std::vector<Vector<T>>&); \
  template States<T> singular_states(const Matrix<T>&);                                      \
  template States<T> takagi_states(const Matrix<T>&);                                        \
  template Vector<T> solve(const Matrix<T>&, const Vector<T>&);
INSTANTIATE(Quad)
INSTANTIATE(Wide)

}  // namespace decayscan
