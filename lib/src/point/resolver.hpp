// Decides where each parameter comes from: a setting, the input, a rule of the model file, or a default.
#pragma once

#include <set>

#include "decayscan/input.hpp"
#include "model/parameters.hpp"
#include "point/program.hpp"

namespace decayscan {

/// How a value is computed, and from what.
struct Derivation {
  Program::Node node = 0;
  std::set<int> settings{};
  /// Addresses in the input.
  std::set<std::string> entries{};
  /// Elements that took a fallback, and those set from measured values.
  std::set<int> fallbacks{}, measured{};
  /// Whether it rests on a fallback, and so must not displace an entry of the input.
  bool guessed = false;

  /// How many of its sources outrank the input.
  [[nodiscard]] std::size_t overrides() const { return settings.size() + measured.size(); }
  void include(const Derivation& other);
};

class Resolver {
 public:
  /// `settings` gives the number of the setting, if any, for the real and imaginary part of each element.
  using SettingNumbers = std::map<std::pair<int, bool>, int>;

  /// `measured_level` is option 1116. Rules see `scale` as Q, or NaN without it.
  Resolver(const Parameters& parameters, const Input& input, SettingNumbers settings, Program& program,
           int measured_level = 0, std::optional<Program::Node> scale = {});

  /// The first that exists of: the user's setting; a `measured` rule; a `from` rule that uses either and no fallback;
  /// the input's entry; a `from` rule; a fallback; the default. Throws InputError if none does.
  std::vector<Derivation> require(const std::vector<int>& elements);
  /// The same for one element, without the error.
  std::optional<Derivation> find(int element);

  /// The value that a `from` rule gives an element, if the rule holds only elements in `among`.
  std::optional<Derivation> implied(int element, const std::vector<int>& among);

 private:
  using Found = std::optional<Derivation>;
  enum class Origin : std::uint8_t { settings, input };

  Found resolve(int element, bool directly);
  Found choose(int element, bool directly);
  Found given(Part part, Origin origin);
  Found given_as(int element, bool imaginary, Origin origin);
  Found apply(const Rule& rule, int element, const std::function<bool(int)>& allowed = {});
  Found first_rule(const std::vector<Rule>& rules, int element);
  Program::Node mirrored(const Element& element, Program::Node node);

  const Parameters& parameters_;
  const Input& input_;
  SettingNumbers settings_;
  Program& program_;
  int measured_level_;
  Program::Node scale_;
  std::vector<int> open_;
  int attempts_ = 0;
  /// The elements that the user could give and that were looked for in vain, each before those that could stand in for
  /// it.
  std::vector<int> missing_;
};

}  // namespace decayscan
