#include "many_body/vector_pairs.hpp"

#include "hadrons/mesons.hpp"
#include "hadrons/qcd_factor.hpp"
#include "many_body/cuts.hpp"
#include "many_body/line_shape.hpp"
#include "many_body/partial_width.hpp"
#include "many_body/propagator.hpp"

namespace decayscan::many_body {
namespace {

constexpr int kRoughNodes = 4, kFineNodes = 13;
constexpr std::array kNodeSteps{9, 13, 19, 28};
/// Beside the mass of a vector.
constexpr double kMassless = 3e-3;

struct Mode {
  std::array<int, 2> daughters;
  double branching;
};

/// A vector with the best that is known of its decays.
struct Decays {
  std::vector<Mode> modes;
  LineShape shape;
};

template <Real T>
Decays decays_of(const TreeLevel<T>& tree, int vector, const MeasuredConstants& constants) {
  constexpr int kLastStandardFermion = 16;
  const auto is_standard = [&](const Mode& mode) {
    return std::ranges::all_of(mode.daughters,
                               [&](int f) { return std::abs(tree.body(f).code) <= kLastStandardFermion; });
  };
  std::vector<Mode> modes;
  double standard = 0;
  for (const Coupling<T>& c : tree.couplings(vector)) {
    const double width = c.second <= c.third ? partial_width(tree, vector, c) : 0;
    if (width == 0) continue;
    const bool has_quarks = is_confined(tree.body(c.second).code) && is_confined(tree.body(c.third).code);
    modes.push_back({{tree.conjugate(c.second), tree.conjugate(c.third)},
                     width * (has_quarks ? qcd_factor(tree.mass(vector), constants) : 1)});
    standard += is_standard(modes.back()) ? modes.back().branching : 0;
  }
  const auto measured = constants.widths.find(std::abs(tree.body(vector).code));
  double total = 0;
  for (Mode& mode : modes) {
    if (measured != constants.widths.end() && is_standard(mode)) mode.branching *= measured->second / standard;
    total += mode.branching;
  }
  for (Mode& mode : modes) mode.branching /= total;
  return {std::move(modes), {tree.mass(vector), total, total}};
}

template <Real T>
class VectorPair {
 public:
  VectorPair(const TreeLevel<T>& tree, int parent, const Coupling<T>& vertex, const MeasuredConstants& constants)
      : tree_(tree),
        parent_(parent),
        vertex_(vertex),
        vectors_{tree.conjugate(vertex.second), tree.conjugate(vertex.third)},
        decays_{decays_of(tree, vectors_[0], constants), decays_of(tree, vectors_[1], constants)},
        on_shell_(partial_width(tree, parent, vertex)) {}

  void add_rows(double relevant_width, Found& found, std::span<Channel> two_body,
                std::vector<OtherChannel>& rows) const {
    if (const double most = 2 * both_off_shell(kRoughNodes);
        !(most > relevant_width * (on_shell_ > 0 ? 1 : cuts::kClosedVectorPair))) {
      found.omitted += most;
      return;
    }
    const auto [whole, error] = both_off_shell();
    Channel* const first_step = two_body_row(tree_, two_body, vectors_[0], vectors_[1]);
    Rest rest{whole - (first_step != nullptr ? static_cast<double>(first_step->lo) : 0), whole - on_shell_};
    if (first_step != nullptr) rest.sources.push_back(source_of(*first_step, magnitude(first_step->width)));
    for (std::size_t k = 0; k < (vectors_[0] == vectors_[1] ? 1 : 2); ++k)
      subtract_three_body_rows(k, found.rows, rest);
    if (rest.width < 0) take_from(rest.sources, -rest.width);
    for (const auto& [first, first_ratio] : decays_[0].modes) {
      for (const auto& [second, second_ratio] : decays_[1].modes) {
        const Final state{parent_, {first[0], first[1], second[0], second[1]}};
        if (!(energy_release(tree_, state) > 0)) continue;
        const double share = first_ratio * second_ratio;
        rows.push_back({tree_.body(parent_).code, daughter_codes(tree_, state), share * rest.lo,
                        share * std::max(rest.width, 0.0), 0, error / whole});
      }
    }
  }

 private:
  /// What the other rows leave: in the column `lo`, and in `width`.
  struct Rest {
    double lo, width;
    std::vector<Source> sources{};
  };

