// Hadrons from quark currents, with analytic widths into a meson. Measured values are the Particle Data Group's.
#include <numbers>

#include "hadrons/currents.hpp"
#include "hadrons/spectral_functions.hpp"
#include "running/qcd.hpp"
#include "support/catch.hpp"

using namespace decayscan;

namespace {

using Pairs = std::vector<std::array<int, 2>>;

constexpr double kPi = std::numbers::pi, kFermi = 1.1663788e-5, kHbarC = 1.973269804e-14, kSinSq = 0.231;
const MeasuredConstants kConstants{kFermi, 0.118};
const Pairs kCharged{{2, -1}, {2, -3}}, kNeutral{{1, -1}, {2, -2}, {3, -3}};

double ckm_sq(int antiquark) { return antiquark == -1 ? 0.9495 : 0.0505; }

/// A lepton's width into a meson and a massless lepton, over that into three massless leptons.
double lepton_to_meson(double parent, Current current, double coupling, double mass) {
  const double x = mass * mass / (parent * parent);
  return 12 * std::pow(kPi * coupling / parent * (1 - x), 2) * (current == Current::pseudoscalar ? 1 : 1 + 2 * x);
}

MesonWidth through_w(double parent) {
  return [=](Current current, std::span<const Valence> valence, double mass) {
    return ckm_sq(valence[0].antiquark) * lepton_to_meson(parent, current, valence[0].decay_constant, mass);
  };
}

/// The vector or the axial coupling of the Z, such that the W has 1 for both.
double z_coupling(Current current, int quark) {
  const double isospin = quark == 2 ? 0.5 : -0.5, charge = quark == 2 ? 2.0 / 3 : -1.0 / 3;
  return current == Current::vector ? isospin - 2 * charge * kSinSq : isospin;
}

MesonWidth through_z(double parent) {
  return [=](Current current, std::span<const Valence> valence, double mass) {
    double coupling = 0;
    for (const Valence& v : valence) coupling += v.decay_constant * z_coupling(current, v.quark);
    return lepton_to_meson(parent, current, coupling, mass);
  };
}

double row(const Hadronisation& result, const std::vector<int>& hadrons) {
  const auto found = std::ranges::find(result.rows, hadrons, &HadronRow::hadrons);
  return found == result.rows.end() ? 0 : found->width;
}

/// Free quarks have 3 times their squared coupling.
double total(const Hadronisation& result) {
  double sum = 0;
  for (const HadronRow& r : result.rows) sum += r.width;
  for (const auto& [pair, factor] : result.quark_factors) {
    const double neutral = std::hypot(z_coupling(Current::vector, pair[0]), z_coupling(Current::axial, pair[0]));
    sum += 3 * factor * (pair[0] == -pair[1] ? neutral * neutral / 2 : ckm_sq(pair[1]));
  }
  return sum;
}

/// In cm, of a heavy charged fermion whose width to a massless lepton is c G^2 gap^5 / (15 pi^3).
double decay_length(double c, double gap) {
  const MesonWidth width = [&](Current current, std::span<const Valence> valence, double mass) {
    const double p = std::sqrt(gap * gap - mass * mass), f = valence[0].decay_constant;
    const double spins = current == Current::pseudoscalar ? gap * gap : p * p;
    return ckm_sq(valence[0].antiquark) * c * kFermi * kFermi * f * f * p * spins / kPi;
  };
  const double x = 0.1056583755 / gap, root = std::sqrt(1 - x * x);
  const double muon = root * (1 - 4.5 * x * x - 4 * std::pow(x, 4)) + 7.5 * std::pow(x, 4) * std::atanh(root);
  const double leptons = c * kFermi * kFermi * std::pow(gap, 5) / (15 * std::pow(kPi, 3)) * (1 + muon);
  return kHbarC / (leptons + total(hadronise(kCharged, gap, width, kConstants)));
}

}  // namespace

