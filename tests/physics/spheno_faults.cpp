#include "physics/spheno_faults.hpp"

#include "decayscan/kernels/phase_space.hpp"
#include "theory/matrix.hpp"
#include "theory/wider.hpp"

namespace decayscan::test {
namespace {

constexpr int kGluino = 1000021;

bool is_triangle(const Diagram<double>& d, std::string_view lines) {
  return d.generic->topology == Topology::triangle && d.generic->lines == lines;
}

/// One triangle of S -> SS, among neutral scalars, and one of S -> SV have the wrong sign. The bubbles of S -> SV whose
/// vector is listed first have their two masses exchanged; among neutral legs that is one of each pair of conjugate W
/// loops.
Plan<double> faulty_plan(const Theory<double>& theory, const Decay& decay) {
  Plan<double> plan = plan_vertex(theory, decay.legs);
  const bool neutral = std::ranges::all_of(decay.legs, [&](int f) { return theory.conjugate(f) == f; });
  for (Diagram<double>& d : plan.diagrams) {
    const bool affected = (decay.process == Process::s_ss && neutral) || decay.process == Process::s_sv;
    if (affected && is_triangle(d, "VSV")) d.factor[0] = -d.factor[0];
    if (decay.process == Process::s_sv && neutral && d.generic->lines == "VS" &&
        theory.field(d.vertices[0]->a).charge > 0) {
      std::swap(d.masses[0], d.masses[1]);
    }
  }
  return plan;
}

/// The emission of S -> SV lacks the integral I, which is never assigned. Its coefficient is that of the paper's
/// appendix B.7, summed over the pairs of legs.
double missing_emission(const Theory<double>& theory, const Decay& decay) {
  const Kinematics<double> kinematics(theory, decay);
  const auto& mass = kinematics.masses();
  const double x = mass[0] * mass[0];
  const double y = mass[1] * mass[1];
  const double v = mass[2] * mass[2];
  const auto coefficient = [&](double q0, double q1) {
    const double q2 = q0 - q1;
    const double q3 = q0 + q1;
    return -4 * x * q0 * q0 + 4 * (x + y + v) * q0 * q1 + (2 * x + 6 * y + 2 * v) * q0 * q2 +
           2 * (x - y + v) * q0 * q3 - 4 * y * q1 * q1 - (6 * x + 2 * y + 2 * v) * q1 * q2 + 2 * (y - x + v) * q1 * q3 -
           (2 * x + 2 * y + v) * q2 * q2 + (2 * x - 2 * y - 4 * v) * q2 * q3 + v * q3 * q3;
  };
  const auto coupling_sq = [&](int particle, int boson) {
    const int f = field_of(theory, particle);
    return std::norm(theory.cubic(theory.conjugate(f), f, field_of(theory, boson))[0].coefficient[0].value);
  };
  const auto charge = [&](int k) { return to_real<double>(theory.field(decay.fields[k]).charge); };
  double strength = coupling_sq(11, 22) * coefficient(charge(0), charge(1));
  // The gluon's colour tensor is sqrt(2) T.
  if (theory.field(decay.fields[0]).colour != Colour::singlet)
    strength += coupling_sq(1, 21) * 8 / 3 * coefficient(1, 1);
  const double tree = std::norm(theory.cubic(decay.legs[0], decay.legs[1], decay.legs[2])[0].coefficient[0].value);
  const double integral = phase_space_integrals(mass, 1.0)[0].value;
  return tree * kinematics.multiplicity()[0] * strength * integral / (std::pow(4 * pi<double>(), 3) * v * mass[0]);
}

/// The quark-mass terms of the gluino's self-energy have the wrong sign.
double excess_gluino_constant(const Theory<double>& theory) {
  const int gluino = field_of(theory, kGluino);
  Plan<double> plan =
      plan_self_energy<double>(theory, gluino, Topology::self_energy_slope, [&](int f) { return f == gluino; });
  std::erase_if(plan.diagrams, [](const auto& d) { return d.generic->lines.find('V') != std::string_view::npos; });
  const Integrals<double> integrals(theory, LoopPart::finite);
  const auto slope =
      sum_diagrams<double>(theory, {theory.mass(gluino), theory.mass(gluino)}, plan.diagrams,
                           [&](const auto& d, auto& result) { integrals.slope(gluino, gluino, d.masses, result); })
          .dispersive[0];
  return 2 * loop_factor<double>() * theory.mass(gluino).mass.value * (slope[2].value + slope[3].value).real();
}

using Shares = std::map<int, Complex<double>>;

Shares shares_of(const Field<double>& field) {
  Shares shares;
  for (const auto& share : field.shares) shares[share.multiplet] = share.value;
  return shares;
}

/// The gauge fixing adds m^2 |G><G| to a mass matrix. SPheno omits its entries between two generations of sleptons.
void omit_gauge_fixing(const Fields& gauge_basis, int goldstone, Spectrum<double>& spectrum) {
  auto& fields = spectrum.fields;
  Shares direction = shares_of(fields[goldstone]);
  // Of each field's overlap with the Goldstone boson, the part from each generation.
  std::vector<int> states;
  std::vector<std::array<Complex<double>, 3>> overlaps;
  for (int f = 0; f < static_cast<int>(fields.size()); ++f) {
    std::array<Complex<double>, 3> overlap{};
    for (const auto& share : fields[f].shares) {
      const std::string& name = gauge_basis.multiplets()[share.multiplet].name;
      const auto bracket = name.find('[');
      if (bracket != std::string::npos)
        overlap.at(name[bracket + 1] - '1') += std::conj(direction[share.multiplet]) * share.value;
    }
    if (std::ranges::all_of(overlap, [](auto z) { return std::abs(z) < 1e-30; })) continue;
    states.push_back(f);
    overlaps.push_back(overlap);
  }
  Matrix<Quad> matrix(states.size(), Vector<Quad>(states.size()));
  for (std::size_t a = 0; a < states.size(); ++a) {
    matrix[a][a] = Quad(spectrum.masses[fields[states[a]].mass].mass_sq.value);
    for (std::size_t b = 0; b < states.size(); ++b) {
      for (int k = 0; k < 9; ++k) {
        const Quad product = Quad((std::conj(overlaps[a][k / 3]) * overlaps[b][k % 3]).real());
        if (k / 3 != k % 3) matrix[a][b] -= product * spectrum.masses[fields[goldstone].mass].mass_sq.value;
      }
    }
  }
  const auto before = fields;
  for (const auto& state : hermitian_eigenstates<Quad>(matrix, {})) {
    Shares shares;
    int field = 0;
    for (std::size_t a = 0; a < states.size(); ++a) {
      const auto weight = narrow<double>(state.vector[a]);
      if (std::norm(weight) > 0.5) field = states[a];
      for (const auto& share : before[states[a]].shares) shares[share.multiplet] += weight * share.value;
    }
    const int conjugate = fields[field].conjugate;
    fields[field].shares.clear();
    fields[conjugate].shares.clear();
    for (const auto& [multiplet, value] : shares) {
      fields[field].shares.push_back({multiplet, value});
      if (conjugate != field)
        fields[conjugate].shares.push_back({gauge_basis.multiplets()[multiplet].conjugate, std::conj(value)});
    }
    const auto mass_sq = narrow<double>(state.value);
    if (field != goldstone) spectrum.masses[fields[field].mass] = {rounded(std::sqrt(mass_sq)), rounded(mass_sq)};
  }
}

}  // namespace

Theory<double> spheno_theory(const Sample& sample) {
  const Theory<double> ours = theory_of<double>(sample);
  Spectrum<double> spectrum = ours.spectrum();
  for (const int vector : {23, 24})
    omit_gauge_fixing(sample.model.compiled().fields, ours.field(field_of(ours, vector)).goldstone, spectrum);
  return make_theory(sample.model.compiled(), spectrum);
}

std::vector<External<double>> spheno_externals(const Theory<double>& theory, const RunOptions& options) {
  std::vector<External<double>> externals = theory.externals();
  for (int f = 0; f < theory.size(); ++f) {
    const Field<double>& field = theory.field(f);
    if (options.u_factors == UFactors::none && field.is_physical()) {
      externals[f].pdg = field.pdg;
      externals[f].mass = std::ranges::find(theory.externals(), field.pdg, &External<double>::pdg)->mass;
    }
    if (field.spin != Spin::fermion || field.conjugate != f) continue;
    for (auto& component : externals[f].components) std::swap(component.weight[0], component.weight[1]);
  }
  return externals;
}

double spheno_excess(const OneLoop<double>& loops, const Decay& decay) {
  const Theory<double>& theory = loops.theory();
  const auto vertices = theory.cubic(decay.legs[0], decay.legs[1], decay.legs[2]);
  if (vertices.empty()) return 0;
  const Kinematics<double> kinematics(theory, decay);
  const Helicities<double> tree = kinematics.helicities(amplitude_of(vertices));
  const auto interference = [&](const Plan<double>& plan) {
    return 2 *
           real_product(tree, kinematics.helicities(vertex_correction(loops.integrals(), decay.legs, plan).dispersive))
               .value;
  };
  double excess = 0;
  if (decay.process == Process::s_ss || decay.process == Process::s_sv) {
    excess += interference(faulty_plan(theory, decay)) - interference(plan_vertex(theory, decay.legs));
  }
  if (decay.process == Process::s_sv) excess -= missing_emission(theory, decay);
  if (std::ranges::count(decay.codes, kGluino) > 0)
    excess += real_product(tree, tree).value * excess_gluino_constant(theory);
  return excess;
}

}  // namespace decayscan::test
