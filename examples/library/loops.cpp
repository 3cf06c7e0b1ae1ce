// Prints a two-point function in double and a three-point function in quad, each with its absolute error.
#include <decayscan/loops.hpp>
#include <iomanip>
#include <iostream>

int main() {
  using namespace decayscan;
  const double mu_sq = 1;

  // B0(m^2, m^2, m^2) = 2 - pi / sqrt(3) for m = mu.
  const Integral<double> b0 = two_point(1.0, 1.0, 1.0, mu_sq).b0;
  std::cout << "B0 " << std::setprecision(16) << b0.value.real() << " +- " << std::setprecision(1) << b0.error << '\n';

  // C0(0, 0, m^2, m^2, m^2, m^2) = -pi^2 / (18 m^2), as in a scalar's decay to two photons.
  const ThreePointArguments<Quad> arguments{.p1_sq = 0, .p2_sq = 0, .p1p2_sq = 1, .m1_sq = 1, .m2_sq = 1, .m3_sq = 1};
  const Integral<Quad> c0 = three_point(arguments, Quad(mu_sq), 1e-28).c0;
  std::cout << "C0 " << std::setprecision(34) << c0.value.real() << " +- " << std::setprecision(1) << c0.error << '\n';
}
