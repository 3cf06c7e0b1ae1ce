#include "precision/batched_triangles.hpp"

#include "decayscan/kernels/triangle_sum.hpp"
#include "diagrams/vertex_diagrams.hpp"

namespace decayscan {
namespace {

using Diagrams = std::span<const Diagram<double>>;

/// Above this relative error, an estimate of first order is no bound.
constexpr double kUseless = 1e-3;

class Batches {
 public:
  Batches(const Integrals<double>& integrals, const Legs& legs, Tolerance tolerance, std::vector<Diagram<double>>& rest)
      : integrals_(integrals),
        legs_(legs),
        masses_(integrals.theory().spectrum().masses),
        tables_{&integrals.table(legs[1]), &integrals.table(legs[0]), &integrals.table(legs[2])},
        batch_(leg(1).mass_sq.value, leg(0).mass_sq.value, leg(2).mass_sq.value, integrals.theory().scale_sq(),
               integrals.theory().field(legs[2]).spin == Spin::vector ? 2 : 1),
        tolerance_(tolerance),
        rest_(rest) {
    const auto units = form_factor_units(integrals.theory(), legs);
    for (std::size_t k = 0; k < per_unit_.size(); ++k) per_unit_[k] = units[k] == 0 ? 0 : 1 / units[k];
    kinematics_.leg = {&leg(0), &leg(1), &leg(2)};
    kinematics_.r = integrals.theory().dimensional_reduction() ? 0 : 1;
  }

  LoopAmplitude<double> sum(Diagrams diagrams) {
    end_ = diagrams.data() + diagrams.size();
    for (const auto* next = diagrams.data(); next != end_;) {
      const auto* first = next;
      bool suits = is_unrolled(*first->generic) && !is_ir_singular(first->masses);
      int rank = 0;
      for (; next != end_ && same_integrals(*next, *first); ++next) {
        suits = suits && next->factor[1] == 0;
        rank = std::max(rank, next->generic->rank);
      }
      if (suits) {
        push({first, next}, rank);
      } else {
        rest_.insert(rest_.end(), first, next);
      }
    }
    flush();
    LoopAmplitude<double> result;
    for (std::size_t k = 0; k < below_.size(); ++k) {
      result.dispersive[0][k] = {below_[k].dispersive + above_[k].dispersive, below_[k].error + above_[k].error};
      result.absorptive[0][k] = {above_[k].absorptive, above_[k].error};
    }
    return result;
  }

 private:
  using Bubble = Integrals<double>::Bubble;

  struct Triangle {
    Diagrams diagrams;
    /// By the sides of the batch.
    std::array<const Bubble*, 3> sides;
    int rank;
  };

  [[nodiscard]] const Mass<double>& leg(std::size_t k) const { return integrals_.theory().mass(legs_[k]); }
  [[nodiscard]] double mass_sq(int line) const { return masses_[line].mass_sq.value; }

  [[nodiscard]] bool is_ir_singular(const Integrals<double>::Lines& lines) const {
    return integrals_.has_soft_line(lines) && integrals_.soft_line(legs_, lines) >= 0;
  }

  void push(Diagrams diagrams, int rank) {
    const auto [a, b, c] = diagrams[0].masses;
    Triangle& triangle = triangles_[count_];
    triangle.diagrams = diagrams;
    triangle.sides = {&tables_[0]->at(c, a), &tables_[1]->at(a, b), &tables_[2]->at(c, b)};
    triangle.rank = rank;
#pragma GCC unroll 3
    for (const Bubble* side : triangle.sides) {
      __builtin_prefetch(&side->value);
      __builtin_prefetch(&side->sensitivity);
      __builtin_prefetch(&side->side.kind);
    }
    if (++count_ == TriangleBatch::kCapacity) flush();
  }

  void flush() {
    for (std::size_t slot = 0; slot < count_ && batch_.is_usable(); ++slot) {
      const Triangle& triangle = triangles_[slot];
#pragma GCC unroll 3
      for (std::size_t k = 0; k < 3; ++k) batch_.set_side(slot, k, triangle.sides[k]->side, triangle.sides[k]->value);
      const auto [a, b, c] = triangle.diagrams[0].masses;
      batch_.set_masses(slot, mass_sq(c), mass_sq(a), mass_sq(b));
    }
    batch_.evaluate(count_);
    for (std::size_t slot = 0; slot < count_; ++slot) {
      const Triangle& triangle = triangles_[slot];
      const auto [a, b, c] = triangle.diagrams[0].masses;
      const auto [b12, b23, b13] = triangle.sides;
      kinematics_.line = {&masses_[a], &masses_[b], &masses_[c]};
      kinematics_.b = &b23->value;
      kinematics_.b_rounding = inherited_rounding<double>(b23->sensitivity);
      kinematics_.c_rounding = inherited_rounding<double>(4 * Integrals<double>::sensitivity(*b12, *b23, *b13));
      if (!(batch_.is_usable() && add_from_batch(slot)) && !add_alone(triangle))
        rest_.insert(rest_.end(), triangle.diagrams.begin(), triangle.diagrams.end());
    }
    count_ = 0;
  }

