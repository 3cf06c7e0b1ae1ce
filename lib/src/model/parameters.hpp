// A model's parameters, element by element.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "algebra/polynomial.hpp"
#include "decayscan/input.hpp"
#include "decayscan/model_spec.hpp"
#include "model/expression.hpp"

namespace decayscan {

/// One number of a parameter.
struct Element {
  int parameter = 0;
  /// Counted from 1.
  std::vector<int> index;
  /// "Tu.3.3" and "TU.3.3". The address is empty if there is none.
  std::string name, address;
  bool complex = false;
  bool fixed_by_tadpoles = false;
  /// By the parameter's symmetry this element is `sign` times element `source`, or times its conjugate.
  int source = 0;
  int sign = 1;
  bool conjugated = false;
};

/// The real or imaginary part of an element.
struct Part {
  int element = 0;
  bool imaginary = false;
};

/// "[i,i] = expression" for the elements that fit the pattern, or a bare expression in the letters i, j, k, l.
struct Rule {
  std::vector<Index> pattern;
  Expression value;
  /// The parameters written as given(name): the rule holds only if the user gives them.
  std::set<std::string> given;

  /// The values of the pattern's letters, if the element fits.
  [[nodiscard]] std::optional<std::map<std::string, int>> match(const Element& element) const;
};

struct Parameter {
  ParameterSpec spec;
  int first_element = 0;
  int size = 0;
  std::vector<Rule> from, fallback, measured;
};

class Parameters {
 public:
  explicit Parameters(const ModelSpec& spec);

  [[nodiscard]] const std::vector<Parameter>& all() const { return parameters_; }
  [[nodiscard]] const std::vector<Element>& elements() const { return elements_; }
  [[nodiscard]] const Parameter* find(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names() const;

  /// The element that an unrolled name stands for.
  [[nodiscard]] int element(const Expression& name) const;
  /// An element in terms of the independent ones.
  [[nodiscard]] Polynomial value(int element) const;
  [[nodiscard]] Symbol conjugate(Symbol symbol) const;
  /// For the expressions that hold only parameters and constants.
  [[nodiscard]] std::vector<int> shape_of(const std::string& name) const;
  /// A rule's expression for one element, with its sums written out; nothing if the element does not fit.
  [[nodiscard]] std::optional<Expression> instance(const Rule& rule, const Element& element) const;

  /// By name, or by address in any case; "IM" before an address or ".im" after a name is the imaginary part.
  [[nodiscard]] std::optional<Part> find_key(const std::string& key) const;
  [[nodiscard]] std::vector<std::string> keys() const;

 private:
  void add(const ParameterSpec& spec);
  void apply_symmetry(const Parameter& parameter);
  void add_keys(const Parameter& parameter);
  void parse_rules(Parameter& parameter) const;

  std::vector<Parameter> parameters_;
  std::vector<Element> elements_;
  std::map<std::string, int> by_name_;
  std::map<std::string, Part> names_, addresses_;
};

/// Throws unless `name` can stand in an expression and means nothing else there.
void require_identifier(const NamedSpec& named);

}  // namespace decayscan
