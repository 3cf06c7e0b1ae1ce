// The coefficients are the published ones that RunDec collects (Herren and Steinhauser, arXiv:1703.03751).
// Throughout, a = alpha_s / pi.
#include "running/qcd.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace decayscan {
namespace {

using std::numbers::ln2;
constexpr double kPi = std::numbers::pi;
using Series = std::array<double, 4>;

constexpr double kZeta2 = kPi * kPi / 6;
constexpr double kZeta3 = 1.2020569031595943;
constexpr double kZeta4 = kPi * kPi * kPi * kPi / 90;
constexpr double kZeta5 = 1.0369277551433699;
constexpr double kLi4OfHalf = 0.5174790616738994;

/// Per stretch between two thresholds; the error of the integration stays below 1e-9.
constexpr int kSteps = 200;

double sum(const Series& c, double x) { return c[0] + x * (c[1] + x * (c[2] + x * c[3])); }

/// d a / d ln(mu^2) = -4 x^2 sum(beta, x), with x = a / 4.
Series beta(double n) {
  return {11 - 2 * n / 3, 102 - 38 * n / 3, sum({2857. / 2, -5033. / 18, 325. / 54, 0}, n),
          sum({149753. / 6 + 3564 * kZeta3, -1078361. / 162 - 6508. / 27 * kZeta3, 50065. / 162 + 6472. / 81 * kZeta3,
               1093. / 729},
              n)};
}

/// d ln(m) / d ln(mu^2) = -a sum(gamma, a / 4).
Series gamma(double n) {
  return {1, 101. / 6 - 5 * n / 9, sum({1249, -2216. / 27 - 160. / 3 * kZeta3, -140. / 81, 0}, n) / 4,
          sum({4603055. / 162 + 135680. / 27 * kZeta3 - 8800 * kZeta5,
               -91723. / 27 - 34192. / 9 * kZeta3 + 880 * kZeta4 + 18400. / 9 * kZeta5,
               5242. / 243 + 800. / 9 * kZeta3 - 160. / 3 * kZeta4, -332. / 243 + 64. / 27 * kZeta3},
              n) /
              4};
}

/// The ratios of a and of a light mass below a threshold to their values above it, as series in a above.
struct Matching {
  Series coupling, mass;
};

/// At the heavy quark's own mass, which is its pole mass or its MSbar mass.
Matching matching(double light_flavours, bool at_pole) {
  const double n = light_flavours;
  const double b4 = 16 * kLi4OfHalf - 13 * kZeta4 / 2 - 4 * kZeta2 * ln2 * ln2 + 2 * ln2 * ln2 * ln2 * ln2 / 3;
  const Series mass{1, 0, 89. / 432,
                    (at_pole ? 1871. : 2951.) / 2916 - 407 * kZeta3 / 864 + 5 * kZeta4 / 4 - b4 / 36 +
                        n * (1327. / 11664 - 2 * kZeta3 / 27)};
  if (!at_pole) return {{1, 0, 11. / 72, 564731. / 124416 - 82043 * kZeta3 / 27648 - 2633 * n / 31104}, mass};
  return {{1, 0, -7. / 24,
           -58933. / 124416 - 2 * kZeta2 * (3 + ln2) / 9 - 80507 * kZeta3 / 27648 + n * (2479. / 31104 + kZeta2 / 9)},
          mass};
}

struct Flow {
  double scale, a;
  double log_mass = 0;
  int flavours = 5;

  /// The classical Runge-Kutta method.
  void run_to(double target) {
    const Series b = beta(flavours);
    const Series g = gamma(flavours);
    const double step = 2 * std::log(target / scale) / kSteps;
    for (int k = 0; k < kSteps; ++k) {
      const double start = a;
      double slope = 0;
      for (const auto& [advance, weight] : {std::array{0.0, 1.0}, {0.5, 2.0}, {0.5, 2.0}, {1.0, 1.0}}) {
        const double here = start + advance * step * slope;
        slope = -here * here / 4 * sum(b, here / 4);
        a += weight * step / 6 * slope;
        log_mass -= weight * step / 6 * here * sum(g, here / 4);
      }
    }
    scale = target;
  }

  void drop_quark(double msbar_mass) {
    run_to(msbar_mass);
    const Matching ratio = matching(--flavours, false);
    log_mass += std::log(sum(ratio.mass, a));
    a *= sum(ratio.coupling, a);
  }

  void add_quark(double pole_mass) {
    run_to(pole_mass);
    const Matching ratio = matching(flavours++, true);
    a /= sum(ratio.coupling, a / sum(ratio.coupling, a));
    log_mass -= std::log(sum(ratio.mass, a));
  }
};

}  // namespace

QcdValues run_qcd(const QcdInput& input, double scale) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  const bool ascending = 0 < input.charm_mass && input.charm_mass <= input.bottom_mass &&
                         input.bottom_mass <= input.z_mass && input.z_mass <= input.top_pole_mass;
  Flow flow{input.z_mass, input.alpha_s / kPi};
  if (scale >= input.top_pole_mass) flow.add_quark(input.top_pole_mass);
  if (scale < input.bottom_mass) flow.drop_quark(input.bottom_mass);
  if (scale < input.charm_mass) flow.drop_quark(input.charm_mass);
  flow.run_to(scale);
  const double alpha_s = kPi * flow.a;
  if (ascending && alpha_s >= 0 && alpha_s <= 1) return {alpha_s, std::exp(flow.log_mass)};
  return {kNan, kNan};
}

}  // namespace decayscan
