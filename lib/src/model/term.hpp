// From a term in index notation to a polynomial in field components and parameters.
#pragma once

#include "model/fields.hpp"
#include "model/parameters.hpp"

namespace decayscan {

class TermExpander {
 public:
  TermExpander(const Fields& fields, const Parameters& parameters) : fields_(fields), parameters_(parameters) {}

  /// A superfield's name means its scalar, and a gauge factor's its gaugino. The text may end in "+ h.c.".
  [[nodiscard]] Polynomial expand(const std::string& text, const std::map<std::string, int>& fixed = {}) const;
  [[nodiscard]] Polynomial conjugate(const Polynomial& p) const;

 private:
  [[nodiscard]] const GaugeField* field(const std::string& name) const;
  [[nodiscard]] std::vector<int> shape_of(const std::string& name) const;
  [[nodiscard]] Polynomial value(const Expression& e) const;
  [[nodiscard]] Polynomial call(const Expression& e) const;
  [[nodiscard]] Radical constant(const Expression& e, const std::string& role) const;

  const Fields& fields_;
  const Parameters& parameters_;
};

}  // namespace decayscan
