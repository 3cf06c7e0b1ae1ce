#include "decay/batched_triangles.hpp"

#include "decay/vertex_diagrams.hpp"
#include "decayscan/kernels/triangle_sum.hpp"

namespace decayscan {
namespace {

using Diagrams = std::span<const Diagram<double>>;

/// Above this relative error, an estimate of first order is no bound.
constexpr double kUseless = 1e-3;

class Batches {
 public:
  Batches(const Integrals<double>& integrals, const Legs& legs, double allowed, std::vector<Diagram<double>>& rest)
      : integrals_(integrals),
        legs_(legs),
        masses_(integrals.theory().spectrum().masses),
        tables_{&integrals.table(legs[1]), &integrals.table(legs[0]), &integrals.table(legs[2])},
        batch_(leg(1).mass_sq.value, leg(0).mass_sq.value, leg(2).mass_sq.value, integrals.theory().scale_sq(),
               integrals.theory().field(legs[2]).spin == Spin::vector ? 2 : 1),
        allowed_(allowed),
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
      bool suits = batch_.is_usable() && is_unrolled(*first->generic) && !is_ir_singular(first->masses);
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
    const Bubble* b23;
    double sensitivity;
    int rank;
    bool absorptive;
  };

  [[nodiscard]] const Mass<double>& leg(std::size_t k) const { return integrals_.theory().mass(legs_[k]); }

  [[nodiscard]] bool is_ir_singular(const Integrals<double>::Lines& lines) const {
    return integrals_.has_soft_line(lines) && integrals_.soft_line(legs_, lines) >= 0;
  }

  void push(Diagrams diagrams, int rank) {
    const auto [a, b, c] = diagrams[0].masses;
    const Bubble& b12 = tables_[0]->at(c, a);
    const Bubble& b23 = tables_[1]->at(a, b);
    const Bubble& b13 = tables_[2]->at(c, b);
    batch_.set_side(count_, 0, b12.side, b12.value);
    batch_.set_side(count_, 1, b23.side, b23.value);
    batch_.set_side(count_, 2, b13.side, b13.value);
    batch_.set_masses(count_, masses_[c].mass_sq.value, masses_[a].mass_sq.value, masses_[b].mass_sq.value);
    triangles_[count_] = {diagrams, &b23, Integrals<double>::sensitivity(b12, b23, b13), rank,
                          std::max(std::max(b12.side.kind, b23.side.kind), b13.side.kind) > 0};
    if (++count_ == TriangleBatch::kCapacity) flush();
  }

  void flush() {
    batch_.evaluate(count_);
    for (std::size_t slot = 0; slot < count_; ++slot) {
      const Triangle& triangle = triangles_[slot];
      if (!take(slot, triangle)) rest_.insert(rest_.end(), triangle.diagrams.begin(), triangle.diagrams.end());
    }
    count_ = 0;
  }

  bool take(std::size_t slot, const Triangle& triangle) {
    const double error = batch_.relative_error(slot, triangle.rank);
    const bool accurate = error <= kAccuracy * epsilon<double>();
    if (!accurate && !(error < kUseless && allowed_ > 0)) return false;
    const auto [a, b, c] = triangle.diagrams[0].masses;
    kinematics_.line = {&masses_[a], &masses_[b], &masses_[c]};
    kinematics_.b = &triangle.b23->value;
    kinematics_.b_rounding = inherited_rounding<double>(triangle.b23->sensitivity);
    kinematics_.c_rounding = inherited_rounding<double>(4 * triangle.sensitivity);
    batch_.read(slot, kinematics_.c);
    TriangleSums& total = triangle.absorptive ? above_ : below_;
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
    if (!(cost * (left + kShares) <= kShares * allowed_)) return false;
    allowed_ -= cost;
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
  double allowed_;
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
                                        double allowed, std::vector<Diagram<double>>& rest) {
  return Batches(integrals, legs, allowed, rest).sum(diagrams);
}

}  // namespace decayscan
