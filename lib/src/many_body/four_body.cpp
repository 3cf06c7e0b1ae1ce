#include "many_body/four_body.hpp"

#include "many_body/cascade.hpp"
#include "many_body/cuts.hpp"
#include "many_body/partial_width.hpp"
#include "many_body/three_body.hpp"

namespace decayscan::many_body {
namespace {

/// The numbers of nodes, from step to step: in each mass, and in each angle.
constexpr std::array kMassNodes{5, 8, 12, 18, 27};
constexpr std::array kAngleNodes{2, 3, 4, 6, 9};

/// The parent decays to legs[0] and a triple, that to legs[1] and a pair, and that to legs[2] and legs[3].
class Cascade {
 public:
  explicit Cascade(const FourBodyDiagrams& diagrams) : diagrams_(diagrams) {
    if (const Fork* pair = nearest([](const Fork& fork) { return !fork.has(0); })) {
      std::stable_partition(legs_.begin(), legs_.end(), [&](int k) { return !pair->has(k); });
      pair_ = {pair->mass, pair->damping / pair->mass};
    }
    if (const Fork* triple =
            nearest([&](const Fork& fork) { return fork.has(0) && !fork.has(legs_[2]) && !fork.has(legs_[3]); })) {
      if (triple->has(legs_[1])) std::swap(legs_[0], legs_[1]);
      triple_ = {triple->mass, triple->damping / triple->mass};
    }
  }

  /// The integral of |M|^2 over phase space.
  [[nodiscard]] double integrate(int mass_count, int angle_count) const {
    const double parent = diagrams_.leg(0).mass;
    double sum = 0;
    for (const MassNode& pair : mass_nodes(mass(2) + mass(3), parent - mass(0) - mass(1), pair_, mass_count)) {
      for (const MassNode& triple : mass_nodes(pair.mass + mass(1), parent - mass(0), triple_, mass_count)) {
        const double momenta = breakup_momentum(parent, mass(0), triple.mass) / parent *
                               breakup_momentum(triple.mass, mass(1), pair.mass) / triple.mass *
                               breakup_momentum(pair.mass, mass(2), mass(3)) / pair.mass;
        sum += pair.weight * triple.weight * momenta * angular_mean(triple.mass, pair.mass, angle_count);
      }
    }
    return sum / (256 * std::pow(pi<double>(), 5));
  }

 private:
  [[nodiscard]] double mass(int k) const { return diagrams_.leg(legs_[k]).mass; }

  template <class Accepts>
  [[nodiscard]] const Fork* nearest(const Accepts& accepts) const {
    const Fork* best = nullptr;
    for (const Fork& fork : diagrams_.forks()) {
      if (accepts(fork) && fork.can_decay && (best == nullptr || fork.closed_by < best->closed_by)) best = &fork;
    }
    return best;
  }

  [[nodiscard]] Waves<double> waves(int leg, const Momentum<double>& momentum) const {
    return external_waves(diagrams_.leg(leg).spin, diagrams_.leg(leg).mass, momentum, leg == 0, states_before(leg));
  }

  [[nodiscard]] int states_before(int leg) const {
    int states = 1;
    for (int k = 0; k < leg; ++k) states *= diagrams_.leg(k).spin_states();
    return states;
  }

  [[nodiscard]] double angular_mean(double triple, double pair, int count) const {
    const Rule<double>& rule = gauss_rule<double>(count);
    const int azimuths = count + 1;
    const double parent = diagrams_.leg(0).mass;
    const auto [first, rest] = split({parent}, {parent, mass(0), triple}, 1, 0);
    FourBodyDiagrams::Legs legs{waves(0, {parent})};
    legs[legs_[0]] = waves(legs_[0], first);
    std::vector<Complex<double>> amplitudes;
    double sum = 0;
    for (int i = 0; i < count; ++i) {
      const auto [second, last] = split(rest, {triple, mass(1), pair}, rule.nodes[i], 0);
      legs[legs_[1]] = waves(legs_[1], second);
      for (int n = 0; n < count * azimuths; ++n) {
        const int turn = n / count;
        const auto ends =
            split(last, {pair, mass(2), mass(3)}, rule.nodes[n % count], 2 * pi<double>() * (turn + 0.25) / azimuths);
        for (int k = 0; k < 2; ++k) legs[legs_[2 + k]] = waves(legs_[2 + k], ends[k]);
        diagrams_.evaluate(legs, states_before(5), amplitudes);
        for (const auto& amplitude : amplitudes)
          sum += rule.weights[i] * rule.weights[n % count] * std::norm(amplitude);
      }
    }
    return sum / (4 * azimuths);
  }