TEST_CASE("Each spectral function of light quarks has the integral of QCD") {
  constexpr double kEnd = 2.5;
  for (const SpectralFunction& function : spectral_functions()) {
    if (function.valence[0].quark == 4 || function.valence[0].antiquark == -4) continue;
    const auto hadrons = [&](double mass) {
      double sum = function.continuum(mass, kConstants);
      for (const HadronicMode& mode : function.modes) sum += mode.hadrons.empty() ? 0 : mode(mass);
      return 2 * mass * sum;
    };
    double integral = adaptive_integral(hadrons, 0, kEnd, function.breaks, 1e-6).value;
    for (const Meson& meson : narrow_mesons()) {
      double f = 0;
      for (const Valence& a : meson.valence) {
        for (const Valence& b : function.valence)
          f += a.quark == b.quark && a.antiquark == b.antiquark ? a.decay_constant * b.decay_constant : 0;
      }
      if (function.current == Current::axial) integral += 4 * kPi * kPi * f * f;
    }
    const double free =
        adaptive_integral([&](double m) { return 2 * m * function.free_quarks(m); }, 0, kEnd, {}, 1e-6).value;
    // The mean of ln(s) is one below its end.
    CHECK(integral == Approx(free * qcd_factor(kEnd * std::exp(-0.5), kConstants)).epsilon(2e-3));
  }
}

TEST_CASE("The tau has its lifetime and its main branching ratios") {
  constexpr double kMass = 1.77686, kMuon = 0.972564;
  const Hadronisation result = hadronise(kCharged, kMass, through_w(kMass), kConstants);
  const double sum = 1 + kMuon + total(result), unit = kFermi * kFermi * std::pow(kMass, 5) / (192 * std::pow(kPi, 3));
  CHECK(sum * unit / 2.267e-12 == Approx(1).epsilon(0.03));
  const std::map<std::vector<int>, double> measured{{{211}, 0.1082},           {{321}, 0.00696},
                                                    {{111, 211}, 0.2549},      {{-211, 211, 211}, 0.0902},
                                                    {{111, 111, 211}, 0.0926}, {{211, 223}, 0.0195}};
  for (const auto& [hadrons, ratio] : measured) CHECK(row(result, hadrons) / sum == Approx(ratio).epsilon(0.05));
  CHECK((row(result, {211, 311}) + row(result, {111, 321})) / sum == Approx(0.00838 + 0.00433).epsilon(0.15));
  CHECK(result.flags.empty());
  for (const HadronRow& r : result.rows) CHECK(r.rel_error < 2e-6);
}

TEST_CASE("A pure wino and a pure higgsino have their decay lengths") {
  CHECK(decay_length(2, 0.164) == Approx(6).epsilon(0.15));
  CHECK(decay_length(1, 0.340) == Approx(0.78).epsilon(0.15));
}

TEST_CASE("A heavy neutral lepton's widths into mesons are those of arXiv:1805.08567") {
  // That paper has narrow vectors, and one effective decay constant for each neutral meson.
  const double mass = 2.2;
  const Hadronisation result = hadronise(kNeutral, mass, through_z(mass), kConstants);
  const auto published = [&](Current current, double f, double meson) {
    return lepton_to_meson(mass, current, f / std::numbers::sqrt2, meson);
  };
  CHECK(row(result, {111}) == Approx(published(Current::pseudoscalar, 0.1302, 0.13498)).epsilon(1e-4));
  CHECK(row(result, {221}) == Approx(published(Current::pseudoscalar, 0.0817, 0.54786)).epsilon(0.1));
  CHECK(row(result, {331}) == Approx(published(Current::pseudoscalar, 0.0947, 0.95778)).epsilon(0.1));
  const double rho = published(Current::vector, (1 - 2 * kSinSq) * 0.162 / 0.775, 0.775);
  CHECK(row(result, {-211, 211}) == Approx(rho).epsilon(0.15));
}