  [[nodiscard]] double at_masses(double m1, double m2) const {
    const double width = partial_width(tree_, parent_, vertex_, m1, m2);
    return width > 0 ? width : 0;
  }

  [[nodiscard]] double both_off_shell(int nodes) const {
    return fold_both(decays_[0].shape, decays_[1].shape, tree_.mass(parent_), nodes,
                     [&](double m1, double m2) { return at_masses(m1, m2); });
  }

  [[nodiscard]] Estimate<double> both_off_shell() const {
    Estimate<double> last;
    for (const int nodes : kNodeSteps) {
      const double value = both_off_shell(nodes);
      last = {value, std::abs(value - last.value)};
      if (last.error < cuts::kFourBodyTolerance / 2 * value) break;
    }
    return last;
  }

  /// As the three-body rows have it, where the vector k decays. A pair with a `threshold` has its velocity cubed.
  [[nodiscard]] double one_off_shell(std::size_t k, double threshold) const {
    const int line = vectors_[k];
    const double other = tree_.mass(vectors_[1 - k]);
    const double highest = tree_.mass(parent_) - other;
    const LineShape shape{tree_.mass(line), tree_.width(line),
                          width_near_shell(tree_, line, tree_.mass(line) - highest)};
    return fold(shape, threshold, highest, kFineNodes, [&](double m) {
      const double velocity_sq = 1 - threshold * threshold / (m * m);
      return velocity_sq * std::sqrt(velocity_sq) * at_masses(m, other);
    });
  }

  // What a row has beyond the range that the masses of its pair allow comes from other diagrams, and stays its own.
  void subtract_three_body_rows(std::size_t k, std::span<Row> rows, Rest& rest) const {
    const double massless = one_off_shell(k, 0);
    for (const auto& [pair, best_ratio] : decays_[k].modes) {
      const std::array daughters{vectors_[1 - k], pair[0], pair[1]};
      const auto row = std::ranges::find_if(
          rows, [&](const Row& r) { return std::ranges::is_permutation(r.state.daughters, daughters); });
      if (row == rows.end()) continue;
      const double ratio = (vectors_[0] == vectors_[1] ? 2 : 1) * partial_width(tree_, vectors_[k], pair[0], pair[1]) /
                           tree_.width(vectors_[k]);
      const double threshold = tree_.mass(pair[0]) + tree_.mass(pair[1]);
      const double massive = threshold > kMassless * tree_.mass(vectors_[k]) ? one_off_shell(k, threshold) : massless;
      const double own = std::max(std::min(static_cast<double>(row->remainder.width), ratio * (massless - on_shell_)),
                                  ratio * (massive - on_shell_));
      rest.lo -= own;
      rest.width -= row->weight * row->strong_factor * own;
      rest.sources.push_back({&row->width, std::min(magnitude(row->width), row->strong_factor * ratio * massless)});
    }
  }

  const TreeLevel<T>& tree_;
  int parent_;
  const Coupling<T>& vertex_;
  std::array<int, 2> vectors_;
  std::array<Decays, 2> decays_;
  double on_shell_;
};

}  // namespace

template <Real T>
std::vector<OtherChannel> off_shell_vector_pairs(const TreeLevel<T>& tree, int parent,
                                                 const MeasuredConstants& constants, double relevant_width,
                                                 Found& found, std::span<Channel> two_body) {
  std::vector<OtherChannel> rows;
  if (tree.body(parent).spin != Spin::scalar) return rows;
  // A narrow vector is on its shell or far off it, and the rows with fewer bodies have that.
  const auto is_wide_vector = [&](int f) {
    return tree.body(f).spin == Spin::vector && tree.width(f) > cuts::kNarrowVector * tree.mass(f);
  };
  for (const Coupling<T>& c : tree.couplings(parent)) {
    if (c.second <= c.third && is_wide_vector(c.second) && is_wide_vector(c.third))
      VectorPair<T>(tree, parent, c, constants).add_rows(relevant_width, found, two_body, rows);
  }
  return rows;
}

#define INSTANTIATE(T)                                                                                          \
  template std::vector<OtherChannel> off_shell_vector_pairs(const TreeLevel<T>&, int, const MeasuredConstants&, \
                                                            double, Found&, std::span<Channel>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
