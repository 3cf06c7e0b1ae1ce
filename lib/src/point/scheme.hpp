// Counter-terms that a model file defines, as functions of parameters, masses and self-energies.
#pragma once

#include "model/compiled_model.hpp"
#include "point/program.hpp"

namespace decayscan {

/// The real part of a self-energy or of its derivative by p^2, with the signs of docs/renormalisation.md.
struct SelfEnergyRequest {
  /// Which loops count. Light ones have all their masses below 50 GeV.
  enum class Loops : std::uint8_t { all, light, heavy };

  /// The function's name, for messages.
  std::string function;
  bool fermions = false;
  /// 0 for bosons; for fermions Sigma_L, Sigma_R, Sigma_SL, Sigma_SR.
  int form_factor = 0;
  bool derivative = false;
  Loops loops = Loops::all;
  /// The codes of the outgoing and the incoming particle, and of the one at whose mass it is taken; 0 for p^2 = 0.
  int row = 0, column = 0, momentum = 0;

  auto operator<=>(const SelfEnergyRequest&) const = default;
};

class Scheme {
 public:
  /// What a variable of the program stands for: an element of a parameter, a mass by its code, or a self-energy.
  struct Variable {
    enum class Kind : std::uint8_t { parameter, mass, self_energy };
    Kind kind = Kind::parameter;
    int number = 0;
    SelfEnergyRequest request{};

    auto operator<=>(const Variable&) const = default;
  };

  /// Throws InputError for a mistake in the scheme's expressions.
  Scheme(const CompiledModel& model, const SchemeSpec& spec);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  /// The elements that have a counter-term.
  [[nodiscard]] const std::vector<int>& elements() const { return elements_; }

  /// The counter-terms in the order of elements().
  template <Real T>
  [[nodiscard]] std::vector<Complex<T>> evaluate(const std::vector<Complex<T>>& variables) const {
    const auto results = program_.run<T, Complex<T>>(variables);
    std::vector<Complex<T>> counterterms;
    counterterms.reserve(nodes_.size());
    for (const Program::Node node : nodes_) counterterms.push_back(results[node]);
    return counterterms;
  }

 private:
  class Compiler;

  std::string name_;
  Program program_;
  std::vector<Variable> variables_;
  std::vector<int> elements_;
  std::vector<Program::Node> nodes_;
};

/// The scheme of this name, or with an empty name the model's default; nothing for "MSbar" and "DRbar", whichever the
/// model has, and if the model has no default. Throws InputError for an unknown name.
std::optional<Scheme> find_scheme(const CompiledModel& model, const std::string& name);

}  // namespace decayscan