TEST_CASE("Hadrons join free quarks smoothly") {
  for (const bool is_charged : {true, false}) {
    const auto ratio = [&](double mass) {
      return is_charged ? total(hadronise(kCharged, mass, through_w(mass), kConstants))
                        : total(hadronise(kNeutral, mass, through_z(mass), kConstants));
    };
    const double free = ratio(10) / inclusive_qcd_factor(10, kConstants);
    CHECK(ratio(0.13) == 0);
    double before = 0, last_ratio = 0;
    for (int step = 0; step < 430; ++step) {
      const double mass = 0.14 * std::pow(1.01, step), now = ratio(mass);
      CAPTURE(is_charged, mass);
      CHECK(now * std::pow(mass, 5) > before);
      if (mass > 0.3) CHECK(now == Approx(last_ratio).epsilon(0.02));
      // A third of the neutral current is strange, and opens later.
      if (mass > (is_charged ? 1.5 : 2.5))
        CHECK(now == Approx(free * inclusive_qcd_factor(mass, kConstants)).epsilon(0.04));
      before = now * std::pow(mass, 5);
      last_ratio = now;
    }
  }
}

TEST_CASE("Antiquarks give the antiparticles") {
  const MesonWidth width = [](Current current, std::span<const Valence> valence, double mass) {
    return lepton_to_meson(2.4, current, valence[0].decay_constant, mass);
  };
  const Hadronisation result = hadronise(Pairs{{2, -1}, {2, -3}, {4, -3}}, 2.4, width, kConstants);
  const Hadronisation mirror = hadronise(Pairs{{1, -2}, {3, -2}, {3, -4}}, 2.4, width, kConstants);
  CHECK(result.rows.size() == mirror.rows.size());
  CHECK(row(result, {431}) == row(mirror, {-431}));
  CHECK(row(result, {433}) > 0);
  CHECK(row(result, {-311, 321}) == row(mirror, {-321, 311}));
  CHECK(row(result, {211, 223}) == row(mirror, {-211, 223}));
  CHECK(result.quark_factors.at({2, -3}) == mirror.quark_factors.at({3, -2}));
}

TEST_CASE("Quarks are closed below their hadronic threshold, and free at high energy") {
  const MesonWidth unused = [](Current, std::span<const Valence>, double) -> double {
    throw std::logic_error("called");
  };
  const Pairs all{{2, -1}, {2, -3}, {3, -3}, {4, -3}, {4, -4}, {4, -5}, {5, -5}};
  for (const auto& pair : all) {
    const double threshold = hadronic_threshold(pair[0], pair[1]);
    CHECK(hadronise(Pairs{pair}, threshold, through_w(threshold), kConstants).quark_factors.at(pair) == 0);
  }
  const Hadronisation result = hadronise(all, 20, unused, kConstants);
  CHECK(result.rows.empty());
  for (const auto& pair : all) CHECK(result.quark_factors.at(pair) == inclusive_qcd_factor(20, kConstants));
  CHECK(hadronise(all, 20, unused, {}).quark_factors.at({2, -1}) == 1);
  CHECK(hadronic_threshold(6, -5) == 0);
}

TEST_CASE("Quarks that no spectral function describes have a status") {
  const MesonWidth scalar = [](Current, std::span<const Valence>, double) { return 0.0; };
  CHECK(hadronise(kNeutral, 1.5, scalar, kConstants).flags.has(ChannelStatus::hadronic));
  CHECK(hadronise(kNeutral, 0.2, scalar, kConstants).flags.empty());
  CHECK(hadronise(kNeutral, 5, scalar, kConstants).flags.empty());
  CHECK(hadronise(Pairs{{4, -4}}, 3.5, scalar, kConstants).flags.has(ChannelStatus::hadronic));
  CHECK(hadronise(Pairs{{2, -2}, {4, -4}}, 3.5, through_z(3.5), kConstants).flags.empty());
}

TEST_CASE("The quick strong coupling follows the one at four loops") {
  for (const double scale : {1.777, 3.0, 10.0, 91.1876, 170.0}) {
    const double a = run_qcd({0.118, 91.1876, 1.27, 4.18, 172.69}, scale).alpha_s / kPi;
    CHECK(qcd_factor(scale, kConstants) - 1 == Approx(a + 1.525 * a * a - 11.52 * a * a * a).epsilon(0.03));
  }
}
