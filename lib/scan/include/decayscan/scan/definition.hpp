// What a scan computes. A results file holds all of it, so any point can be computed again from the file alone.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "decayscan/io/model_file.hpp"
#include "decayscan/io/text.hpp"
#include "decayscan/result.hpp"
#include "decayscan/scan/ranges.hpp"

namespace decayscan {

auto fields(scan::Like<Location> auto& l) { return std::tie(l.file, l.line); }
auto fields(scan::Like<TextFile> auto& f) { return std::tie(f.source, f.text); }
auto fields(scan::Like<ModelText> auto& m) { return std::tie(m.source, m.text); }
auto fields(scan::Like<ParticleInfo> auto& p) {
  return std::tie(p.pdg, p.name, p.antiname, p.spin_states, p.colour, p.charge);
}

}  // namespace decayscan

namespace decayscan::scan {

/// The parent's code, then the daughters' in ascending order.
using ChannelKey = std::array<int, 3>;

inline ChannelKey key_of(const Channel& c) { return {c.parent, c.daughters[0], c.daughters[1]}; }

/// The same for a row of PointResult::other_channels.
using OtherKey = std::vector<int>;
inline constexpr std::size_t kMostDaughters = 5;

OtherKey other_key(int parent, std::vector<int> daughters);
/// The place of a channel's key among sorted ones.
std::optional<std::size_t> find_key(const std::vector<OtherKey>& sorted, const OtherChannel& channel);

/// One of the things that the results depend on.
struct Mark {
  /// As a message names it: "card", "model".
  std::string what;
  std::string value;
};
auto fields(Like<Mark> auto& m) { return std::tie(m.what, m.value); }

/// Results may be joined, by a resume or a merge, only if their fingerprints agree.
using Fingerprint = std::vector<Mark>;

/// What the first mark of `wanted` that `found` lacks is called; empty if there is none.
std::string first_difference(const Fingerprint& wanted, const Fingerprint& found);

/// The 64-bit FNV-1a hash, which tells whether a user has changed something.
class Digest {
 public:
  Digest& add(std::string_view bytes);
  [[nodiscard]] std::string hex() const;

 private:
  std::uint64_t state_ = 0xCBF29CE484222325;
};

/// The option that names the version whose defaults apply, and its values.
inline constexpr std::string_view defaults_option = "defaults";
inline constexpr double first_defaults = 0.1, current_defaults = 0.2;

struct OptionValue {
  std::string name;
  double value = 0;
};
auto fields(Like<OptionValue> auto& o) { return std::tie(o.name, o.value); }

struct Definition {
  TextFile card;
  /// Empty if each point has its own SLHA file.
  TextFile base;
  ModelTexts model;
  std::string model_name;
  std::vector<ParticleInfo> particles;
  std::string method;
  /// Of the whole scan, of which a job may compute a part.
  Index points = 0;
  std::vector<std::string> parameters;
  Precision precision = Precision::automatic;
  double tolerance = 1e-6;
  /// Empty unless the card names a renormalisation scheme.
  std::string scheme;
  /// The parents to compute; all if empty.
  std::vector<int> parents;
  /// Sorted. Of a parent that has channels here, only these are stored.
  std::vector<ChannelKey> channels;
  /// How the input was read.
  std::vector<std::string> notes;
  Fingerprint fingerprint;
  /// The options that are the same at all points, defaults included.
  std::vector<OptionValue> options;
  /// Like `channels`, for final states other than two of the model's particles.
  std::vector<OtherKey> other_channels{};

  /// Whether some parent has only some of its final states stored.
  [[nodiscard]] bool selects_channels() const { return !channels.empty() || !other_channels.empty(); }
  /// Nothing if the card varies that option.
  [[nodiscard]] std::optional<double> defaults() const;
  [[nodiscard]] bool has_files() const { return method == "files"; }
};
auto fields(Like<Definition> auto& d) {
  return std::tie(d.card, d.base, d.model, d.model_name, d.particles, d.method, d.points, d.parameters, d.precision,
                  d.tolerance, d.scheme, d.parents, d.channels, d.notes, d.fingerprint, d.options, d.other_channels);
}

struct PointInput {
  Index index = 0;
  /// In the order of Definition::parameters.
  std::vector<double> parameters;
  /// The point's own SLHA file, in a scan over files.
  TextFile file;
};
auto fields(Like<PointInput> auto& p) { return std::tie(p.index, p.parameters, p.file); }

struct PointRecord {
  PointInput input;
  /// What was asked for. Each channel says what it got.
  Precision precision = Precision::automatic;
  PointResult result;
};

}  // namespace decayscan::scan
