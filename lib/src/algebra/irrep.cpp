#include "algebra/irrep.hpp"

#include <algorithm>
#include <map>

namespace decayscan {
namespace {

constexpr int kMaxRank = 6;

int power(int base, int exponent) {
  int result = 1;
  while (exponent-- > 0) result *= base;
  return result;
}

}  // namespace

Irrep::Irrep(int n, int upper, int lower) : n_(n), upper_(upper), lower_(lower), entries_(power(n, upper + lower)) {
  if (upper > 0 && lower > 0) {
    build_adjoint();
  } else {
    build_symmetric();
  }
}

// The order is: above the diagonal, the Cartan elements, then the transposes of the first in the same order.
void Irrep::build_adjoint() {
  const int roots = n_ * (n_ - 1) / 2;
  int root = 0;
  for (int i = 0; i < n_; ++i) {
    for (int j = i + 1; j < n_; ++j, ++root) {
      entries_[i * n_ + j].push_back({root, 1});
      entries_[j * n_ + i].push_back({roots + n_ - 1 + root, 1});
    }
  }
  for (int k = 1; k < n_; ++k) {
    const Radical norm = square_root(Rational(1, std::int64_t{k} * (k + 1)));
    for (int i = 0; i <= k; ++i) entries_[i * n_ + i].push_back({roots + k - 1, norm * Radical(i < k ? 1 : -k)});
  }
  dimension_ = n_ * n_ - 1;
}

void Irrep::build_symmetric() {
  std::map<std::vector<int>, std::vector<int>> orbits;
  for (int entry = 0; entry < static_cast<int>(entries_.size()); ++entry) {
    std::vector<int> digits;
    for (int k = 0, rest = entry; k < rank(); ++k, rest /= n_) digits.push_back(rest % n_);
    std::ranges::sort(digits);
    orbits[digits].push_back(entry);
  }
  for (const auto& [digits, orbit] : orbits) {
    const Radical norm = square_root(Rational(1, static_cast<std::int64_t>(orbit.size())));
    for (const int entry : orbit) entries_[entry].push_back({dimension_, norm});
    ++dimension_;
  }
}

std::optional<Irrep> Irrep::of_dimension(int n, int dimension) {
  if (dimension == n * n - 1) return adjoint(n);
  for (int rank = 0; rank <= kMaxRank; ++rank) {
    Irrep symmetric(n, dimension > 0 ? rank : 0, dimension > 0 ? 0 : rank);
    if (symmetric.dimension() == std::abs(dimension)) return symmetric;
  }
  return std::nullopt;
}

int Irrep::conjugate(int component) const {
  if (upper_ == 0 || lower_ == 0) return component;
  const int roots = n_ * (n_ - 1) / 2;
  const int shift = roots + n_ - 1;
  if (component < roots) return component + shift;
  return component < shift ? component : component - shift;
}

std::vector<Irrep::MatrixElement> Irrep::generator(int adjoint_component) const {
  std::map<std::pair<int, int>, Radical> matrix;
  const auto connect = [&](int to, int from, const Radical& value) {
    for (const Share& row : entries_[to]) {
      for (const Share& column : entries_[from])
        matrix[{row.component, column.component}] += row.value * value * column.value;
    }
  };
  const Irrep gauge = adjoint(n_);
  for (int from = 0; from < static_cast<int>(entries_.size()); ++from) {
    for (int position = 0; position < rank(); ++position) {
      const bool is_upper = position < upper_;
      const int stride = power(n_, rank() - 1 - position);
      const int j = from / stride % n_;
      for (int i = 0; i < n_; ++i) {
        for (const Share& t : gauge.at(is_upper ? i * n_ + j : j * n_ + i)) {
          if (t.component != adjoint_component) continue;
          connect(from + (i - j) * stride, from, t.value * square_root({1, 2}) * Radical(is_upper ? 1 : -1));
        }
      }
    }
  }
  std::vector<MatrixElement> result;
  for (const auto& [where, value] : matrix) {
    if (!value.is_zero()) result.push_back({where.first, where.second, value});
  }
  return result;
}

}  // namespace decayscan
