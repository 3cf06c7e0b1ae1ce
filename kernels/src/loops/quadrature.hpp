// Quadrature on [0, 1]: Gauss-Legendre for smooth integrands, tanh-sinh for those singular at an end.
#pragma once

#include <bit>
#include <span>

#include "loops/edge.hpp"

namespace decayscan::loops {

template <Real T>
struct Node {
  Place<T> place;
  T weight;
};

template <Real T>
using Rule = std::span<const Node<T>>;

template <Real T>
constexpr int max_gauss_nodes = digits<T> / 3;

/// The rule with 1 <= count <= max_gauss_nodes nodes.
template <Real T>
Rule<T> gauss_rule(int count) noexcept;

/// The sum of the half axes, in units of half the interval, of the ellipse through x + i y with foci 0 and 1. The error
/// of a rule with n nodes falls like its power -2n if the integrand has no singularity inside.
inline double ellipse(double x, double y) noexcept {
  const double major = std::sqrt(x * x + y * y) + std::sqrt((1 - x) * (1 - x) + y * y);
  return major + std::sqrt(std::max(major * major - 1, 0.0));
}

/// Level l of the tanh-sinh rule has the step 2^-(l + 1).
template <Real T>
constexpr int tanh_sinh_levels = std::bit_width(static_cast<unsigned>(digits<T>)) + 2;

/// The nodes with t <= 1/2 of the finest level, from the middle outward, with the weights of a step of 1.
template <Real T>
Rule<T> tanh_sinh_rule() noexcept;

/// Integrates N functions over a few pieces, each mapped to [0, 1], by the rule of Takahasi and Mori (1974).
template <Real T, std::size_t N>
class TanhSinh {
 public:
  using Values = std::array<Integral<T>, N>;
  static constexpr std::size_t max_pieces = 5;

  /// `clearance` is the smallest scale on which the integrand changes near an end of the piece.
  void add_piece(double clearance) noexcept { pieces_[count_++].clearance = std::min(clearance, 1.0); }

  /// Refines each piece until a halved step changes no total by more than `accuracy`, and returns the totals.
  /// integrand(piece, place) includes the length of the piece.
  template <class Integrand>
  Values integrate(const Integrand& integrand, double accuracy) noexcept {
    const double target = std::clamp(accuracy, eps<T>, 1e-6);
    for (int level = 0; level < tanh_sinh_levels<T>; ++level) {
      for (std::size_t i = 0; i < count_; ++i) {
        if (!pieces_[i].settled) refine(i, level, integrand, target);
      }
      if (level < 2) continue;
      const Values sum = total();
      for (std::size_t i = 0; i < count_; ++i) pieces_[i].settled = is_settled(pieces_[i], sum, target);
    }
    return total();
  }

  [[nodiscard]] const Values& piece(std::size_t i) const noexcept { return pieces_[i].sum; }

 private:
  struct Piece {
    Values sum{};
    std::array<double, N> change{};
    double clearance = 1;
    /// On either side, the node of the coarsest level from which on none matters.
    std::array<std::size_t, 2> extent{};
    bool settled = false;
  };

  template <class Integrand>
  void refine(std::size_t i, int level, const Integrand& integrand, double target) noexcept {
    Piece& part = pieces_[i];
    const auto rule = tanh_sinh_rule<T>();
    // An inverse square root leaves sqrt(t) beyond the last node.
    const T last = part.clearance * target * target / 1024;
    const std::size_t stride = std::size_t{1} << (tanh_sinh_levels<T> - 1 - level);
    Values fresh{};
    // Says whether the node matters.
    const auto add = [&](const Place<T>& place, const T& weight) {
      const Values values = integrand(i, place);
      const double size = magnitude(weight);
      bool matters = false;
      for (std::size_t n = 0; n < N; ++n) {
        const double term = size * magnitude(values[n].value);
        fresh[n].value += weight * values[n].value;
        fresh[n].error += size * values[n].error + 4 * eps<T> * term;
        matters = matters || (level == 0 && term > target / 64 * magnitude(fresh[n].value));
      }
      return matters;
    };
    if (level == 0) add(rule[0].place, rule[0].weight);
    for (std::size_t k = stride; k < rule.size() && rule[k].place.t > last; k += level == 0 ? stride : 2 * stride) {
      const auto& [place, weight] = rule[k];
      for (std::size_t side = 0; side < 2; ++side) {
        if (level > 0 && k >= part.extent[side]) continue;
        if (add(side == 0 ? place : Place<T>{place.rest, place.t}, weight)) part.extent[side] = k + stride;
      }
    }
    const double step = power_of_two(-1 - level);
    for (std::size_t n = 0; n < N; ++n) {
      const Complex<T> sum = T(0.5) * part.sum[n].value + T(step) * fresh[n].value;
      part.change[n] = magnitude(sum - part.sum[n].value) + target / 32 * magnitude(sum);
      part.sum[n] = {sum, part.sum[n].error / 2 + step * fresh[n].error};
    }
  }

  [[nodiscard]] bool is_settled(const Piece& part, const Values& sum, double target) const noexcept {
    for (std::size_t n = 0; n < N; ++n) {
      const double allowed = target * magnitude(sum[n].value) / static_cast<double>(2 * count_);
      if (part.change[n] > std::max(allowed, part.sum[n].error)) return false;
    }
    return true;
  }

  [[nodiscard]] Values total() const noexcept {
    Values sum{};
    for (std::size_t i = 0; i < count_; ++i) {
      for (std::size_t n = 0; n < N; ++n) {
        sum[n].value += pieces_[i].sum[n].value;
        sum[n].error += pieces_[i].sum[n].error + pieces_[i].change[n];
      }
    }
    return sum;
  }

  std::array<Piece, max_pieces> pieces_{};
  std::size_t count_ = 0;
};

}  // namespace decayscan::loops