  const FourBodyDiagrams& diagrams_;
  std::array<int, 4> legs_{1, 2, 3, 4};
  Peak pair_, triple_;
};

/// Masses and angles are refined apart, and their changes are added.
Estimate<double> integrate(const Cascade& cascade, double relevant) {
  const double rough = cascade.integrate(kMassNodes[0], kAngleNodes[0]);
  if (2 * rough <= relevant) return {rough, rough};
  const double wanted =
      cuts::kFourBodyTolerance / 3 * std::max(rough, cuts::kSmallRow / cuts::kRelevantShare * relevant);
  const auto refine = [&](double start, const auto& at_step) {
    Estimate<double> last{start, start};
    for (std::size_t step = 1; step < kMassNodes.size() && last.error > wanted; ++step) {
      const double value = at_step(step);
      last = {value, std::abs(value - last.value)};
    }
    return last;
  };
  const auto masses =
      refine(rough, [&](std::size_t step) { return cascade.integrate(kMassNodes[step], kAngleNodes[0]); });
  const auto angles =
      refine(rough, [&](std::size_t step) { return cascade.integrate(kMassNodes[0], kAngleNodes[step]); });
  const double cross_term = std::abs((masses.value - rough) * (angles.value - rough)) / rough;
  return {masses.value * angles.value / rough, masses.error + angles.error + cross_term};
}

/// A scalar's decay through two wide vectors has its rows from vector_pairs.hpp.
bool is_vector_pair(const FourBodyDiagrams& diagrams) {
  const auto is_wide_vector = [](const Fork& fork) {
    return !fork.has(0) && fork.vertex.spins[2] == Spin::vector && fork.width > cuts::kNarrowVector * fork.mass;
  };
  return diagrams.leg(0).spin == Spin::scalar && diagrams.joins_at_parent(is_wide_vector);
}

}  // namespace

// The cascade can follow the resonance of one pair, which is the one furthest on shell.
double four_body_weight(const FourBodyDiagrams& diagrams) {
  if (is_vector_pair(diagrams)) return 0;
  const auto widths_closed = [](const Fork& fork) {
    return fork.can_decay ? fork.closed_by / std::max(fork.width, std::numeric_limits<double>::min())
                          : std::numeric_limits<double>::infinity();
  };
  const Fork* pair = nullptr;
  for (const Fork& fork : diagrams.forks()) {
    if (!fork.has(0) && (pair == nullptr || widths_closed(fork) < widths_closed(*pair))) pair = &fork;
  }
  double weight = 1;
  for (const Fork& fork : diagrams.forks()) {
    const bool is_followed = pair != nullptr && fork.legs == pair->legs;
    weight = std::min(weight, is_followed ? 1 - cuts::kFourBodyReach(-widths_closed(fork))
                                          : cuts::kOtherResonances(widths_closed(fork)));
  }
  return weight;
}

template <Real T>
std::vector<Sequel> sequels_of(const TreeLevel<T>& tree, const Final& state, const FourBodyDiagrams& diagrams) {
  std::map<std::array<int, 3>, Sequel> sequels;
  for (const Fork& fork : diagrams.forks()) {
    if (fork.has(0) || !fork.can_decay || fork.closed_by >= 0) continue;
    const auto [y, z] = std::minmax(state.daughters[fork.legs[0] - 1], state.daughters[fork.legs[1] - 1]);
    Final first_step{state.parent, {fork.line}};
    for (int k = 1; k <= 4; ++k) {
      if (!fork.has(k)) first_step.daughters.push_back(state.daughters[k - 1]);
    }
    const auto copies = static_cast<double>(std::ranges::count(first_step.daughters, fork.line));
    sequels[{fork.line, y, z}] = {first_step, copies * partial_width(tree, fork.line, y, z) / fork.width};
  }
  std::vector<Sequel> list;
  list.reserve(sequels.size());
  for (const auto& [key, sequel] : sequels) list.push_back(sequel);
  return list;
}

template <Real T>
std::optional<Remainder> four_body_width(const TreeLevel<T>& tree, const Final& state, double relevant_width) {
  const FourBodyDiagrams diagrams(tree, state);
  if (diagrams.empty() || !(energy_release(tree, state) > 0)) return std::nullopt;
  double chains = 0;
  for (const auto& [first_step, branching] : sequels_of(tree, state, diagrams)) {
    if (const auto first = three_body_width(tree, first_step, cuts::kFourBodyTolerance / 100))
      chains += branching * static_cast<double>(first->width);
  }
  const double flux = 2 * tree.mass(state.parent) * averaging_factor(tree, state);
  const auto [whole, error] = integrate(Cascade(diagrams), relevant_width * flux);
  if (whole == 0) return std::nullopt;
  return Remainder{whole / flux - chains, chains, error / whole};
}

#define INSTANTIATE(T)                                                                                 \
  template std::vector<Sequel> sequels_of(const TreeLevel<T>&, const Final&, const FourBodyDiagrams&); \
  template std::optional<Remainder> four_body_width(const TreeLevel<T>&, const Final&, double);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
