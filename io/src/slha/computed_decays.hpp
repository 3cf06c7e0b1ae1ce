// A computed point, arranged for the questions that the choice of SLHA tables asks.
#pragma once

#include "decay_tables.hpp"
#include "decayscan/io/particle_names.hpp"

namespace decayscan {

inline constexpr int kTop = 6, kGluon = 21, kPhoton = 22, kZ = 23, kW = 24, kHiggs = 25;

FinalState sorted(FinalState state);
/// With one daughter of this code taken out; empty if there is none.
FinalState without(FinalState state, int code);

class ComputedDecays {
 public:
  /// A channel of either kind.
  struct Row {
    double lo = 0, width = 0, branching_ratio = 0;
    Flags flags{};
    /// Whether it is one of PointResult::channels.
    bool is_two_body = false;
  };
  using Rows = std::map<FinalState, Row>;

  explicit ComputedDecays(const TableRequest& request);

  /// With the hadrons and the gravitino.
  [[nodiscard]] const ParticleNames& names() const { return names_; }
  [[nodiscard]] FinalState conjugate(FinalState state) const;

  /// By a signed code.
  [[nodiscard]] bool is_of_model(int code) const { return particles_.contains(std::abs(code)); }
  [[nodiscard]] const Particle& particle(int code) const { return *particles_.at(std::abs(code)); }
  [[nodiscard]] bool is_computed(int code) const { return request_.computed.contains(std::abs(code)); }

  /// Ours, or else the input's, or else 0.
  [[nodiscard]] double mass(int code) const;
  [[nodiscard]] std::optional<double> input_mass(int code) const { return mass_in(request_.input, code); }
  [[nodiscard]] bool is_open(int parent, const FinalState& state) const;
  [[nodiscard]] bool is_open_in_input(int parent, const FinalState& state) const;

  /// Empty if a daughter's charge is not known.
  [[nodiscard]] std::optional<bool> conserves_charge(int parent, const FinalState& state) const;

  [[nodiscard]] const Rows& rows(int parent) const;
  /// Null if we have no such row.
  [[nodiscard]] const Row* find(int parent, const FinalState& state) const;
  /// Whether a two-body channel is open at tree level.
  [[nodiscard]] bool has_tree_channel(int parent) const;
  /// Whether this is one of our rows with a further photon or gluon, which its width has in it.
  [[nodiscard]] bool is_emission(int parent, const FinalState& state) const;

 private:
  const TableRequest& request_;
  ParticleNames names_;
  std::map<int, const Particle*> particles_;
  /// By signed code.
  std::map<int, double> charges_;
  std::map<int, Rows> rows_;
};

}  // namespace decayscan
