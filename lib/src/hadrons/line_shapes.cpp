#include "hadrons/line_shapes.hpp"

#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <complex>
#include <numbers>

#include "hadrons/cuts.hpp"
#include "hadrons/mesons.hpp"

namespace decayscan {
namespace {

using namespace meson_mass;
using ComplexDouble = std::complex<double>;

constexpr double kPi = std::numbers::pi, kDegree = kPi / 180;

double cube(double x) { return x * x * x; }

/// Of two particles in the rest frame of their sum; 0 below the threshold.
double momentum(double mass, double m1, double m2) {
  if (mass <= m1 + m2) return 0;
  return std::sqrt((mass - m1 - m2) * (mass + m1 + m2) * (mass - m1 + m2) * (mass + m1 - m2)) / (2 * mass);
}

/// m^2 / (m^2 - s - i `absorptive`).
ComplexDouble breit_wigner(double mass, double pole, double absorptive) {
  const double off_shell = pole * pole - mass * mass;
  return ComplexDouble(off_shell, absorptive) * (pole * pole / (off_shell * off_shell + absorptive * absorptive));
}

/// With the width of a decay to m1 and m2 in a P wave: sqrt(s) Gamma(s) = m Gamma (m / sqrt(s)) (p / p0)^3.
ComplexDouble p_wave_pole(double mass, double pole, double width, double m1 = kPion, double m2 = kPion) {
  return breit_wigner(mass, pole, pole * pole * width / mass * cube(momentum(mass, m1, m2) / momentum(pole, m1, m2)));
}

/// A resonance of two pions with the real part of their loop, and the value 1 at s = 0 (Gounaris and Sakurai, Phys.
/// Rev. Lett. 21 (1968) 244).
class DispersivePole {
 public:
  DispersivePole(double pole, double width) : pole_sq_(pole * pole), on_shell_(loop(pole)) {
    const double p = momentum(pole, kPion, kPion);
    coupling_ = width * pole_sq_ / cube(p);
    slope_ = on_shell_ * (1.0 / 8 - p * p / (2 * pole_sq_)) + p * p / (2 * kPi * pole_sq_);
    at_zero_ = pole_sq_ + coupling_ * (kPion * kPion * (on_shell_ - 1 / kPi) + pole_sq_ * slope_);
  }

  ComplexDouble operator()(double mass) const {
    const double p = momentum(mass, kPion, kPion), off_shell = pole_sq_ - mass * mass;
    const double shift = p * p * (loop(mass) - on_shell_) + off_shell * slope_;
    const ComplexDouble inverse(off_shell + coupling_ * shift, -coupling_ * cube(p) / mass);
    return std::conj(inverse) * (at_zero_ / std::norm(inverse));
  }

 private:
  /// h(s) = (2 / pi) (p / sqrt(s)) ln((sqrt(s) + 2 p) / (2 m)).
  static double loop(double mass) {
    const double p = momentum(mass, kPion, kPion);
    return 2 / kPi * p / mass * std::log((mass + 2 * p) / (2 * kPion));
  }

  /// `slope_` is p^2 dh/ds at the pole.
  double pole_sq_, on_shell_, coupling_, slope_, at_zero_;
};

/// The two-pion resonances inside three pions (Kuehn and Santamaria, Z. Phys. C48 (1990) 445).
ComplexDouble inner_rho(double s) {
  const double mass = std::sqrt(s);
  return (p_wave_pole(mass, 0.773, 0.145) - 0.145 * p_wave_pole(mass, 1.370, 0.510)) / (1 - 0.145);
}

/// Three pions in their rest frame. `s[k]` is the squared mass of the two other than k.
struct DalitzPoint {
  double mass;
  std::array<double, 3> s;

