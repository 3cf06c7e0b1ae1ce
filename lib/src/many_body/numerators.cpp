#include "many_body/numerators.hpp"

#include <algorithm>
#include <numeric>

namespace decayscan::many_body {
namespace {

double chebyshev_node(int k, int count) { return std::cos(pi<double>() * (2 * k + 1) / (2 * count)); }

/// Gauss-Jordan elimination with pivoting, on rows of length n.
template <Real T>
std::vector<T> inverse(std::vector<T> matrix, std::size_t n) {
  std::vector<T> result(n * n);
  for (std::size_t k = 0; k < n; ++k) result[k * n + k] = 1;
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t row = k; row < n; ++row)
      pivot = magnitude(matrix[row * n + k]) > magnitude(matrix[pivot * n + k]) ? row : pivot;
    const T scale = 1 / matrix[pivot * n + k];
    for (std::vector<T>* side : {&matrix, &result}) {
      T* const rows = side->data();
      if (pivot != k) std::swap_ranges(rows + k * n, rows + (k + 1) * n, rows + pivot * n);
      for (std::size_t column = 0; column < n; ++column) rows[k * n + column] *= scale;
    }
    for (std::size_t row = 0; row < n; ++row) {
      const T factor = matrix[row * n + k];
      if (row == k) continue;
      for (std::size_t column = k; column < n; ++column) matrix[row * n + column] -= factor * matrix[k * n + column];
      for (std::size_t column = 0; column < n; ++column) result[row * n + column] -= factor * result[k * n + column];
    }
  }
  return result;
}

}  // namespace

// A numerator has two powers of momenta. The sum over a vector's states adds two to the square, or four with (E / m)^2.
template <Real T>
Numerators<T>::Numerators(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz)
    : diagrams_(diagrams.all().size()), sizes_(diagrams_) {
  for (int k = 0; k <= 3; ++k) degree_ += diagrams.leg(k).spin == Spin::vector ? std::min(k + 1, 2) : 0;
  count_ = monomial_count(degree_);
  coefficients_.resize(diagrams_ * diagrams_ * count_);

  std::vector<T> transposed;
  const std::vector<Energies<T>> points = choose_points(dalitz, transposed);
  const std::vector<T> weights = inverse(std::move(transposed), count_);
  for (std::size_t p = 0; p < count_; ++p)
    add_point(diagrams, dalitz, points[p], std::span(weights).subspan(p * count_, count_));
  for (const T& weight : weights) rounding_ = std::max(rounding_, magnitude(weight));
  rounding_ = (rounding_ + 16) * epsilon<T>();

  for (std::size_t j = 0; j < diagrams_; ++j) {
    for (std::size_t k = 0; k < j; ++k)
      std::ranges::transform(coefficients(j, k), &coefficients_[(k * diagrams_ + j) * count_],
                             [](const Complex<T>& z) { return std::conj(z); });
  }
}

// On d + 1 slices there are d + 1, d, ..., 1 points, and the widest slice has the most.
template <Real T>
std::vector<Energies<T>> Numerators<T>::choose_points(const Dalitz<T>& dalitz, std::vector<T>& matrix) {
  heaviest_ = static_cast<int>(std::max_element(dalitz.mass.begin() + 1, dalitz.mass.end()) - dalitz.mass.begin());
  const T half_range = dalitz.range(heaviest_) / 2;
  std::vector<Slice<T>> slices;
  for (int k = 0; k <= degree_; ++k) {
    const T x = chebyshev_node(k, degree_ + 1);
    slices.push_back(dalitz.slice(heaviest_, {half_range * (1 - x), half_range * (1 + x)}));
  }
  const T& high = slices.front().centre[next(heaviest_)];
  const T& low = slices.back().centre[next(heaviest_)];
  x_slope_ = 2 * dalitz.mass[0] / half_range;
  y_offset_ = (high + low) / 2;
  y_shear_ = (high - low) / (2 * chebyshev_node(0, degree_ + 1));
  std::ranges::sort(slices, std::greater(), &Slice<T>::half_width);
  y_slope_ = 1 / slices.front().half_width;

  std::vector<Energies<T>> points;
  matrix.resize(count_ * count_);
  std::array<T, kMostMonomials> values;
  for (int k = 0; k <= degree_; ++k) {
    for (int n = 0; n + k <= degree_; ++n) {
      const T c = chebyshev_node(n, degree_ + 1 - k);
      path(slices[k]).monomials(degree_, c, T(1), values.data());
      for (std::size_t m = 0; m < count_; ++m) matrix[m * count_ + points.size()] = values[m];
      points.push_back(slices[k].at(c));
    }
  }
  return points;
}

template <Real T>
void Numerators<T>::add_point(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz, const Energies<T>& kinetic,
                              std::span<const T> weights) {
  const std::array<Momentum<T>, 4> momenta = dalitz.momenta(kinetic);
  int states = 1;
  T factor = 1;
  const auto waves_of = [&](int k) {
    const Body<T>& leg = diagrams.leg(k);
    if (leg.spin == Spin::vector) factor *= momenta[k][0] / leg.mass;
    return external_waves(leg.spin, leg.mass, momenta[k], k == 0, std::exchange(states, states * leg.spin_states()));
  };
  const std::array<Waves<T>, 4> legs{waves_of(0), waves_of(1), waves_of(2), waves_of(3)};
  amplitudes_.assign(diagrams_ * states, Complex<T>());
  const auto amplitudes = [&](std::size_t j) { return std::span(amplitudes_).subspan(j * states, states); };
  for (std::size_t j = 0; j < diagrams_; ++j) {
    diagrams.add_numerator(diagrams.all()[j], legs, factor, amplitudes(j));
    for (std::size_t k = 0; k <= j; ++k) {
      const T colour = diagrams.colour_factor(diagrams.all()[j], diagrams.all()[k]);
      if (is_zero(colour)) continue;
      Complex<T> product;
      for (int h = 0; h < states; ++h) product += times(amplitudes(j)[h], std::conj(amplitudes(k)[h]));
      if (is_zero(product)) continue;
      product *= colour;
      if (k == j) sizes_[j] = std::max(sizes_[j], magnitude(product));
      for (std::size_t m = 0; m < count_; ++m)
        coefficients_[(j * diagrams_ + k) * count_ + m] += times(product, weights[m]);
    }
  }
}

#define INSTANTIATE(T) template class Numerators<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
