#include "feynman_rules.hpp"

#include <algorithm>
#include <vector>

namespace feynman {
namespace {

using decayscan::Process;
using Complex = std::complex<double>;
using Spinor = std::array<Complex, 4>;

enum class Kind { scalar, vector, spinor, barred_spinor };

/// What a leg brings to the decay vertex: its incoming momentum and the wave function of its kind.
struct Wave {
  Vector momentum;
  double scalar = 1;
  Vector vector{};
  Spinor spinor{};
};

/// A leg of the vertex, in the order of process.hpp.
struct Leg {
  Kind kind;
  std::size_t particle;
};

using Waves = std::array<const Wave*, 3>;

std::array<Leg, 3> legs_of(Process process) {
  using enum Kind;
  switch (process) {
    case Process::f_fs:
      return {{{barred_spinor, 0}, {spinor, 1}, {scalar, 2}}};
    case Process::f_fv:
      return {{{barred_spinor, 0}, {spinor, 1}, {vector, 2}}};
    case Process::s_ff:
      return {{{barred_spinor, 1}, {spinor, 2}, {scalar, 0}}};
    case Process::s_ss:
      return {{{scalar, 0}, {scalar, 1}, {scalar, 2}}};
    case Process::s_sv:
      return {{{scalar, 0}, {scalar, 1}, {vector, 2}}};
    case Process::v_ff:
      return {{{barred_spinor, 1}, {spinor, 2}, {vector, 0}}};
    case Process::v_ss:
      return {{{scalar, 1}, {scalar, 2}, {vector, 0}}};
    case Process::v_sv:
      return {{{scalar, 1}, {vector, 0}, {vector, 2}}};
    case Process::v_vv:
      return {{{vector, 0}, {vector, 1}, {vector, 2}}};
    default:
      return {{{scalar, 0}, {vector, 1}, {vector, 2}}};
  }
}

/// x a + y b
template <class Array>
Array combine(double x, const Array& a, double y = 0, const Array& b = {}) {
  return {x * a[0] + y * b[0], x * a[1] + y * b[1], x * a[2] + y * b[2], x * a[3] + y * b[3]};
}

/// a-slash times a spinor, in the chiral basis with the left-handed components first.
Spinor slash(const Vector& a, const Spinor& s) {
  const Complex up(a[1], a[2]);
  const Complex down(a[1], -a[2]);
  return {(a[0] - a[3]) * s[2] - down * s[3], (a[0] + a[3]) * s[3] - up * s[2], (a[0] + a[3]) * s[0] + down * s[1],
          (a[0] - a[3]) * s[1] + up * s[0]};
}

Spinor chiral(Complex left, Complex right, const Spinor& s) {
  return {left * s[0], left * s[1], right * s[2], right * s[3]};
}

Complex bar_times(const Spinor& a, const Spinor& b) {
  return conj(a[0]) * b[2] + conj(a[1]) * b[3] + conj(a[2]) * b[0] + conj(a[3]) * b[1];
}

/// u(p), which for a negative energy is v(-p).
Spinor dirac_spinor(const Vector& p, double mass, std::size_t spin) {
  Spinor rest{};
  rest[spin] = 1;
  rest[spin + 2] = p[0] > 0 ? 1 : -1;
  const double norm = 1 / std::sqrt(2 * (std::abs(p[0]) + mass));
  return combine(norm, slash(p, rest), norm * mass, rest);
}

/// Linear polarisations of a vector that moves in the x-z plane.
std::vector<Vector> polarisations(const Vector& p, double mass) {
  const double length = std::hypot(p[1], p[3]);
  if (length == 0) return {{0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
  const double x = p[1] / length;
  const double z = p[3] / length;
  std::vector<Vector> result{{0, z, 0, -x}, {0, 0, 1, 0}};
  if (mass > 0) result.push_back({length / mass, p[0] * x / mass, 0, p[0] * z / mass});
  return result;
}

double determinant(const std::array<Vector, 4>& rows) {
  std::array<std::size_t, 4> column{0, 1, 2, 3};
  double sum = 0;
  do {
    double term = 1;
    for (std::size_t i = 0; i < 4; ++i) {
      term *= rows[i][column[i]];
      for (std::size_t j = 0; j < i; ++j) term *= column[j] > column[i] ? -1 : 1;
    }
    sum += term;
  } while (std::next_permutation(column.begin(), column.end()));
  return sum;
}

double incoming_sign(const Leg& leg) { return leg.particle == 0 ? 1 : -1; }

std::vector<Wave> external_waves(const Decay& decay, const Leg& leg, const Momenta& momentum) {
  const Vector p = combine(incoming_sign(leg), momentum[leg.particle]);
  const double mass = decay.mass[leg.particle];
  std::vector<Wave> waves;
  if (leg.kind == Kind::scalar) {
    waves.push_back({.momentum = p});
  } else if (leg.kind == Kind::vector) {
    for (const Vector& e : polarisations(p, mass)) waves.push_back({.momentum = p, .vector = e});
  } else {
    const Vector flow = leg.kind == Kind::spinor ? p : combine(-1, p);
    for (const std::size_t spin : {0, 1}) waves.push_back({.momentum = p, .spinor = dirac_spinor(flow, mass, spin)});
  }
  return waves;
}

/// The wave of a leg with incoming charge q after it has emitted a photon and propagated to the decay vertex.
Wave after_emission(const Wave& wave, Kind kind, double mass, double q, const Vector& k, const Vector& e) {
  const Vector& p = wave.momentum;
  const Vector inner = combine(1, p, -1, k);
  const double factor = q / (-2 * dot(p, k));
  Wave result{.momentum = inner};
  if (kind == Kind::scalar) {
    result.scalar = factor * 2 * dot(p, e);
  } else if (kind == Kind::vector) {
    // The Yang-Mills vertex, with the incoming momenta p, -k and -inner.
    const Vector& w = wave.vector;
    const Vector current = combine(1, combine(dot(combine(1, p, 1, inner), e), w, dot(combine(1, k, -1, inner), w), e),
                                   -dot(w, e), combine(1, p, 1, k));
    result.vector = combine(factor, current, -factor * dot(inner, current) / (mass * mass), inner);
  } else {
    const Spinor emitted = slash(e, wave.spinor);
    const double flow = kind == Kind::spinor ? 1 : -1;
    result.spinor = combine(factor, slash(inner, emitted), flow * factor * mass, emitted);
  }
  return result;
}

Complex three_vectors(const Decay& decay, const Waves& waves) {
  std::array<double, 3> a{};
  std::array<double, 3> structure{};
  double trace = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const Wave& next = *waves[(k + 1) % 3];
    const Wave& last = *waves[(k + 2) % 3];
    a[k] = dot(waves[k]->vector, combine(1, next.momentum, -1, last.momentum));
    structure[k] = a[k] * dot(next.vector, last.vector);
    trace += 2 * decay.mass[k] * decay.mass[k] * structure[k];
  }
  const auto& f = decay.form;
  const auto odd = [&](std::size_t k) {
    if (f[4 + k] == 0.0) return Complex();
    return f[4 + k] *
           Complex(0, determinant({waves[0]->vector, waves[1]->vector, waves[2]->vector, waves[k]->momentum}));
  };
  return f[0] * (structure[0] + structure[1] + structure[2]) + f[1] * structure[1] + f[2] * structure[2] +
         f[3] * (a[0] * a[1] * a[2] + trace) + odd(0) + odd(1);
}

Complex vertex(const Decay& decay, const Waves& waves) {
  const auto& f = decay.form;
  const Wave& a = *waves[0];
  const Wave& b = *waves[1];
  const Wave& c = *waves[2];
  switch (decay.process) {
    case Process::f_fs:
    case Process::s_ff:
      return bar_times(a.spinor, chiral(f[0], f[1], b.spinor)) * c.scalar;
    case Process::f_fv:
    case Process::v_ff:
      return bar_times(a.spinor, slash(c.vector, chiral(f[0], f[1], b.spinor))) +
             dot(c.vector, b.momentum) * bar_times(a.spinor, chiral(f[2], f[3], b.spinor));
    case Process::s_ss:
      return f[0] * a.scalar * b.scalar * c.scalar;
    case Process::v_vv:
      return three_vectors(decay, waves);
    case Process::s_sv:
    case Process::v_ss:
      return f[0] * a.scalar * b.scalar * dot(c.vector, combine(1, a.momentum, -1, b.momentum));
    default: {
      const double odd = f[2] == 0.0 ? 0 : determinant({b.vector, c.vector, b.momentum, c.momentum});
      return a.scalar * (f[0] * dot(b.vector, c.vector) + f[1] * dot(b.vector, c.momentum) * dot(c.vector, b.momentum) +
                         f[2] * Complex(0, odd));
    }
  }
}

/// Sums |amplitude(i, j, l)|^2 over the states of the three legs.
template <class Amplitude>
double sum_over_states(const std::array<std::vector<Wave>, 3>& waves, const Amplitude& amplitude) {
  double sum = 0;
  for (std::size_t i = 0; i < waves[0].size(); ++i) {
    for (std::size_t j = 0; j < waves[1].size(); ++j) {
      for (std::size_t l = 0; l < waves[2].size(); ++l) sum += std::norm(amplitude(i, j, l));
    }
  }
  return sum;
}

std::array<std::vector<Wave>, 3> external_waves(const Decay& decay, const Momenta& momentum) {
  const auto legs = legs_of(decay.process);
  return {external_waves(decay, legs[0], momentum), external_waves(decay, legs[1], momentum),
          external_waves(decay, legs[2], momentum)};
}

}  // namespace

double dot(const Vector& a, const Vector& b) { return a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]; }

Momenta split(const Decay& decay, double energy, double cosine) {
  const double p = std::sqrt(decayscan::kallen(energy, decay.mass[1], decay.mass[2])) / (2 * energy);
  const double x = p * std::sqrt(1 - cosine * cosine);
  const double z = p * cosine;
  return {{{energy, 0, 0, 0}, {std::hypot(p, decay.mass[1]), x, 0, z}, {std::hypot(p, decay.mass[2]), -x, 0, -z}}};
}

double spin_sum(const Decay& decay) {
  const auto w = external_waves(decay, split(decay, decay.mass[0], 0.3));
  return sum_over_states(w, [&](auto i, auto j, auto l) { return vertex(decay, {&w[0][i], &w[1][j], &w[2][l]}); });
}

double spin_sum(const Decay& decay, const Charges& charge, const Momenta& momentum, const Vector& k) {
  const auto legs = legs_of(decay.process);
  const auto w = external_waves(decay, momentum);
  double sum = 0;
  for (const Vector& e : polarisations(k, 0)) {
    auto emitted = w;
    for (std::size_t n = 0; n < 3; ++n) {
      const Leg& leg = legs[n];
      const double q = incoming_sign(leg) * charge[leg.particle];
      for (Wave& wave : emitted[n]) wave = after_emission(wave, leg.kind, decay.mass[leg.particle], q, k, e);
    }
    sum += sum_over_states(w, [&](auto i, auto j, auto l) {
      // The four-point vertex is the minimal substitution in one that is linear in the momenta.
      std::array<Wave, 3> coupled{w[0][i], w[1][j], w[2][l]};
      for (std::size_t n = 0; n < 3; ++n)
        coupled[n].momentum = combine(-incoming_sign(legs[n]) * charge[legs[n].particle], e);
      const bool has_momentum =
          decay.process == Process::s_sv || decay.process == Process::v_ss || decay.process == Process::v_vv;
      const Complex four_point = has_momentum ? vertex(decay, {coupled.data(), &coupled[1], &coupled[2]}) : 0;
      return vertex(decay, {&emitted[0][i], &w[1][j], &w[2][l]}) + vertex(decay, {&w[0][i], &emitted[1][j], &w[2][l]}) +
             vertex(decay, {&w[0][i], &w[1][j], &emitted[2][l]}) + four_point;
    });
  }
  return sum;
}

}  // namespace feynman