  /// A closed decay may have an anomalous threshold, which only C0 shows.
  TriangleSums& total_for(const Triangle& triangle) {
    const auto cut = [&](std::size_t side) { return magnitude(triangle.sides[side]->value.b0.value.imag()); };
    return magnitude(kinematics_.c.c0.value.imag()) + cut(0) + cut(1) + cut(2) != 0 ? above_ : below_;
  }

  bool add_alone(const Triangle& triangle) {
    const auto [a, b, c] = triangle.diagrams[0].masses;
    const auto [b12, b23, b13] = triangle.sides;
    kinematics_.c = three_point<double>(
        {leg(1).mass_sq.value, leg(0).mass_sq.value, leg(2).mass_sq.value, mass_sq(c), mass_sq(a), mass_sq(b)},
        integrals_.theory().scale_sq(), std::max(kAccuracy * epsilon<double>(), tolerance_.relative), b12->value,
        b23->value, b13->value);
    const auto& [c0, c1, c2, c00, c11, c12, c22] = kinematics_.c;
    if (!std::isfinite(c0.error + c1.error + c2.error + c00.error + c11.error + c12.error + c22.error +
                       b23->value.b1.error))
      return false;
    add(triangle.diagrams, total_for(triangle));
    return true;
  }

  bool add_from_batch(std::size_t slot) {
    const Triangle& triangle = triangles_[slot];
    const double error = batch_.relative_error(slot, triangle.rank);
    const bool accurate = error <= kAccuracy * epsilon<double>();
    if (!accurate && !(error < kUseless && tolerance_.absolute > 0)) return false;
    batch_.read(slot, kinematics_.c);
    TriangleSums& total = total_for(triangle);
    if (accurate) {
      add(triangle.diagrams, total);
      return true;
    }
    TriangleSums sums{};
    add(triangle.diagrams, sums);
    double cost = 0;
    for (std::size_t k = 0; k < sums.size(); ++k) cost += sums[k].error * per_unit_[k];
    // Most need far less than an even share of what is left, so one may have more.
    constexpr double kShares = 16;
    const auto left = static_cast<double>(end_ - triangle.diagrams.data());
    if (!(cost * (left + kShares) <= kShares * tolerance_.absolute)) return false;
    tolerance_.absolute -= cost;
    for (std::size_t k = 0; k < sums.size(); ++k) {
      total[k] = {total[k].dispersive + sums[k].dispersive, total[k].absorptive + sums[k].absorptive,
                  total[k].error + sums[k].error};
    }
    return true;
  }

  void add(Diagrams diagrams, TriangleSums& sums) {
    for (auto next = diagrams.begin(); next != diagrams.end();) {
      const GenericDiagram& generic = *next->generic;
      couplings_.clear();
      for (; next != diagrams.end() && next->generic == &generic; ++next) {
        TriangleCouplings& couplings = couplings_.emplace_back();
#pragma GCC unroll 3
        for (std::size_t k = 0; k < 3; ++k) couplings.vertices[k] = next->vertices[k]->coefficient.data();
        couplings.factor = next->factor[0];
      }
      add_triangles(generic, couplings_, kinematics_, sums);
    }
  }

  const Integrals<double>& integrals_;
  const Legs& legs_;
  const std::vector<Mass<double>>& masses_;
  /// By the sides of the batch.
  std::array<const Integrals<double>::Table*, 3> tables_;
  TriangleBatch batch_;
  /// What is left of it.
  Tolerance tolerance_;
  std::vector<Diagram<double>>& rest_;
  std::array<double, TriangleSums().size()> per_unit_{};
  const Diagram<double>* end_ = nullptr;
  std::array<Triangle, TriangleBatch::kCapacity> triangles_{};
  std::size_t count_ = 0;
  TriangleKinematics kinematics_{};
  std::vector<TriangleCouplings> couplings_;
  /// Of the triangles without and with an absorptive part.
  TriangleSums below_{}, above_{};
};

}  // namespace

LoopAmplitude<double> batched_triangles(const Integrals<double>& integrals, const Legs& legs, Diagrams diagrams,
                                        Tolerance tolerance, std::vector<Diagram<double>>& rest) {
  return Batches(integrals, legs, tolerance, rest).sum(diagrams);
}

}  // namespace decayscan
