// Expressions as straight-line arithmetic, to be run at each point in any precision.
#pragma once

#include <map>
#include <span>
#include <tuple>

#include "decayscan/kernels/real.hpp"
#include "model/expression.hpp"

namespace decayscan {

class Program {
 public:
  /// The position of a result among those of run().
  using Node = int;

  enum class Operation : std::uint8_t {
    constant,
    variable,
    pi,
    imaginary_unit,
    add,
    multiply,
    divide,
    negate,
    power,
    conj,
    re,
    im,
    abs,
    exp,
    /// Drops an imaginary part that is only rounding, and gives NaN for any other.
    as_real,
    // These take the arguments of run_qcd() as the list number `a`, and work in double.
    alpha_s,
    qcd_mass,
    // These take real arguments.
    sqrt,
    log,
    log10,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    min,
    max
  };

  Node constant(double value) { return add({Operation::constant, 0, 0, value}); }
  Node variable(int number) { return add({Operation::variable, number, 0, 0}); }
  Node apply(Operation operation, Node a = 0, Node b = 0) { return add({operation, a, b, 0}); }
  /// `name` supplies the value of every name but `pi` and `I`.
  Node compile(const Expression& e, const std::function<Node(const Expression&)>& name);

  /// Lets run() skip all that these results do not need.
  void keep_only(const std::vector<Node>& results);

  template <Real T, class Variable = double>
  [[nodiscard]] std::vector<Complex<T>> run(std::span<const std::type_identity_t<Variable>> variables) const {
    std::vector<Complex<T>> results(steps_.size());
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      if (k < needed_.size() && !needed_[k]) continue;
      const auto& [operation, a, b, value] = steps_[k];
      if (operation == Operation::constant || operation == Operation::variable) {
        results[k] = operation == Operation::constant ? Complex<T>(value) : Complex<T>(variables[a]);
      } else if (is_qcd(operation)) {
        std::vector<std::complex<double>> arguments;
        for (const Node node : lists_[a]) {
          arguments.emplace_back(static_cast<double>(results[node].real()), static_cast<double>(results[node].imag()));
        }
        results[k] = T(execute_qcd(operation, arguments));
      } else {
        results[k] = execute(operation, results[a], results[b]);
      }
    }
    return results;
  }

 private:
  using Step = std::tuple<Operation, Node, Node, double>;

  Node add(const Step& step);
  Node call(const Expression& e, const std::function<Node(const Expression&)>& name);

  static bool is_qcd(Operation operation) {
    return operation == Operation::alpha_s || operation == Operation::qcd_mass;
  }
  static double execute_qcd(Operation operation, const std::vector<std::complex<double>>& arguments);

  template <Real T>
  static Complex<T> execute(Operation operation, const Complex<T>& a, const Complex<T>& b) {
    using std::abs, std::cos, std::exp, std::sin, std::sqrt;
    const bool is_real = a.imag() == 0;
    switch (operation) {
      case Operation::pi:
        return pi<T>();
      case Operation::imaginary_unit:
        return {0, 1};
      case Operation::add:
        return a + b;
      case Operation::multiply:
        return a * b;
      case Operation::divide:
        return b.imag() == 0 ? a / b.real() : a / b;
      case Operation::negate:
        return -a;
      case Operation::conj:
        return std::conj(a);
      case Operation::re:
        return a.real();
      case Operation::im:
        return a.imag();
      case Operation::abs:
        return is_real ? abs(a.real()) : sqrt(std::norm(a));
      case Operation::exp:
        return Complex<T>(cos(a.imag()), sin(a.imag())) * exp(a.real());
      case Operation::as_real:
        if (magnitude(a.imag()) <= 1e3 * epsilon<T>() * magnitude(a.real())) return a.real();
        break;
      case Operation::power:
        if (b == Complex<T>(2)) return a * a;
        [[fallthrough]];
      default:
        if (is_real && b.imag() == 0) return execute_real(operation, a.real(), b.real());
    }
    return std::numeric_limits<T>::quiet_NaN();
  }

  template <Real T>
  static T execute_real(Operation operation, const T& a, const T& b) {
    using std::acos, std::asin, std::atan, std::cos, std::isnan, std::log, std::log10, std::pow, std::sin, std::sqrt,
        std::tan;
    switch (operation) {
      case Operation::power:
        return pow(a, b);
      case Operation::sqrt:
        return sqrt(a);
      case Operation::log:
        return log(a);
      case Operation::log10:
        return log10(a);
      case Operation::sin:
        return sin(a);
      case Operation::cos:
        return cos(a);
      case Operation::tan:
        return tan(a);
      case Operation::asin:
        return asin(a);
      case Operation::acos:
        return acos(a);
      case Operation::atan:
        return atan(a);
      case Operation::min:
        return a < b || isnan(a) ? a : b;
      default:
        return a > b || isnan(a) ? a : b;
    }
  }

  std::vector<Step> steps_;
  std::vector<std::vector<Node>> lists_;
  std::map<Step, Node> known_;
  std::vector<bool> needed_;
};

}  // namespace decayscan
