// Decays to the gravitino, against explicit spinors and the formulas of Ambrosanio et al. (hep-ph/9605398) and Feng,
// Su and Takayama (hep-ph/0404231), as recalled.
#include "gravitino/supercurrent.hpp"
#include "gravitino/widths.hpp"
#include "physics/engine.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

using C = std::complex<double>;
using FourVector = std::array<double, 4>;
/// In the chiral basis, with the left-handed half first.
using Spinor = std::array<C, 4>;
using VectorSpinor = std::array<Spinor, 4>;

constexpr double kPlanckMass = 2.435323e18, kLight = 1e-8;
constexpr C kI(0, 1);
constexpr std::array<double, 4> kMetric{1, -1, -1, -1};
const double kPi = pi<double>(), kRootTwo = std::sqrt(2.0);

Spinor operator+(const Spinor& a, const Spinor& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]}; }
Spinor operator*(C z, const Spinor& a) { return {z * a[0], z * a[1], z * a[2], z * a[3]}; }
Spinor chiral(C left, C right, const Spinor& a) { return {left * a[0], left * a[1], right * a[2], right * a[3]}; }

Spinor slash(const FourVector& v, const Spinor& a) {
  const C plus(v[1], v[2]), minus(v[1], -v[2]);
  return {(v[0] - v[3]) * a[2] - minus * a[3], (v[0] + v[3]) * a[3] - plus * a[2], (v[0] + v[3]) * a[0] + minus * a[1],
          (v[0] - v[3]) * a[1] + plus * a[0]};
}

/// gamma^mu.
Spinor gamma(int mu, const Spinor& a) {
  FourVector unit{};
  unit[mu] = kMetric[mu];
  return slash(unit, a);
}

C bar_product(const Spinor& a, const Spinor& b) {
  return std::conj(a[0]) * b[2] + std::conj(a[1]) * b[3] + std::conj(a[2]) * b[0] + std::conj(a[3]) * b[1];
}

/// The whole supercurrent, D_nu phi gamma^nu gamma^mu chi + F_{nu rho} gamma^nu gamma^rho gamma^mu lambda / sqrt(8),
/// for an incoming boson of momentum q. A scalar has no polarisation.
VectorSpinor supercurrent(const SuperfieldOverlap& o, const Spinor& u, const FourVector& q, double mass,
                          const std::optional<FourVector>& e) {
  VectorSpinor current;
  for (int mu = 0; mu < 4; ++mu) {
    const Spinor chi = gamma(mu, chiral(o.chiral[0], o.chiral[1], u));
    const Spinor lambda = gamma(mu, chiral(-o.gauge[0], o.gauge[1], u));
    current[mu] = !e ? -kI * slash(q, chi)
                     : C(mass) * slash(*e, chi) +
                           -kI / std::sqrt(8.0) * (slash(q, slash(*e, lambda)) + C(-1) * slash(*e, slash(q, lambda)));
  }
  return current;
}

Spinor contracted(const FourVector& k, const VectorSpinor& current) {
  Spinor sum{};
  for (int mu = 0; mu < 4; ++mu) sum = sum + C(kMetric[mu] * k[mu]) * current[mu];
  return sum;
}

/// With the projector of Rarita and Schwinger.
double gravitino_spin_sum(const VectorSpinor& current, const FourVector& k, double mass) {
  const Spinor divergence = contracted(k, current);
  VectorSpinor transverse;
  Spinor trace{};
  for (int mu = 0; mu < 4; ++mu) {
    transverse[mu] = current[mu] + C(-k[mu] / (mass * mass)) * divergence;
    trace = trace + C(kMetric[mu]) * gamma(mu, transverse[mu]);
  }
  C sum = 0;
  for (int mu = 0; mu < 4; ++mu) {
    const Spinor projected = transverse[mu] + C(-1.0 / 3) * gamma(mu, trace);
    sum -= kMetric[mu] * bar_product(transverse[mu], slash(k, projected) + C(mass) * projected);
  }
  return sum.real();
}

