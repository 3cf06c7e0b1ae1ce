// What a calculation returns. Masses and widths are in GeV.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "decayscan/kernels/real.hpp"

namespace decayscan {

// Results files store the numbers of these three enumerations: add to them, never renumber.

enum class Precision : std::uint8_t { automatic = 0, double_precision = 1, quad = 2 };

enum class PointStatus : std::uint8_t {
  ok = 0,
  tachyon = 1,
  no_symmetry_breaking = 2,
  no_tadpole_solution = 3,
  /// A parameter is not a finite number, or contradicts another.
  bad_parameter = 4,
  /// The mass matrices do not have the particles that the model file declares.
  unexpected_spectrum = 5,
  /// The iteration for a loop-corrected mass does not converge.
  no_pole_mass = 6,
};

enum class ChannelStatus : std::uint8_t {
  ok = 0,
  /// The numerical error is above the tolerance.
  unstable = 1,
  /// The correction is below -100%.
  negative = 2,
  /// The daughters are so slow that photon or gluon exchange between them is not a small correction.
  coulomb = 3,
  /// An external mass lies on a threshold of its own self-energy.
  internal_threshold = 4,
  /// A charged or coloured external particle has no mass, so the NLO width has a collinear divergence.
  massless_charge = 5,
  /// The CP asymmetry comes with mixing between states that are no further apart than a few of their widths.
  resonant_mixing = 6,
  /// Terms that come only from how the legs' mixing is treated change `nlo` by more than a tenth.
  mixing_artefact = 7,
  /// The correction is too large for the terms beyond one loop to be small.
  large_correction = 8,
  /// A given mass is far from the one-loop mass that it replaces, or loops make most of a boson's mass.
  large_mass_shift = 9,
  /// The width is sound, but its branching ratio is not: flagged channels make up a good part of the total.
  uncertain_total = 10,
  /// Quarks or gluons are so slow that they form hadrons, and no decay constant or spectral function describes those.
  hadronic = 11,
};

/// All the statuses that apply.
struct Flags {
  /// Bit k stands for the status with the number k. Bit 0 is never set.
  std::uint16_t bits = 0;

  void add(ChannelStatus status) { bits |= bit(status); }
  void add(Flags others) { bits |= others.bits; }
  [[nodiscard]] bool has(ChannelStatus status) const { return (bits & bit(status)) != 0; }
  [[nodiscard]] bool empty() const { return bits == 0; }
  /// The one that comes first in kStatusesByGravity, or `ok`.
  [[nodiscard]] ChannelStatus gravest() const;
  bool operator==(const Flags&) const = default;

 private:
  static std::uint16_t bit(ChannelStatus status) {
    const auto number = static_cast<unsigned>(status);
    return number == 0 || number > 15 ? 0 : 1U << number;
  }
};

inline constexpr std::array kStatusesByGravity{
    ChannelStatus::unstable,         ChannelStatus::hadronic,           ChannelStatus::massless_charge,
    ChannelStatus::mixing_artefact,  ChannelStatus::internal_threshold, ChannelStatus::coulomb,
    ChannelStatus::resonant_mixing,  ChannelStatus::negative,           ChannelStatus::large_correction,
    ChannelStatus::large_mass_shift, ChannelStatus::uncertain_total};

/// The names in tables and on the command line: "auto", "double", "quad"; the statuses as spelled above.
std::string_view to_string(Precision precision);
std::string_view to_string(PointStatus status);
std::string_view to_string(ChannelStatus status);
/// The statuses by gravity, with commas between them; "ok" if there is none.
std::string to_string(Flags flags);

/// Further values of a channel. Those that an option asks for are NaN without it.
struct ChannelDetails {
  static constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();

