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
  std::set<int> settings;
  /// Addresses in the input.
  std::set<std::string> entries;
  /// Elements that took a fallback.
  std::set<int> fallbacks;

  void include(const Derivation& other);
};

class Resolver {
 public:
  /// `settings` gives the number of the setting, if any, for the real and imaginary part of each element.
  using SettingNumbers = std::map<std::pair<int, bool>, int>;

  Resolver(const Parameters& parameters, const Input& input, SettingNumbers settings, Program& program)
      : parameters_(parameters), input_(input), settings_(std::move(settings)), program_(program) {}

  /// The first that exists of: the user's setting; a `from` rule that uses a setting; the input's entry; a `from`
  /// rule; a fallback; the default. Throws InputError if none does.
  Derivation require(int element);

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
  std::vector<int> open_;
  /// The first element that was looked for in vain and has an address.
  std::optional<int> missing_;
};

}  // namespace decayscan