/// In the parent's frame, with the daughters along z. An outgoing fermion is an incoming one of negative energy.
double explicit_width(const GravitinoDecay& d) {
  const double m0 = d.parent_mass, m1 = d.partner_mass, p = std::sqrt(kallen(m0, m1, d.gravitino_mass)) / (2 * m0);
  const FourVector parent{m0, 0, 0, 0}, partner{-std::hypot(m1, p), 0, 0, p}, k{m0 + partner[0], 0, 0, p};
  const auto& [f, q] = d.parent_is_fermion ? std::pair(parent, partner) : std::pair(partner, parent);
  const auto [fermion, boson] = d.parent_is_fermion ? std::pair(m0, m1) : std::pair(m1, m0);
  std::vector<std::optional<FourVector>> polarisations{std::nullopt};
  if (d.boson_is_vector) polarisations = {FourVector{0, 1, 0, 0}, FourVector{0, 0, 1, 0}};
  if (d.boson_is_vector && boson > 0) polarisations.emplace_back(FourVector{q[3] / boson, 0, 0, q[0] / boson});
  const double sign = f[0] > 0 ? 1 : -1;
  double sum = 0;
  for (const Spinor& rest : {Spinor{1, 0, sign, 0}, Spinor{0, 1, 0, sign}}) {
    const Spinor u = C(1 / std::sqrt(2 * (std::abs(f[0]) + fermion))) * (slash(f, rest) + C(fermion) * rest);
    for (const auto& e : polarisations)
      sum += gravitino_spin_sum(supercurrent(d.overlap, u, q, boson, e), k, d.gravitino_mass);
  }
  const double states = d.parent_is_fermion ? 2 : static_cast<double>(polarisations.size());
  return sum / (2 * kPlanckMass * kPlanckMass) * p / (8 * kPi * m0 * m0 * states);
}

/// A point at tree level, in which any mass can be changed by hand.
struct TreePoint {
  explicit TreePoint(const Sample& sample) : model(sample.model.compiled()), theory(theory_of<double>(sample)) {}

  [[nodiscard]] double mass(int pdg) const { return theory.external(field_of(theory, pdg)).mass.mass.value; }

  [[nodiscard]] double parameter(const std::string& key) const {
    return theory.spectrum().point.parameters[model.parameters.find_key(key).value().element].real();
  }

  void set_mass(int pdg, double value) {
    auto externals = theory.externals();
    for (auto& particle : externals) {
      if (std::abs(particle.pdg) == pdg) particle.mass = {rounded(value), rounded(value * value)};
    }
    theory.set_externals(externals, true);
  }

  [[nodiscard]] C share(int pdg, const std::string& multiplet) const {
    for (const auto& s : theory.field(field_of(theory, pdg)).shares) {
      if (model.fields.multiplets()[s.multiplet].name == multiplet) return s.value;
    }
    return 0;
  }

  [[nodiscard]] std::vector<OtherChannel> rows(int parent, double gravitino = kLight) const {
    return gravitino_channels(model, theory, field_of(theory, parent), gravitino);
  }

  /// In units of m^5 / (48 pi M^2 m_G^2); of all rows if `partners` is empty.
  [[nodiscard]] double width(int parent, std::vector<int> partners, double gravitino = kLight) const {
    double sum = 0;
    partners.push_back(kGravitino);
    for (const OtherChannel& row : rows(parent, gravitino))
      sum += partners.size() == 1 || row.daughters == partners ? static_cast<double>(row.width) : 0;
    return sum / unit(parent, gravitino);
  }

  [[nodiscard]] double unit(int parent, double gravitino) const {
    return std::pow(mass(parent), 5) / (48 * kPi * std::pow(kPlanckMass * gravitino, 2));
  }
  [[nodiscard]] double phase_space(int parent, int partner) const {
    return std::pow(std::max(0.0, 1 - std::pow(mass(partner) / mass(parent), 2)), 4);
  }

  const CompiledModel& model;
  Theory<double> theory;
};

/// With the sfermions' codes by flavour.
Sample mssm() { return reference("mssm/mixing").with({{"MODSEL.6", 0}}); }

Approx near(double value, double tolerance = 1e-9) { return Approx(value).epsilon(tolerance).margin(1e-25); }

double midpoint_sum(const std::function<double(double)>& f, double from, double to) {
  constexpr int kSteps = 4000;
  double sum = 0;
  for (int k = 0; k < kSteps; ++k) sum += f(from + (to - from) * (k + 0.5) / kSteps);
  return sum * (to - from) / kSteps;
}

}  // namespace

