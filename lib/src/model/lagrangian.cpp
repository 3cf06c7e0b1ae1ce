#include "model/lagrangian.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/term.hpp"

namespace decayscan {
namespace {

using Section = TermSpec::Section;

bool has_fields(const Polynomial& p) {
  return std::ranges::any_of(p.terms(), [](const auto& t) { return t.degree() > 0; });
}

int count(const Fields& fields, const Polynomial::Term& term, Species species) {
  return static_cast<int>(
      std::ranges::count_if(term.symbols, [&](Symbol s) { return is_field(s) && fields.species(s) == species; }));
}

bool is_holomorphic_scalar(const Fields& fields, Symbol s) {
  return fields.species(s) == Species::scalar && s < fields.conjugate(s);
}

void require_gauge_invariance(const Fields& fields, const Polynomial& term) {
  std::map<Symbol, Polynomial> gradient;
  for (const auto& t : term.terms()) {
    for (int k = 0; k < t.degree(); ++k) gradient.try_emplace(t.symbols[k]);
  }
  for (auto& [symbol, derivative] : gradient) derivative = term.derivative(symbol);
  std::vector<PolynomialSum> variation(fields.factors().size());
  for (const GeneratorElement& g : fields.generators()) {
    const auto found = gradient.find(g.row);
    if (found == gradient.end()) continue;
    variation[g.factor].add(Polynomial({{{g.vector, g.column}, g.value}}) * found->second);
  }
  for (std::size_t k = 0; k < variation.size(); ++k) {
    const GaugeSpec& factor = fields.factors()[k].spec;
    if (!variation[k].take().is_zero()) {
      throw ExpressionError(fmt::format("not gauge invariant under the {} '{}'", factor.group, factor.name));
    }
  }
}

void require_form(const Fields& fields, const Polynomial::Term& t, Section section) {
  const int scalars = count(fields, t, Species::scalar);
  const int fermions = t.degree() - scalars;
  const int left = count(fields, t, Species::left);
  if (fermions != 0 && (fermions != 2 || left == 1))
    throw ExpressionError("fermions must come as a pair of one chirality");
  if (section == Section::superpotential) {
    if (!std::ranges::all_of(t.symbols, [&](Symbol s) { return !is_field(s) || is_holomorphic_scalar(fields, s); })) {
      throw ExpressionError("a superpotential holds only chiral superfields, not their conjugates");
    }
  }
  const bool dimension_three = section == Section::superpotential || section == Section::soft;
  if (2 * scalars + 3 * fermions > (dimension_three ? 6 : 8)) {
    throw ExpressionError(section == Section::soft ? "not soft" : "not renormalisable");
  }
  if (section == Section::potential && fermions > 0) throw ExpressionError("terms with fermions belong under [yukawa]");
  if (section == Section::yukawa && fermions == 0)
    throw ExpressionError("terms without fermions belong under [potential]");
}

class Builder {
 public:
  Builder(const Fields& fields, const Parameters& parameters) : fields_(fields), expander_(fields, parameters) {}

  Lagrangian build(const ModelSpec& spec) {
    result_.coupling.assign(spec.gauge.size(), std::vector<Polynomial>(spec.gauge.size()));
    for (std::size_t b = 0; b < spec.gauge.size(); ++b) {
      in_context(spec.gauge[b].where, "gauge factor '" + spec.gauge[b].name + "'", [&] { set_couplings(b); });
    }
    for (const TermSpec& term : spec.terms) in_context(term.where, "term '" + term.name + "'", [&] { add_term(term); });
    for (const VevSpec& vev : spec.vevs) in_context(vev.where, "vev of '" + vev.name + "'", [&] { add_vev(vev); });
    if (fields_.supersymmetric()) {
      add_superpotential_terms();
      add_gauge_terms();
    }
    result_.potential = potential_.take();
    result_.yukawa = yukawa_.take();
    return std::move(result_);
  }

 private:
  [[nodiscard]] Polynomial real_constant(const std::string& text) const {
    Polynomial value = expander_.expand(text);
    if (has_fields(value) || !is_hermitian(value)) throw ExpressionError("'" + text + "' is not a real parameter");
    return value;
  }

  [[nodiscard]] bool is_hermitian(const Polynomial& p) const {
    return (p + Radical(-1) * expander_.conjugate(p)).is_zero();
  }

  void set_couplings(std::size_t b) {
    const auto& factors = fields_.factors();
    result_.coupling[b][b] = real_constant(factors[b].spec.coupling);
    for (const auto& mixing : factors[b].spec.mixing) {
      const auto other = std::ranges::find(factors, mixing.first, [](const GaugeFactor& f) { return f.spec.name; });
      if (other == factors.end() || &*other == &factors[b] || other->n != 1 || factors[b].n != 1) {
        throw ExpressionError("mixing is between two different U(1) factors");
      }
      result_.coupling[other - factors.begin()][b] = real_constant(mixing.second);
    }
  }

