#include "model/gauge_factor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace decayscan {
namespace {

constexpr int kLargestGroup = 6;

int size_of_group(const GaugeSpec& spec) {
  if (spec.group == "U(1)") return 1;
  for (int n = 2; n <= kLargestGroup; ++n) {
    if (spec.group == fmt::format("SU({})", n)) return n;
  }
  throw InputError(spec.where,
                   fmt::format("the group must be U(1), or SU(2) to SU({}), not '{}'", kLargestGroup, spec.group));
}

}  // namespace

Rational parse_charge(const std::string& text, const NamedSpec& owner) {
  const auto value = parse_rational(text);
  if (!value)
    throw InputError(owner.where, fmt::format("'{}': '{}' is not an integer or a fraction", owner.name, text));
  return *value;
}

GaugeFactor::GaugeFactor(GaugeSpec description)
    : spec(std::move(description)), n(size_of_group(spec)), holds_colour(n > 2 && spec.colour) {
  const auto require = [&](bool condition, const std::string& cause) {
    if (!condition) throw InputError(spec.where, "the gauge factor '" + spec.name + "' " + cause);
  };
  require(!spec.coupling.empty(), "has no `coupling`");
  const Rational weight = parse_charge(spec.electric_charge, spec);
  if (n <= 2) {
    require(spec.fundamental_charges.empty(), "takes `electric_charge`, not `fundamental_charges`");
    weights = n == 1 ? std::vector{weight} : std::vector{weight / 2, -weight / 2};
    return;
  }
  require(weight.numerator() == 0, "has no electric_charge; a larger group than colour takes `fundamental_charges`");
  for (const std::string& text : spec.fundamental_charges) weights.push_back(parse_charge(text, spec));
  if (weights.empty()) weights.resize(n);
  require(std::ssize(weights) == n && std::accumulate(weights.begin(), weights.end(), Rational()).numerator() == 0,
          fmt::format("needs {} `fundamental_charges` that add up to 0", n));
  require(!holds_colour || (weights[0] == weights[1] && weights[1] == weights[2]),
          "holds colour, so its first three `fundamental_charges` are equal; or set `colour = false`");
}

Rational GaugeFactor::electric_charge(const Irrep& representation, int component, const Rational& charge) const {
  if (n == 1) return weights[0] * charge;
  int entry = 0;
  while (std::ranges::count(representation.at(entry), component, &Irrep::Share::component) == 0) ++entry;
  Rational sum;
  for (int k = representation.rank() - 1; k >= 0; --k, entry /= n)
    sum += k < representation.upper() ? weights[entry % n] : -weights[entry % n];
  return sum;
}

}  // namespace decayscan