  /// With `debug`: nlo - lo by its origin, at the regulator mass, and again by its order in the strong coupling.
  double vertex = kAbsent, wave = kAbsent, real_photon = kAbsent, real_gluon = kAbsent;
  double qcd = kAbsent, electroweak = kAbsent;
  /// With `scale_band`: `nlo` with all parameters run to Q / 2 and to 2 Q. NaN if the point fails there.
  double nlo_half_scale = kAbsent, nlo_double_scale = kAbsent;
  /// (nlo - nlo') / (nlo + nlo'), where nlo' is the width with all three particles replaced by their antiparticles.
  double asymmetry = kAbsent;
};

/// Each member of ChannelDetails with its name in tables and files.
inline constexpr std::array<std::pair<std::string_view, double ChannelDetails::*>, 9> kChannelDetails{
    {{"vertex", &ChannelDetails::vertex},
     {"wave", &ChannelDetails::wave},
     {"real_photon", &ChannelDetails::real_photon},
     {"real_gluon", &ChannelDetails::real_gluon},
     {"qcd", &ChannelDetails::qcd},
     {"electroweak", &ChannelDetails::electroweak},
     {"nlo_half_scale", &ChannelDetails::nlo_half_scale},
     {"nlo_double_scale", &ChannelDetails::nlo_double_scale},
     {"asymmetry", &ChannelDetails::asymmetry}}};

/// Those that only an option gives.
inline constexpr auto kOptionalDetails = std::span(kChannelDetails).first<8>();

/// One final state of two of the model's particles. Values are held as Quad whatever precision computed them.
struct Channel {
  /// Signed PDG codes; the daughters in ascending order.
  int parent = 0;
  std::array<int, 2> daughters{};
  /// 0 for a loop-induced channel.
  Quad lo = 0;
  /// Strictly to one loop; the squared one-loop amplitude for a loop-induced channel.
  Quad nlo = 0;
  /// `nlo` plus the square of the one-loop amplitude, for channels whose tree coupling nearly vanishes.
  Quad nlo_squared = 0;
  /// NaN if only some channels of the parent are computed.
  double branching_ratio = 0;
  /// The estimated numerical error of `lo` and `nlo`, relative to the larger of them.
  double rel_error = 0;
  Precision precision = Precision::double_precision;
  /// The gravest of `flags`.
  ChannelStatus status = ChannelStatus::ok;
  ChannelDetails details{};
  /// The width that totals and branching ratios use. Never negative.
  Quad width = 0;
  Flags flags{};
};

/// Any other exclusive final state: three bodies or more, or one with a hadron or the gravitino.
struct OtherChannel {
  /// Signed PDG codes; the daughters in ascending order.
  int parent = 0;
  std::vector<int> daughters{};
  /// At tree level, less the resonant chains that rows with fewer bodies hold. So it can be negative.
  Quad lo = 0;
  /// The width that totals and branching ratios use. Never negative.
  Quad width = 0;
  /// NaN if only some channels of the parent are computed.
  double branching_ratio = 0;
  /// The estimated numerical error, relative to the width into this final state with its resonant chains.
  double rel_error = 0;
  Precision precision = Precision::double_precision;
  /// The gravest of `flags`.
  ChannelStatus status = ChannelStatus::ok;
  Flags flags{};
};

struct Particle {
  int pdg = 0;
  /// The mass in the kinematics: loop-corrected or from the input, unless `loop_masses` is 0.
  Quad mass = 0;
  /// The sum of `lo` over its `channels`, and of `width` over these and its `other_channels`. 0 for a particle that has
  /// none, NaN if only some are computed.
  Quad lo_width = 0;
  Quad width = 0;
  Quad tree_mass = 0;
  /// What is the matter with `width`, and so with the lifetime: the flags of the channels that it rests on.
  Flags flags{};
  /// A bound on the three- and four-body widths that were too small to compute, apart from emission of W, Z and h.
  /// NaN with `many_body` 0, and if the particle's channels are not all asked for.
  double omitted_width = std::numeric_limits<double>::quiet_NaN();
};

struct PointResult {
  PointStatus status = PointStatus::ok;
  /// Why the point failed, in one line.
  std::string reason;
  /// Every particle of the model, without antiparticles, by ascending code. Empty if the point failed.
  std::vector<Particle> particles;
  /// The open two-body channels, sorted by parent and daughters.
  std::vector<Channel> channels;
  /// The rest of the table, sorted likewise.
  std::vector<OtherChannel> other_channels{};
};

/// What is left of terms that must cancel in one channel, relative to the larger of its tree-level and one-loop
/// amplitudes, or for `ir` to its width.
struct ChannelCheck {
  int parent = 0;
  std::array<int, 2> daughters{};
  /// The coefficient of Delta, with counter-terms from the beta functions.
  double uv = 0;
  /// The coefficient of the logarithm of the regulator mass.
  double ir = 0;
  /// The Ward identity of an external photon or gluon.
  double ward = 0;
  bool passed = false;
  /// With a scheme: the coefficient of the logarithm of `loop_scale` that its counter-terms should cancel.
  double scale = 0;
  /// It has failed only because rounding hides a residual.
  bool unresolved = false;
};

struct CheckResult {
  PointStatus status = PointStatus::ok;
  std::string reason;
  /// The largest residual that passes.
  double tolerance = 0;
  std::vector<ChannelCheck> channels;
};

}  // namespace decayscan
