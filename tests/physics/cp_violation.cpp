#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

const Changes kTreeMasses{{"loop_masses", 0}, {"u_factors", 0}};

void set_complex(Changes& changes, const std::string& address, std::complex<double> value) {
  changes[address] = value.real();
  changes["IM" + address] = value.imag();
}

}  // namespace

TEST_CASE("The lepton asymmetry of a heavy neutrino is that of Covi, Roulet and Vissani") {
  // hep-ph/9605319, with the vertex and the self-energy.
  using C = std::complex<double>;
  const std::array<std::array<C, 3>, 3> yukawa{{{C(0.02, 0), C(0.01, 0.01), C(0, -0.015)},
                                                {C(0.03, 0.02), C(-0.01, 0.04), C(0.02, 0)},
                                                {C(0, 0.01), C(0.05, 0), C(0.03, -0.02)}}};
  const std::array<double, 3> masses{1e-4, 2.5e-4, 6e-4};
  Changes changes{{"vS", 1e10}, {"gX", 1e-3}, {"g_mix", 0}, {"lambda_HS", 0}, {"lambda_S", 1e-6}, {"tree_only", 0}};
  for (int i = 0; i < 3; ++i) {
    changes["YS." + std::to_string(i + 1) + "." + std::to_string(i + 1)] = masses[i];
    for (int j = 0; j < 3; ++j)
      set_complex(changes, "YN." + std::to_string(i + 1) + "." + std::to_string(j + 1), yukawa[i][j]);
  }
  const auto product = [&](int i, int k) {
    C sum;
    for (int j = 0; j < 3; ++j) sum += yukawa[i][j] * std::conj(yukawa[k][j]);
    return sum;
  };
  double expected = 0;
  for (const int k : {1, 2}) {
    const double x = std::pow(masses[k] / masses[0], 2);
    const double loop = std::sqrt(x) * (1 / (1 - x) + 1 - (1 + x) * std::log(1 + 1 / x));
    expected += std::pow(product(0, k), 2).imag() * loop / (8 * pi<double>() * product(0, 0).real());
  }
  const PointResult result =
      example("sm-b-l").with(changes).with(kTreeMasses).compute({Precision::automatic, 1e-9, {9900012}});
  double difference = 0;
  double sum = 0;
  for (const int lepton : {11, 13, 15}) {
    const Channel& row = channel(result, 9900012, lepton, 24);
    const Channel& mirror = channel(result, 9900012, -lepton, -24);
    CHECK(row.details.asymmetry == Approx(static_cast<double>((row.nlo - mirror.nlo) / (row.nlo + mirror.nlo))));
    CHECK(row.details.asymmetry == -mirror.details.asymmetry);
    difference += static_cast<double>(row.nlo - mirror.nlo);
    sum += static_cast<double>(row.lo + mirror.lo);
  }
  CHECK(std::abs(expected) > 1e-6);
  CHECK(difference / sum == Approx(expected).epsilon(1e-3));
}

TEST_CASE("With stable daughters, a particle and its antiparticle have the same total width") {
  const Sample sample = Sample{model("stable-daughters.toml"), {}, {{"Q", 300}}}.with(kTreeMasses);
  const PointResult result = sample.compute({Precision::quad});
  for (const int parent : {15, 17}) {
    Quad difference = 0;
    Quad size = 0;
    for (const Channel& c : result.channels) {
      if (c.parent != parent || c.lo == 0) continue;
      CHECK(c.status == ChannelStatus::ok);
      const Quad odd = c.nlo - channel(result, -parent, -c.daughters[0], c.daughters[1]).nlo;
      difference += odd;
      size += abs(odd) / c.lo;
    }
    CHECK(size > 1e-4);
    CHECK(abs(difference) < 1e-25);
  }
}

TEST_CASE("Mixing across less than a few widths is marked") {
  const Sample sample = Sample{model("stable-daughters.toml"), {}, {{"Q", 300}, {"gap", 0.5}}}.with(kTreeMasses);
  const PointResult result = sample.compute();
  CHECK(channel(result, 15, 11, 25).status == ChannelStatus::resonant_mixing);
  CHECK(std::abs(channel(result, 15, 11, 25).details.asymmetry) < 1);
}

