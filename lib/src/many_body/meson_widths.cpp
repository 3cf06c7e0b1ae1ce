#include "many_body/meson_widths.hpp"

#include <memory>

#include "many_body/cascade.hpp"
#include "many_body/diagrams.hpp"
#include "many_body/four_body_diagrams.hpp"
#include "many_body/meson_states.hpp"

namespace decayscan::many_body {
namespace {

/// The diagrams of each pair of quarks, found when they are first needed.
template <Real T, class Diagrams>
class ByPair {
 public:
  ByPair(const TreeLevel<T>& tree, Final spectators) : tree_(tree), spectators_(std::move(spectators)) {}

  /// Null if the model lacks one of the quarks.
  const Diagrams* operator()(const Valence& pair) {
    const auto [entry, is_new] = found_.try_emplace({pair.quark, pair.antiquark});
    if (!is_new) return entry->second.get();
    Final state = spectators_;
    for (const int code : {pair.quark, pair.antiquark}) {
      const std::optional<int> field = tree_.field_with_code(code);
      if (!field) return nullptr;
      state.daughters.push_back(*field);
    }
    return (entry->second = std::make_shared<Diagrams>(tree_, state)).get();
  }

 private:
  const TreeLevel<T>& tree_;
  Final spectators_;
  std::map<std::pair<int, int>, std::shared_ptr<const Diagrams>> found_;
};

/// Each quark has half of the meson's momentum.
template <Real T>
std::vector<Complex<double>> basis_amplitudes(const ThreeBodyDiagrams<T>& diagrams, double mass,
                                              const Momentum<double>& meson) {
  using std::sqrt;
  const Body<T>& parent = diagrams.leg(0);
  const Body<T>& spectator = diagrams.leg(1);
  const Momentum<T> pair{meson[0], 0, 0, meson[3]};
  const Momentum<T> recoil{sqrt(spectator.mass * spectator.mass + pair[3] * pair[3]), 0, 0, -pair[3]};
  const int stride = kQuarkBasisStates * parent.spin_states();
  const std::array<Waves<T>, 4> legs{
      external_waves<T>(parent.spin, parent.mass, {parent.mass}, true, kQuarkBasisStates),
      external_waves(spectator.spin, spectator.mass, recoil, false, stride), quark_basis(pair, 1),
      quark_basis(pair, 4)};
  std::vector<Complex<T>> sums(stride * spectator.spin_states());
  for (const Exchange<T>& diagram : diagrams.all()) {
    const T& line = diagrams.tree().body(diagram.line).mass;
    const T denominator =
        diagram.spectator == 1
            ? T((mass - line) * (mass + line))
            : T((parent.mass - line) * (parent.mass + line) - parent.mass * pair[0] + mass * mass / 4);
    diagrams.add_numerator(diagram, legs, T(diagrams.singlet_part(diagram) / denominator), sums);
  }
  std::vector<Complex<double>> amplitudes(sums.size());
  std::ranges::transform(sums, amplitudes.begin(), [](const Complex<T>& z) { return narrow<double>(z); });
  return amplitudes;
}

template <Real T>
MesonWidth beside_one(const TreeLevel<T>& tree, const Final& spectators) {
  const Body<T>& body = tree.body(spectators.parent);
  const double parent = tree.mass(spectators.parent);
  const auto energy = static_cast<double>(energy_release(tree, spectators));
  ByPair<T, ThreeBodyDiagrams<T>> diagrams_of(tree, spectators);
  return
      [=, spins = body.spin_states()](Current current, std::span<const Valence> pairs, double mass) mutable -> double {
        if (!(mass < energy)) return 0;
        const double sum = 2 * parent - energy;
        const double p = std::sqrt((energy - mass) * (energy + mass) * (sum - mass) * (sum + mass)) / (2 * parent);
        const Momentum<double> meson{std::hypot(p, mass), 0, 0, p};
        MesonAmplitude amplitude(current, mass, meson);
        for (const Valence& pair : pairs) {
          if (const auto* diagrams = diagrams_of(pair)) amplitude.add(pair, basis_amplitudes(*diagrams, mass, meson));
        }
        return amplitude.squared() * p / (8 * pi<double>() * parent * parent * spins);
      };
}

/// The parent decays to one spectator and a system, and that to the other and the meson.
template <Real T>
class BesideTwo {
 public:
  BesideTwo(const TreeLevel<T>& tree, const Final& spectators)
      : diagrams_of_(tree, spectators), states_(averaging_factor(tree, spectators)) {
    for (std::size_t k = 0; k < 3; ++k) {
      const int f = k == 0 ? spectators.parent : spectators.daughters[k - 1];
      legs_[k] = {tree.body(f).spin, Colour::singlet, 0, 0, tree.mass(f)};
    }
  }