TEST_CASE("The supercurrent of a massive vector multiplet is conserved") {
  // The Dirac mass m lambda chi of the gaugino and higgsino makes the Goldstone boson's share -i / sqrt(2).
  const double m = 3;
  const FourVector q{-5, 0, 0, 4}, k{m - 5, 0, 0, 4};
  const Spinor u{1, 0.3, 1, 0.3};
  for (const SuperfieldOverlap& o : {SuperfieldOverlap{{-kI / kRootTwo, 0}, {0, 1}}, {{0, kI / kRootTwo}, {1, 0}}}) {
    for (const FourVector& e : {FourVector{0, 1, 0, 0}, FourVector{4 / m, 0, 0, -5 / m}}) {
      const VectorSpinor current = supercurrent(o, u, q, m, e);
      CHECK(std::abs(current[1][0]) + std::abs(current[1][2]) > 0.1);
      for (const C& entry : contracted(k, current)) CHECK(std::abs(entry) < 1e-12);
    }
  }
}

TEST_CASE("The gravitino's spin sums equal those of explicit spinors") {
  const SuperfieldOverlap overlap{{C(0.3, -0.5), C(-0.2, 0.7)}, {C(0.6, 0.1), C(0.4, -0.9)}};
  for (const bool is_fermion : {true, false}) {
    for (const bool is_vector : {true, false}) {
      for (const double gravitino : {5.0, 60.0, 209.0}) {
        const GravitinoDecay decay{overlap, is_fermion, is_vector, 300, 90, gravitino, 210 - gravitino};
        CHECK(decay.width() / explicit_width(decay) == near(1));
      }
    }
  }
}

TEST_CASE("Sleptons and gluinos decay to a heavy gravitino as published") {
  const TreePoint point(mssm());
  for (const double x : {1e-9, 0.3, 0.9}) {
    CHECK(point.width(1000012, {12}, x * point.mass(1000012)) == near(std::pow(1 - x * x, 4)));
    CHECK(point.width(-2000011, {-11}, x * point.mass(2000011)) == near(std::pow(1 - x * x, 4), 1e-6));
    CHECK(point.width(1000021, {21}, x * point.mass(1000021)) == near(std::pow(1 - x * x, 3) * (1 + 3 * x * x)));
  }
  CHECK(point.rows(1000021, point.mass(1000021)).empty());
  CHECK(point.rows(6).empty());
  CHECK(point.width(2000006, {6}) == near(point.phase_space(2000006, 6)));
}

TEST_CASE("Neutralinos decay to a light gravitino as published, in the MSSM and the NMSSM") {
  for (const Sample& sample : {mssm(), example("nmssm"), example("mssm-cpv")}) {
    TreePoint point(sample);
    for (const int chi : {1000022, 1000023, 1000025, 1000035}) {
      point.set_mass(chi, 3000);
      const auto n = [&](const char* name) { return point.share(chi, name); };
      const double cw = point.mass(24) / point.mass(23), sw = std::sqrt(1 - cw * cw);
      const double beta = std::atan(point.parameter("vu") / point.parameter("vd"));
      const double longitudinal = std::norm(n("Hd0") * std::cos(beta) - n("Hu0") * std::sin(beta)) / 2;
      CHECK(point.width(chi, {22}) == near(std::norm(n("B") * cw + n("W0") * sw)));
      CHECK(point.width(chi, {23}) ==
            near((std::norm(n("B") * sw - n("W0") * cw) + longitudinal) * point.phase_space(chi, 23)));
      for (const int higgs : {25, 35, 36}) {
        C overlap = 0;
        for (const char* name : {"Hd0", "Hu0", "S"}) overlap += n(name) * std::conj(point.share(higgs, name));
        CHECK(point.width(chi, {higgs}) == near(std::norm(overlap) * point.phase_space(chi, higgs)));
      }
      // Each superfield has its bosons, so the total is the unit once their masses are negligible.
      point.set_mass(chi, 1e9);
      CHECK(point.width(chi, {}) == near(1));
    }
  }
}

