#pragma once

#include "algebra/irrep.hpp"
#include "decayscan/model_spec.hpp"

namespace decayscan {

/// One factor of the gauge group.
struct GaugeFactor {
  /// Throws InputError.
  explicit GaugeFactor(GaugeSpec description);

  /// What the factor adds to the electric charge of a field's component. `charge` is that under a U(1).
  [[nodiscard]] Rational electric_charge(const Irrep& representation, int component, const Rational& charge) const;

  GaugeSpec spec;
  /// N of SU(N), and 1 for U(1).
  int n = 1;
  /// Colour is the diagonal SU(3) of all factors that hold it.
  bool holds_colour = false;
  /// The electric charge of each entry of the fundamental representation.
  std::vector<Rational> weights;
};

/// Throws InputError, naming the owner, unless the text is an integer or a fraction.
Rational parse_charge(const std::string& text, const NamedSpec& owner);

}  // namespace decayscan