  void add_term(const TermSpec& spec) {
    const bool susy_section = spec.section == Section::superpotential || spec.section == Section::soft;
    if (susy_section != fields_.supersymmetric()) {
      throw ExpressionError(
          "a model with superfields has [superpotential] and [soft], any other [potential] and [yukawa]");
    }
    const Polynomial term = expander_.expand(spec.expression);
    if (!has_fields(term)) throw ExpressionError("it vanishes identically or holds no field");
    for (const auto& t : term.terms()) require_form(fields_, t, spec.section);
    require_gauge_invariance(fields_, term);
    if (spec.section == Section::superpotential) {
      superpotential_.add(term);
      return;
    }
    if (!is_hermitian(term)) throw ExpressionError("not hermitian; is '+ h.c.' or a parameter's symmetry missing?");
    for (const auto& t : term.terms()) (count(fields_, t, Species::scalar) == t.degree() ? potential_ : yukawa_).add(t);
  }

  void add_vev(const VevSpec& spec) {
    const Expression name = unwrapped(parse_expression(spec.name));
    if (name.kind != Expression::Kind::name) throw ExpressionError("the key must be a component, such as H0");
    int generation = name.indices.empty() ? 1 : name.indices[0].value;
    for (const int m : fields_.component(name, Species::scalar)) {
      const Multiplet& multiplet = fields_.multiplets()[m];
      if (multiplet.colour != Colour::singlet || multiplet.charge.numerator() != 0) {
        throw ExpressionError("it would break colour or electric charge");
      }
      const Polynomial value = expander_.expand(spec.expression, {{"i", generation++}});
      if (has_fields(value)) throw ExpressionError("it must be a function of parameters");
      if (multiplet.conjugate == m && !is_hermitian(value)) throw ExpressionError("a real field has a real vev");
      if (!result_.vevs.emplace(multiplet.first, value).second) throw ExpressionError("given twice");
      result_.vevs[fields_.conjugate(multiplet.first)] = expander_.conjugate(value);
    }
  }

  void add_with_conjugate(const Polynomial& fermion_terms) {
    yukawa_.add(fermion_terms);
    yukawa_.add(expander_.conjugate(fermion_terms));
  }

  /// V = |W_i|^2 and -L = (1/2) W_ij psi_i psi_j + h.c.
  void add_superpotential_terms() {
    const Polynomial w = superpotential_.take();
    const auto to_fermion = [&](const Polynomial& p) {
      PolynomialSum sum;
      for (Symbol s = 0; s < fields_.size(); ++s) {
        if (is_holomorphic_scalar(fields_, s))
          sum.add(p.derivative(s) * Polynomial::of(fields_.partner(s, Species::left)));
      }
      return sum.take();
    };
    add_with_conjugate(Radical(Rational(1, 2)) * to_fermion(to_fermion(w)));
    for (Symbol s = 0; s < fields_.size(); ++s) {
      const Polynomial f = w.derivative(s);
      potential_.add(f * expander_.conjugate(f));
    }
  }

  /// V = (1/2) |phi^+ G_a phi|^2 and -L = sqrt(2) phi^+ G_a psi lambda_a + h.c.
  void add_gauge_terms() {
    std::map<Symbol, PolynomialSum> d_terms;
    for (const CoupledGenerator& g : coupled_generators(fields_, result_)) {
      if (!is_holomorphic_scalar(fields_, g.row)) continue;
      const Polynomial current = g.value * Polynomial::of(fields_.conjugate(g.row));
      d_terms[g.vector].add(current * Polynomial::of(g.column));
      const Monomial pair{fields_.partner(g.column, Species::left), fields_.partner(g.vector, Species::left)};
      add_with_conjugate(current * Polynomial({{pair, square_root(2)}}));
    }
    for (auto& [vector, sum] : d_terms) {
      const Polynomial d = sum.take();
      potential_.add(Radical(Rational(1, 2)) * d * expander_.conjugate(d));
    }
  }

  const Fields& fields_;
  TermExpander expander_;
  PolynomialSum potential_, yukawa_, superpotential_;
  Lagrangian result_;
};

}  // namespace

Lagrangian build_lagrangian(const ModelSpec& spec, const Fields& fields, const Parameters& parameters) {
  for (const GaugeField& field : fields.all()) {
    if (const Parameter* clash = parameters.find(field.name)) {
      throw InputError(clash->spec.where, "'" + field.name + "' names both a parameter and a field");
    }
  }
  return Builder(fields, parameters).build(spec);
}

std::vector<CoupledGenerator> coupled_generators(const Fields& fields, const Lagrangian& lagrangian) {
  std::vector<CoupledGenerator> result;
  for (const GeneratorElement& g : fields.generators()) {
    for (int b = 0; b < static_cast<int>(fields.factors().size()); ++b) {
      const Polynomial& coupling = lagrangian.coupling[g.factor][b];
      if (coupling.is_zero()) continue;
      result.push_back({b == g.factor ? g.vector : fields.gauge_boson(b), g.row, g.column, g.value * coupling});
    }
  }
  return result;
}

}  // namespace decayscan