TEST_CASE("A chargino's wino and higgsino interfere as its mass matrix says") {
  for (const Sample& sample : {mssm(), example("mssm-cpv")}) {
    TreePoint point(sample);
    const auto dirac_mass = [&](const char* positive, const char* negative) {
      C sum = 0;
      for (const int chi : {1000024, 1000037})
        sum += point.mass(chi) * std::conj(point.share(chi, positive) * point.share(-chi, negative));
      return sum / (kRootTwo * point.mass(24));
    };
    const C up = dirac_mass("Hup", "Wm"), down = dirac_mass("Wp", "Hdm");
    for (const int chi : {1000024, 1000037}) {
      const auto n = [&](const char* name) { return point.share(chi, name); };
      const SuperfieldOverlap overlap{{-kI * up * n("Hup"), kI * std::conj(down) * n("conj(Hdm)")},
                                      {n("Wp"), n("conj(Wm)")}};
      point.set_mass(chi, 500);
      const double expected = explicit_width({overlap, true, true, 500, point.mass(24), 250});
      CHECK(point.width(chi, {24}, 250) == near(expected / point.unit(chi, 250)));
      CHECK(point.width(-chi, {-24}, 250) == near(expected / point.unit(chi, 250)));
      const double kappa = (std::norm(n("Wp")) + std::norm(n("conj(Wm)")) + std::norm(up * n("Hup")) +
                            std::norm(down * n("conj(Hdm)"))) /
                           2;
      CHECK(point.width(chi, {24}) == near(kappa * point.phase_space(chi, 24)));
    }
  }
}

TEST_CASE("A light chargino decays through a W far off its shell") {
  TreePoint point(mssm());
  point.set_mass(1000024, 20);
  const auto n = [&](const char* name) { return std::norm(point.share(1000024, name)); };
  const double tan_sq = std::pow(point.parameter("vu") / point.parameter("vd"), 2);
  const double wino = (n("Wp") + n("conj(Wm)")) / 2, higgsino = (tan_sq * n("Hup") + n("conj(Hdm)")) / (2 + 2 * tan_sq);
  const double w = point.mass(24), width = point.theory.spectrum().point.constants.widths.at(24) / (3 + 6 * 1.04);
  const auto integrand = [&](double s) {
    return (wino * s + higgsino * w * w) / w * width / std::pow(s - w * w, 2) * std::pow(1 - s / 400, 4);
  };
  CHECK(point.width(1000024, {-11, 12}) == near(midpoint_sum(integrand, 0, 400) / kPi, 3e-3));
  CHECK(point.width(1000024, {-1, 2}) / point.width(1000024, {-11, 12}) == near(3 * 1.04, 3e-3));
}

TEST_CASE("A stop below the top's mass decays to b W and the gravitino") {
  TreePoint point(mssm());
  point.set_mass(6, 400);
  point.set_mass(5, 0);
  point.set_mass(1000006, 280);
  const double w = point.mass(24), left = std::norm(point.share(1000006, "uL[3]"));
  const double g = point.parameter("g2");
  const auto top_width = [&](double s) {
    return g * g * std::pow(s, 1.5) / (64 * kPi * w * w) * std::pow(1 - w * w / s, 2) * (1 + 2 * w * w / s);
  };
  const auto integrand = [&](double s) {
    const double propagator = std::sqrt(s) * top_width(s) / std::norm(C(s - 400 * 400, 400 * top_width(400 * 400)));
    return propagator * (left + (1 - left) * 400 * 400 / s) * std::pow(1 - s / (280 * 280), 4) / kPi;
  };
  CHECK(point.width(1000006, {5, 24}) == near(midpoint_sum(integrand, w * w, 280 * 280), 1e-5));
  CHECK(point.width(-1000006, {-24, -5}) == near(point.width(1000006, {5, 24})));
}

TEST_CASE("Widths into the gravitino have no step or corner at the thresholds of W, Z and top") {
  TreePoint point(mssm());
  const auto& widths = point.theory.spectrum().point.constants.widths;
  const double w = point.mass(24), b = point.mass(5);
  for (const auto& [parent, threshold, width] : {std::tuple(1000024, w, widths.at(24)),
                                                 {1000025, point.mass(23), widths.at(23)},
                                                 {1000006, w + b, widths.at(24)},
                                                 {1000006, point.mass(6), 1.0}}) {
    const auto logarithm = [&, code = parent](double mass) {
      point.set_mass(code, mass);
      double sum = 0;
      for (const OtherChannel& row : point.rows(code)) {
        REQUIRE((row.width > 0 && row.rel_error < 1e-6));
        sum += static_cast<double>(row.width);
      }
      return std::log(sum);
    };
    std::vector<double> values;
    for (int step = -20; step <= 100; ++step) values.push_back(logarithm(threshold + width * (step + 0.5) / 2));
    for (std::size_t k = 2; k < values.size(); ++k) {
      CAPTURE(parent, threshold, k);
      CHECK(values[k] > values[k - 1]);
      CHECK(values[k] - values[k - 1] == near(values[k - 1] - values[k - 2], 0.2));
    }
  }
}