  [[nodiscard]] double energy(int k) const { return (mass * mass + kPion * kPion - s[k]) / (2 * mass); }
  /// Of two three-momenta.
  [[nodiscard]] double dot(int j, int k) const {
    return energy(j) * energy(k) - (j == k ? kPion * kPion : s[3 - j - k] / 2 - kPion * kPion);
  }
};

/// |B(s0) (p1 - p2) + B(s1) (p0 - p2)|^2, for the like pions 0 and 1.
double axial_current_sq(const DalitzPoint& p) {
  const std::array<ComplexDouble, 3> weight{inner_rho(p.s[1]), inner_rho(p.s[0]),
                                            -inner_rho(p.s[0]) - inner_rho(p.s[1])};
  double sum = 0;
  for (int j = 0; j < 3; ++j) {
    for (int k = 0; k < 3; ++k) sum += (weight[j] * std::conj(weight[k])).real() * p.dot(j, k);
  }
  return sum;
}

/// |p0 x p1|^2 |B(s0) + B(s1) + B(s2)|^2.
double vector_current_sq(const DalitzPoint& p) {
  const double cross_sq = p.dot(0, 0) * p.dot(1, 1) - p.dot(0, 1) * p.dot(0, 1);
  return cross_sq * std::norm(inner_rho(p.s[0]) + inner_rho(p.s[1]) + inner_rho(p.s[2]));
}

/// The integral of f ds0 ds1 / s.
double dalitz_integral(double mass, double (*f)(const DalitzPoint&)) {
  using Gauss = boost::math::quadrature::gauss<double, 20>;
  const auto at_pair_mass = [&](double pair) {
    const double rest = mass * mass + 3 * kPion * kPion - pair * pair;
    const double reach = 2 * momentum(pair, kPion, kPion) * momentum(mass, pair, kPion) * mass / pair;
    const auto at_angle = [&](double z) {
      return f({mass, {pair * pair, rest / 2 + reach * z, rest / 2 - reach * z}});
    };
    return 2 * pair * reach * Gauss::integrate(at_angle, -1.0, 1.0);
  };
  return Gauss::integrate(at_pair_mass, 2 * kPion, mass - kPion) / (mass * mass);
}

/// A Dalitz integral, kept as the logarithm of its ratio to the `power` of the kinetic energy with which it starts.
class ThreePionTable {
 public:
  ThreePionTable(double (*f)(const DalitzPoint&), int power)
      : power_(power),
        series_([&](double q) { return std::log(dalitz_integral(3 * kPion + q, f) / std::pow(q, power)); }, 0,
                cuts::kEndOfExclusiveModes.to - 3 * kPion, 24) {}

  double operator()(double mass) const {
    const double kinetic = mass - 3 * kPion;
    return kinetic > 0 ? std::exp(series_(kinetic) + power_ * std::log(kinetic)) : 0;
  }

 private:
  int power_;
  ChebyshevSeries series_;
};

}  // namespace

RealFunction resonance_shape(const Resonance& resonance, double branching_ratio, const RealFunction& phase_space) {
  const double pole = resonance.mass, width = resonance.width, f = resonance.decay_constant;
  const double strength = 4 * kPi * f * f * branching_ratio * width / (cube(pole) * phase_space(pole));
  return [=](double mass) { return strength * std::norm(breit_wigner(mass, pole, pole * width)) * phase_space(mass); };
}

double p_wave(double mass, double m1, double m2) { return cube(2 * momentum(mass, m1, m2) / mass); }

double magnetic_wave(double mass, double m1, double m2) { return cube(momentum(mass, m1, m2)) / mass; }

double rho_pi_wave(double mass) {
  static const ThreePionTable table(vector_current_sq, 4);
  return table(mass);
}

// Belle's fit with F(0) = 1 (Phys. Rev. D78 (2008) 072006, table VII).
double pion_form_factor_sq(double mass) {
  static const DispersivePole rho(0.7746, 0.1481), second(1.446, 0.434), third(1.728, 0.164);
  static const ComplexDouble beta = std::polar(0.15, 202 * kDegree), gamma = std::polar(0.037, 24 * kDegree);
  return std::norm(rho(mass) + beta * second(mass) + gamma * third(mass)) / std::norm(1.0 + beta + gamma);
}

// Finkemeier and Mirkes, hep-ph/9601275.
double kaon_pion_form_factor_sq(double mass) {
  const auto pole = [&](double m, double width) { return p_wave_pole(mass, m, width, kKaon, kPion); };
  return std::norm((pole(0.892, 0.050) - 0.135 * pole(1.412, 0.227)) / (1 - 0.135));
}

// SND's fit (arXiv:1610.00235) of R = |F|^2 p^3 / sqrt(s), where free quarks of isospin 1 have R = 3/2.
double omega_pi_shape(double mass) {
  constexpr double kCoupling = 15.9, kPhotonCoupling = 5.06, kRho = 0.77526;
  const double rho_width = 0.1491 * p_wave(mass, kPion, kPion) / p_wave(kRho, kPion, kPion) * mass / kRho +
                           kCoupling * kCoupling * cube(momentum(mass, kOmega, kPion)) / (12 * kPi);
  const ComplexDouble sum = breit_wigner(mass, kRho, mass * rho_width) +
                            std::polar(0.175, 124 * kDegree) * breit_wigner(mass, 1.510, mass * 0.44) +
                            std::polar(0.014, -63 * kDegree) * breit_wigner(mass, 1.720, mass * 0.25);
  return std::norm(kCoupling / kPhotonCoupling * sum) * magnetic_wave(mass, kOmega, kPion) / 1.5;
}

// Kuehn and Santamaria's current (4 / (3 f)) BW(a1) (B V1 + B V2), which chiral symmetry normalises. The width of the
// a1 runs with the same integral, from the value of Finkemeier and Mirkes (hep-ph/9503474).
double three_pion_shape(double mass) {
  constexpr double kPole = 1.251, kWidth = 0.475;
  static const ThreePionTable table(axial_current_sq, 3);
  static const double on_shell = table(kPole);
  const double integral = table(mass), unit = kPi * kPionDecayConstant * mass;
  return std::norm(breit_wigner(mass, kPole, kPole * kWidth * integral / on_shell)) * integral / (108 * unit * unit);
}

}  // namespace decayscan