  double operator()(Current current, std::span<const Valence> pairs, double mass) {
    constexpr int kMassNodes = 12, kAngleNodes = 4;
    const auto [first, peak] = nearest_line(pairs);
    const int second = 3 - first;
    const double parent = legs_[0].mass;
    if (!(mass + legs_[second].mass < parent - legs_[first].mass)) return 0;
    const Rule<double>& rule = gauss_rule<double>(kAngleNodes);
    double sum = 0;
    for (const auto [system, weight] :
         mass_nodes(mass + legs_[second].mass, parent - legs_[first].mass, peak, kMassNodes)) {
      std::array<Momentum<double>, 4> momenta{{{parent}}};
      const auto outer = split({parent}, {parent, legs_[first].mass, system}, 1, 0);
      const double phase_space =
          weight * outer[0][3] / parent * breakup_momentum(system, legs_[second].mass, mass) / system;
      for (int k = 0; k < kAngleNodes; ++k) {
        const auto inner = split(outer[1], {system, legs_[second].mass, mass}, rule.nodes[k], 0);
        std::tie(momenta[first], momenta[second], momenta[3]) = std::tie(outer[0], inner[0], inner[1]);
        sum += phase_space * rule.weights[k] * squared(current, pairs, mass, momenta);
      }
    }
    return sum / (128 * std::pow(pi<double>(), 3) * parent * states_);
  }

 private:
  /// The spectator that the parent emits first, and the line that it turns into.
  std::pair<int, Peak> nearest_line(std::span<const Valence> pairs) {
    std::pair<int, Peak> nearest{1, {}};
    double closed_by = std::numeric_limits<double>::infinity();
    const FourBodyDiagrams* diagrams = diagrams_of_(pairs.front());
    for (const Fork& fork : diagrams != nullptr ? std::span(diagrams->forks()) : std::span<const Fork>()) {
      if (!fork.has(0) || fork.has(3) || fork.has(4) || !fork.can_decay || fork.closed_by > closed_by) continue;
      closed_by = fork.closed_by;
      nearest = {fork.has(1) ? 1 : 2, {fork.mass, fork.damping / fork.mass}};
    }
    return nearest;
  }

  // The orthonormal colour tensor is delta_ij / sqrt(3).
  double squared(Current current, std::span<const Valence> pairs, double mass,
                 const std::array<Momentum<double>, 4>& momenta) {
    FourBodyDiagrams::Legs legs{{{}, {}, {}, quark_basis(momenta[3], 1), quark_basis(momenta[3], 4)}};
    int states = kQuarkBasisStates;
    for (std::size_t k = 0; k < 3; states *= legs_[k++].spin_states())
      legs[k] = external_waves(legs_[k].spin, legs_[k].mass, momenta[k], k == 0, states);
    MesonAmplitude amplitude(current, mass, momenta[3]);
    std::vector<Complex<double>> amplitudes;
    for (const Valence& pair : pairs) {
      const FourBodyDiagrams* diagrams = diagrams_of_(pair);
      if (diagrams == nullptr || diagrams->empty()) continue;
      diagrams->evaluate(legs, states, amplitudes);
      amplitude.add(pair, amplitudes);
    }
    return amplitude.squared() / 3;
  }

  ByPair<T, FourBodyDiagrams> diagrams_of_;
  int states_;
  std::array<Body<double>, 3> legs_;
};

}  // namespace

template <Real T>
MesonWidth meson_width(const TreeLevel<T>& tree, const Final& spectators) {
  if (spectators.daughters.size() == 1) return beside_one(tree, spectators);
  return BesideTwo<T>(tree, spectators);
}

#define INSTANTIATE(T) template MesonWidth meson_width(const TreeLevel<T>&, const Final&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
