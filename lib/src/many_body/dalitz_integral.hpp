// The outer integral of a Dalitz plot.
//
// The square of a line is integrated over that line's own s, and the interference of two lines over the s of one. So
// each resonance is a pole in an outer variable, which the quadrature takes exactly, or a logarithm at a known place.
#pragma once

#include "many_body/angular_moments.hpp"

namespace decayscan::many_body {

/// A part of the range of one pair's s. It runs over s = end + length u^2, which removes the root at `end`.
template <Real T>
struct Panel {
  int spectator = 0;
  PairMass<T> end{};
  T length{};
  T from = 0, to = 1;

  /// The integral of |M|^2 ds dE, without its resonant chains.
  T remainder{};
  double error = 0;
  /// Sums over the diagrams, from which rounding errors follow: of their squares, and of these times their errors'.
  double size = 0, uncertainty = 0;

  [[nodiscard]] PairMass<T> at(const T& u) const {
    const T step = length * u * u;
    return {end.above_lowest + step, end.below_highest - step};
  }
};

template <Real T>
class DalitzIntegral {
 public:
  /// Products of diagrams may be left out, as long as their bounds add up to less than `negligible`.
  DalitzIntegral(const ThreeBodyDiagrams<T>& diagrams, const Dalitz<T>& dalitz, double negligible);

  /// Panels that cover all, integrated.
  std::vector<Panel<T>> cover();
  /// Makes the panel its own lower part, and returns the rest.
  Panel<T> split(Panel<T>& panel);

  /// The relative error of a diagram's square from all but the outer quadrature.
  [[nodiscard]] double inner_error() const { return numerators_.rounding() + moments_.accuracy(); }
  /// The bound on those products.
  [[nodiscard]] double left_out() const { return left_out_; }

 private:
  struct Line {
    std::size_t diagram;
    int spectator;
    /// Empty for a contact.
    std::optional<Propagator<T>> propagator;
    /// The root of a bound on the integral of its squared propagator.
    double reach = 0;

    [[nodiscard]] bool has_width() const { return propagator && propagator->damping > 0; }
  };
  using Lines = boost::container::small_vector<Line, 8>;
  static constexpr std::size_t kNodes = 15;
  using Samples = std::array<Complex<T>, kNodes>;

  [[nodiscard]] Lines find_lines() const;
  /// Whether the products of the line with the others are below what is still negligible. It then counts them as left
  /// out.
  bool leaves_out(const Line& line, const Lines& others);
  void share_out_interference();
  [[nodiscard]] std::vector<PairMass<T>> breakpoints(int spectator) const;
  /// The place between two others that is near their middle, and far from the poles.
  template <class Place>
  [[nodiscard]] T clear_fraction(int spectator, const Place& place) const;
  void integrate(Panel<T>& panel);
  void add_interference(int spectator);
  void add_sizes(Panel<T>& panel, const Lanes<T>& measure) const;
  /// The integrand at the nodes.
  Lanes<T> sample(Panel<T>& panel);
  [[nodiscard]] double unseen_near_end(const Panel<T>& panel, double first_value) const;
  [[nodiscard]] double unseen_at_resonances(const Panel<T>& panel) const;
  /// What `rule`, on every `stride`th node, misses of the poles, less their chains.
  [[nodiscard]] T pole_terms(const Panel<T>& panel, const Rule<T>& rule, std::size_t stride) const;

  const ThreeBodyDiagrams<T>& diagrams_;
  const Dalitz<T>& dalitz_;
  const Rule<T>& kronrod_ = kronrod_rule<T>();
  const Rule<T>& gauss_ = gauss_rule<T>(kNodes / 2);
  Numerators<T> numerators_;
  AngularMoments<T> moments_;
  /// By spectator: its lines, of which the first `wide_` have a width; and the others that it interferes with.
  std::array<Lines, 4> own_, crossed_;
  std::array<std::size_t, 4> wide_{};
  double negligible_, left_out_ = 0;
  /// For each wide line j: the numerators of 1 / (D_j conj D_k) for each wide line k, then all else over D_j.
  std::vector<ComplexLanes<T>> samples_, inverses_, rests_;
  std::vector<Lanes<T>> real_moments_;
  std::vector<ComplexLanes<T>> complex_moments_;
};

}  // namespace decayscan::many_body
