// The quick way through the triangles against the plain one, and the selection rule that spares whole channels.
#include "physics/engine.hpp"
#include "precision/batched_triangles.hpp"
#include "support/catch.hpp"
#include "support/samples.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

/// Returns the formulas that it has compared.
std::set<int> compare_batches(const Sample& sample, int parent, Tolerance tolerance) {
  const Theory<double> theory = theory_of<double>(sample);
  const Integrals<double> integrals(theory, LoopPart::finite);
  std::set<int> formulas;
  for (const Decay& decay : open_decays(theory, [&](int code) { return parent == 0 || code == parent; })) {
    const Legs& legs = decay.legs;
    Plan<double> plan = plan_vertex(theory, legs);
    std::erase_if(plan.diagrams, [](const auto& d) { return d.generic->topology != Topology::triangle; });
    const auto plain = [&](const std::vector<Diagram<double>>& diagrams) {
      return sum_diagrams<double>(theory, {theory.mass(legs[0]), theory.mass(legs[1]), theory.mass(legs[2])}, diagrams,
                                  [&](const Diagram<double>& d, IntegralParts<double>& parts) {
                                    integrals.triangle(legs, d.masses, 0, parts);
                                  });
    };
    std::vector<Diagram<double>> rest;
    LoopAmplitude<double> difference = batched_triangles(integrals, legs, plan.diagrams, tolerance, rest);
    add(difference, plain(rest));
    const LoopAmplitude<double> expected = plain(plan.diagrams);
    add(difference, expected, -1.0);
    INFO(decay.codes[0] << " -> " << decay.codes[1] << " " << decay.codes[2]);
    const auto units = form_factor_units(theory, legs);
    for (const auto part : {&LoopAmplitude<double>::dispersive, &LoopAmplitude<double>::absorptive}) {
      for (const auto& form_factors : difference.*part) {
        for (const auto& form_factor : form_factors) CHECK(is_negligible(form_factor));
      }
      if (decay.process != Process::v_vv)
        CHECK(size_of(difference.*part, units).error <=
              tolerance.absolute + 1e-9 * plan.size + 1e-8 * size_of(expected.dispersive, units).value);
    }
    std::multiset<int> taken;
    for (const auto& d : plan.diagrams) taken.insert(d.generic->formula);
    for (const auto& d : rest) taken.erase(taken.find(d.generic->formula));
    formulas.insert(taken.begin(), taken.end());
  }
  return formulas;
}

}  // namespace

TEST_CASE("Batches give each generic triangle as the plain sum does") {
  const Tolerance tolerance = GENERATE(Tolerance{}, Tolerance{1e-6, 1e-8});
  std::set<int> formulas = compare_batches(example("thdm-complex"), 0, tolerance);
  formulas.merge(compare_batches(example("left-right"), 0, tolerance));
  formulas.merge(compare_batches(flavoured_mssm(), 1000037, tolerance));
  formulas.merge(compare_batches(flavoured_mssm(), 1000006, tolerance));
  // FFS and FFV have 6 triangles each; SSS, SSV and SVV have 10.
  CHECK(formulas.size() == 42);
}

TEST_CASE("The decays that CP parities rule out have no amplitude") {
  int ruled_out = 0;
  for (const Sample& sample :
       {reference("thdm-ii/heavyH"), reference("mssm/mixing"), example("nmssm"), example("left-right"),
        example("sm-b-l"), exotic("triplet.toml"), reference("mssm-brpv/bench1000_large")}) {
    const Theory<double> theory = theory_of<double>(sample);
    const Integrals<double> integrals(theory, LoopPart::finite);
    const OneLoop<double> loops(integrals);
    std::set<Codes> open;
    for (const Decay& decay : all_decays(theory)) open.insert(decay.codes);
    std::vector<int> bosons;
    for (int f = 0; f < theory.size(); ++f) {
      const Field<double>& field = theory.field(f);
      if (field.conjugate == f && field.is_physical() && field.spin != Spin::fermion && !field.massless_gauge)
        bosons.push_back(f);
    }
    const auto is_vector = [&](int f) { return theory.field(f).spin == Spin::vector; };
    const auto mass = [&](int f) { return theory.mass(f).mass.value; };
    for (const int x : bosons) {
      for (const int y : bosons) {
        for (const int z : bosons) {
          const auto [low, high] = std::minmax(theory.field(y).pdg, theory.field(z).pdg);
          const Codes codes{theory.field(x).pdg, low, high};
          if (is_vector(y) || (is_vector(x) && is_vector(z)) || mass(x) <= mass(y) + mass(z) || open.contains(codes))
            continue;
          const Process process = is_vector(x) ? Process::v_ss : is_vector(z) ? Process::s_sv : Process::s_ss;
          const Decay decay{process, {x, y, z}, is_vector(x) ? Legs{y, z, x} : Legs{x, y, z}, codes, {}};
          INFO(codes[0] << " -> " << low << " " << high);
          CHECK_FALSE(rows_of(Transition<double>({loops}, decay, {})).has_value());
          ++ruled_out;
        }
      }
    }
  }
  CHECK(ruled_out > 100);
}
