#include "physics/stress_families.hpp"

namespace decayscan::test {
namespace {

// The standard distributions differ between libraries; the engine does not.
double uniform(Random& random, double low, double high) {
  return low + (high - low) * std::ldexp(static_cast<double>(random() >> 11U), -53);
}
double decades(Random& random, double low, double high) { return std::pow(10, uniform(random, low, high)); }
double sign(Random& random) { return random() % 2 == 0 ? 1 : -1; }

std::vector<int> some_of(Random& random, std::vector<int> codes, std::size_t count) {
  while (codes.size() > count) codes.erase(codes.begin() + static_cast<std::ptrdiff_t>(random() % codes.size()));
  return codes;
}

std::vector<int> mssm_parents(Random& random) {
  return some_of(random,
                 {6, 25, 35, 36, 37, 1000001, 1000002, 1000004, 1000011, 1000012, 1000021, 1000023, 1000024, 1000035,
                  1000037, 2000005, 2000006, 2000013, 2000015},
                 5);
}

double mass_of(const Sample& sample, int pdg) {
  return mass(sample.compute({Precision::double_precision, 1, {11}}), pdg);
}

Changes mssm_parameters(Random& random, double scale) {
  Changes p{{"tan_beta", uniform(random, 3, 50)},
            {"mu", sign(random) * scale * uniform(random, 0.2, 1.5)},
            {"mA2", std::pow(scale * uniform(random, 0.3, 2.5), 2)},
            {"M1", sign(random) * scale * uniform(random, 0.1, 1)},
            {"M2", scale * uniform(random, 0.2, 1.5)},
            {"M3", scale * uniform(random, 0.8, 3)},
            {"TU.3.3", scale * uniform(random, -2, 2)},
            {"TD.3.3", scale * uniform(random, -0.3, 0.3)},
            {"TE.3.3", scale * uniform(random, -0.2, 0.2)},
            {"Q", scale}};
  for (const std::string block : {"MSQ2", "MSU2", "MSD2", "MSL2", "MSE2"}) {
    for (const char* index : {".1.1", ".2.2", ".3.3"})
      p[block + index] = std::pow(scale * uniform(random, 0.8, 2.2), 2);
  }
  return p;
}

Sample random_mssm(Random& random, double scale = 1000) {
  return reference("mssm/bench1000").with(mssm_parameters(random, scale));
}

StressPoint ordinary(Random& random) { return {random_mssm(random), mssm_parents(random)}; }

StressPoint with_loop_masses(Random& random) {
  const Changes options{{"loop_masses", 1},
                        {"u_factors", static_cast<double>(random() % 4)},
                        {"loop_induced_masses", 1},
                        {"counterterms", static_cast<double>(random() % 2)}};
  return {random_mssm(random).with(options), mssm_parents(random)};
}

StressPoint small_rpv(Random& random) {
  Changes p = mssm_parameters(random, 1000);
  const double size = decades(random, -7, -2);
  for (const std::string i : {".1", ".2", ".3"}) {
    p["kappa" + i] = p["mu"] * size * uniform(random, -1, 1);
    p["D_L" + i] = p["kappa" + i] * uniform(random, -1000, 1000);
    p["vL" + i] = size * sign(random) * uniform(random, 5, 30);
  }
  std::vector<int> parents =
      some_of(random, {15, 25, 35, 36, 37, 1000002, 1000013, 1000016, 1000019, 1000023, 1000024, 2000015}, 1);
  parents.push_back(1000022);
  return {reference("mssm-brpv/bench1000_large").with(p), parents};
}

/// A mass at the relative distance `gap` from a sum of two others.
StressPoint near_threshold(Random& random, double gap) {
  const auto kind = random() % 4;
  if (kind < 2) {
    const Sample sm = reference("sm/heavy400").with({{"YU.3.3", uniform(random, 0.8, 1.2)}});
    const double threshold = 2 * mass_of(sm, std::array{6, 23, 24}[random() % 3]);
    return {sm.with({{"lambda", std::pow(threshold * (1 + gap) / sm.input.entries.at("HMIX.3").value.value(), 2)}}),
            {}};
  }
  const Sample mssm = random_mssm(random);
  const int quark = std::array{1, 2, 6}[random() % 3];
  const int squark = (random() % 2 == 0 ? 1000002 : 2000006) - quark % 2;
  if (kind == 2)
    return {mssm.with({{"M3", (mass_of(mssm, squark) + mass_of(mssm, quark)) * (1 + gap)}}), {1000021, squark}};
  const double threshold = mass_of(mssm, 1000022) + mass_of(mssm, 1000023);
  return {mssm.with({{"mA2", std::pow(threshold * (1 + gap), 2)}}), {36}};
}

StressPoint small_gap(Random& random) { return near_threshold(random, decades(random, -10, -2)); }
StressPoint internal_threshold(Random& random) { return near_threshold(random, -decades(random, -14, -2)); }

StressPoint degenerate_sfermions(Random& random) {
  Changes p = mssm_parameters(random, 1000);
  for (const std::string block : {"MSQ2", "MSU2", "MSD2", "MSL2", "MSE2"}) {
    for (const char* index : {".1.1", ".2.2", ".3.3"}) p[block + index] = p["MSQ2.3.3"];
  }
  const Sample sample = reference("mssm/bench1000").with(p);
  if (random() % 4 == 0) return {sample.with(kCkm), some_of(random, mssm_parents(random), 1)};
  return {sample, mssm_parents(random)};
}

StressPoint heavy_states(Random& random) { return {random_mssm(random, 10000), mssm_parents(random)}; }

StressPoint light_pseudoscalar(Random& random) {
  const Sample sample = random_mssm(random);
  return {sample.with({{"mA2", std::pow(mass_of(sample, 23), 2)}}), {6, 25, 35, 36, 37, mssm_parents(random).back()}};
}

/// With lambda1 = lambda2 = lambda3 + lambda4 + lambda5 the light scalar is that of the SM.
StressPoint alignment(Random& random) {
  const double lambda4 = uniform(random, -1.5, 1.5);
  const double lambda5 = uniform(random, -1.5, 1.5);
  const double lambda = uniform(random, 0.2, 0.3);
  const double detuning = random() % 2 == 0 ? 0 : decades(random, -15, -3);
  return {reference("thdm-ii/heavyH")
              .with({{"lambda1", lambda + detuning},
                     {"lambda2", lambda},
                     {"lambda3", lambda - lambda4 - lambda5},
                     {"lambda4", lambda4},
                     {"lambda5", lambda5},
                     {"m12_sq", uniform(random, 7e4, 3e5)},
                     {"tan_beta", uniform(random, 1, 10)}}),
          {}};
}

/// The widths to longitudinal vectors cancel by the squared ratio of the masses.
StressPoint heavy_vectors(Random& random) {
  const std::vector<std::pair<std::string, std::string>> models{
      {"sm-b-l", "vS"}, {"left-right", "vR"}, {"coloron", "f"}, {"pati-salam", "vX"}};
  const auto& [name, vev] = models[random() % models.size()];
  const auto corrected = static_cast<double>(random() % 2);
  const Sample sample =
      example(name).with({{vev, decades(random, 3.8, 5.3)}, {"loop_masses", corrected}, {"u_factors", corrected}});
  std::vector<int> parents;
  for (const ParticleInfo& particle : sample.model.particles()) {
    if (particle.spin_states == 3 && particle.pdg > 22) parents.push_back(particle.pdg);
  }
  return {sample, parents};
}

StressPoint phases(Random& random) {
  Changes p = mssm_parameters(random, 1000);
  const double size = decades(random, -8, 0);
  for (const std::string key : {"mu", "M1", "M3"}) p[key + ".im"] = p[key] * size * uniform(random, -1, 1);
  p["IMTU.3.3"] = p["TU.3.3"] * size * uniform(random, -1, 1);
  std::vector<int> parents = mssm_parents(random);
  parents.push_back(-1000037);
  return {Sample{model("mssm-cpv"), reference_input("mssm/bench1000"), p}, parents};
}

}  // namespace

const std::vector<StressFamily>& stress_families() {
  static const std::vector<StressFamily> families{{"ordinary MSSM", ordinary},
                                                  {"small RPV terms", small_rpv},
                                                  {"small mass gaps", small_gap},
                                                  {"internal thresholds", internal_threshold},
                                                  {"degenerate sfermions", degenerate_sfermions},
                                                  {"10 TeV states", heavy_states},
                                                  {"mA = mZ", light_pseudoscalar},
                                                  {"alignment limit", alignment},
                                                  {"heavy vectors", heavy_vectors},
                                                  {"CP phases", phases},
                                                  {"loop masses, schemes", with_loop_masses}};
  return families;
}

}  // namespace decayscan::test