TEST_CASE("Real parameters give no asymmetry, and antiparticles only on request") {
  const Sample real = reference("mssm/mixing");
  for (const Channel& c : real.compute().channels) {
    CHECK(c.parent > 0);
    CHECK(c.details.asymmetry == 0);
  }
  const PointResult both = real.compute({Precision::automatic, 1e-6, {-6, 6, -24}});
  CHECK(nlo(both, -6, -5, -24) == nlo(both, 6, 5, 24));
  CHECK(channel(both, -24, 11, -12).branching_ratio == Approx(0.11).epsilon(0.05));
  CHECK(find_channel(both, 24, -11, 12) == nullptr);
  CHECK_THROWS_WITH(real.compute({Precision::automatic, 1e-6, {-25}}),
                    "the model has no particle -25: 25 is its own antiparticle");
  // A scan of a phase keeps its channels where the phase is 0.
  const PointResult without_phase = real.with({{"IMHMIX.1", 0}}).compute();
  CHECK(find_channel(without_phase, -6, -5, -24) != nullptr);

  const PointResult general = Sample{model("mssm-cpv"), real.input, {}}.compute();
  CHECK(std::ranges::all_of(general.channels, [](const Channel& c) { return c.details.asymmetry == 0; }));
  CHECK(nlo(general, -1000024, -24, 1000022) == Approx(nlo(real.compute(), 1000024, 24, 1000022)).epsilon(1e-9));
}

TEST_CASE("Rephasing the fields changes no width and no asymmetry") {
  // An R rotation and a Peccei-Quinn rotation, which leave the phases of M mu / Bmu and of T / M.
  const auto point = [](double r, double pq, double phase) {
    Changes changes;
    const auto turned = [&](std::complex<double> value, double angle) { return value * std::polar(1.0, angle); };
    set_complex(changes, "MSOFT.1", turned({300, 150 * phase}, r));
    set_complex(changes, "MSOFT.2", turned(750, r));
    set_complex(changes, "MSOFT.3", turned({2500, 500 * phase}, r));
    set_complex(changes, "TU.3.3", turned({1000, 700 * phase}, r));
    set_complex(changes, "TE.3.3", turned(500, r));
    set_complex(changes, "HMIX.1", turned({500, 100 * phase}, pq));
    set_complex(changes, "HMIX.101", turned(3e5, r + pq));
    return example("mssm-cpv")
        .with(changes)
        .compute({Precision::automatic, 1e-6, {37, 1000004, 1000021, 1000025, 1000037}});
  };
  for (const double phase : {0, 1}) {
    const PointResult first = point(0, 0, phase);
    const PointResult second = point(0.7, -0.3, phase);
    double largest = 0;
    for (const Channel& c : first.channels) {
      INFO(label(c) << ", phase " << phase);
      const Channel& other = channel(second, c.parent, c.daughters[0], c.daughters[1]);
      CHECK(static_cast<double>(other.nlo / c.nlo) == Approx(1).epsilon(1e-6));
      CHECK(other.details.asymmetry == Approx(c.details.asymmetry).margin(1e-9));
      largest = std::max(largest, std::abs(c.details.asymmetry));
    }
    CHECK((phase == 0 ? largest == 0 : largest > 1e-3));
  }
}

TEST_CASE("With a real lambda5, the complex THDM is that of type II") {
  const Sample real = reference("thdm-ii/heavyHp");
  const PointResult expected = real.compute();
  const PointResult found = Sample{model("thdm-complex"), real.input, {}}.compute();
  const auto code = [&](int c) { return mass(expected, 36) < mass(expected, 35) && (c == 35 || c == 36) ? 71 - c : c; };
  for (const Channel& c : expected.channels) {
    INFO(label(c));
    CHECK(nlo(found, code(c.parent), code(c.daughters[0]), code(c.daughters[1])) ==
          Approx(static_cast<double>(c.nlo)).epsilon(1e-6).margin(0));
  }
}
