#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "decayscan/error.hpp"

namespace decayscan {

/// A real function of named variables, in the expression language of model files: + - * / ^, pi, and sqrt, abs, exp,
/// log, log10, sin, cos, tan, asin, acos, atan, min, max. Names may hold dots, as in "MSOFT.3".
class Formula {
 public:
  /// Throws InputError if the text is not an expression.
  Formula(const std::string& text, const Location& where);

  /// The names that it uses, each once.
  [[nodiscard]] const std::vector<std::string>& variables() const;

  /// `values` in the order of variables(). NaN if the result is not real.
  [[nodiscard]] double operator()(std::span<const double> values) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace decayscan
