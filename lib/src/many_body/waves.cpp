#include "many_body/waves.hpp"

namespace decayscan::many_body {
namespace {

constexpr std::size_t kGoldstone = 4;

template <Real T>
Complex<T> times_i(const Complex<T>& z) {
  return {-z.imag(), z.real()};
}

template <Real T, class Parts>
inline Complex<T> dot(const Wave<T>& a, const Parts& b) {
  return times(a.part[0], b[0]) - times(a.part[1], b[1]) - times(a.part[2], b[2]) - times(a.part[3], b[3]);
}

/// a + factor b
template <Real T>
Momentum<T> plus(const Momentum<T>& a, int factor, const Momentum<T>& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]};
}

template <Real T, class Parts>
inline void add_vector(Wave<T>& sum, const Complex<T>& factor, const Parts& vector) {
  for (std::size_t k = 0; k < 4; ++k) sum.part[k] += times(factor, vector[k]);
}

/// (left PL + right PR) psi
template <Real T>
inline Wave<T> chiral(const Complex<T>& left, const Complex<T>& right, const Wave<T>& psi) {
  const auto& p = psi.part;
  return {{times(left, p[0]), times(left, p[1]), times(right, p[2]), times(right, p[3])}};
}

/// a^T C b
template <Real T>
inline Complex<T> bilinear(const Wave<T>& a, const Wave<T>& b) {
  const auto& x = a.part;
  const auto& y = b.part;
  return times(x[0], y[1]) - times(x[1], y[0]) - times(x[2], y[3]) + times(x[3], y[2]);
}

/// a^T C gamma^mu b
template <Real T>
Wave<T> vector_current(const Wave<T>& a, const Wave<T>& b) {
  const auto& x = a.part;
  const auto& y = b.part;
  const auto both = [&](int left, int right) { return times(x[left], y[right]) + times(y[left], x[right]); };
  const Complex<T> up_up = both(0, 2);
  const Complex<T> up_down = both(0, 3);
  const Complex<T> down_up = both(1, 2);
  const Complex<T> down_down = both(1, 3);
  return {{up_down - down_up, up_up - down_down, times_i(Complex<T>(up_up + down_down)), -up_down - down_up}};
}

template <Real T>
Wave<T> as_wave(const Momentum<T>& p) {
  return {{p[0], p[1], p[2], p[3]}};
}

/// The currents of one vertex. Its legs a, b and the third have the bits 1, 2 and 4.
template <Real T>
struct Currents {
  const Junction<T>& vertex;
  /// P_a - P_b, P_b - P_third and P_a - P_third.
  Momentum<T> ab, bc, ac;

  [[nodiscard]] const Complex<T>& c(unsigned goldstones) const { return vertex.value[goldstones][0]; }
  [[nodiscard]] Wave<T> coupled(unsigned goldstones, const Wave<T>& psi) const {
    return chiral(vertex.value[goldstones][0], vertex.value[goldstones][1], psi);
  }

  [[nodiscard]] Wave<T> of_two_fermions(const Wave<T>& a, const Wave<T>& b) const {
    if (vertex.spins[2] == Spin::scalar) return {{bilinear(a, coupled(0, b))}};
    Wave<T> current = vector_current(a, coupled(0, b));
    current.part[kGoldstone] = bilinear(a, coupled(4, b));
    return current;
  }

  // The flow is reversed, which turns gamma (L PL + R PR) into -gamma (R PL + L PR).
  [[nodiscard]] Wave<T> of_fermion_and_boson(const Wave<T>& a, const Wave<T>& b) const {
    if (vertex.spins[1] == Spin::scalar) return chiral(b.part[0], b.part[0], coupled(0, a));
    Wave<T> current = chiral(b.part[kGoldstone], b.part[kGoldstone], coupled(2, a));
    add_vector(current, Complex<T>(-1), coupled(0, slashed(b, a)).part);
    return current;
  }

  [[nodiscard]] Wave<T> of_two_scalars(const Wave<T>& a, const Wave<T>& b) const {
    const Complex<T> product = times(a.part[0], b.part[0]);
    if (vertex.spins[2] == Spin::scalar) return {{times(c(0), product)}};
    Wave<T> current;
    add_vector(current, times(c(0), product), ab);
    current.part[kGoldstone] = times(c(4), product);
    return current;
  }

  [[nodiscard]] Wave<T> of_scalar_and_vector(const Wave<T>& a, const Wave<T>& b) const {
    const Complex<T>& s = a.part[0];
    const Complex<T>& g = b.part[kGoldstone];
    if (vertex.spins[2] == Spin::scalar) return {{times(s, Complex<T>(times(c(0), dot(b, ac)) + times(c(2), g)))}};
    Wave<T> current;
    add_vector(current, times(c(0), s), b.part);
    add_vector(current, times(c(2), times(s, g)), ab);
    current.part[kGoldstone] = times(s, Complex<T>(times(c(4), dot(b, ac)) + times(c(6), g)));
    return current;
  }

  [[nodiscard]] Wave<T> of_two_vectors(const Wave<T>& a, const Wave<T>& b) const {
    const Complex<T>& ga = a.part[kGoldstone];
    const Complex<T>& gb = b.part[kGoldstone];
    const Complex<T> product = dot(a, b.part);
    const Complex<T> with_a = dot(a, bc);
    const Complex<T> with_b = dot(b, ac);
    // The third leg as a scalar, or as a Goldstone boson.
    const unsigned third = vertex.spins[2] == Spin::scalar ? 0 : 4;
    Complex<T> scalar =
        times(c(third), product) + times(c(third + 1), times(ga, with_b)) + times(c(third + 2), times(gb, with_a));
    if (third == 0) return {{scalar + times(c(3), times(ga, gb))}};
    Wave<T> current;
    add_vector(current, Complex<T>(times(c(0), product) + times(c(3), times(ga, gb))), ab);
    add_vector(current, Complex<T>(times(c(0), with_a) + times(c(1), ga)), b.part);
    add_vector(current, Complex<T>(times(c(2), gb) - times(c(0), with_b)), a.part);
    current.part[kGoldstone] = scalar;
    return current;
  }

  [[nodiscard]] Wave<T> operator()(const Wave<T>& a, const Wave<T>& b) const {
    const auto [first, second, third] = vertex.spins;
    if (first == Spin::fermion) return second == Spin::fermion ? of_two_fermions(a, b) : of_fermion_and_boson(a, b);
    if (first == Spin::scalar) return second == Spin::scalar ? of_two_scalars(a, b) : of_scalar_and_vector(a, b);
    return of_two_vectors(a, b);
  }
};

template <Real T>
Complex<T> contact_term(const Contact<T>& vertex, const std::array<const Waves<T>*, 4>& legs,
                        const std::array<const Wave<T>*, 4>& waves) {
  Complex<T> scalars(1);
  boost::container::static_vector<const Wave<T>*, 4> v;
  for (unsigned k = 0; k < 4; ++k) {
    if ((vertex.goldstones >> k & 1U) != 0) {
      scalars = times(scalars, Complex<T>(-times_i(waves[k]->part[kGoldstone])));
    } else if (legs[k]->spin == Spin::scalar) {
      scalars = times(scalars, waves[k]->part[0]);
    } else {
      v.push_back(waves[k]);
    }
  }
  const auto g = [&](int i, int j) { return dot(*v[i], v[j]->part); };
  const auto& c = vertex.value;
  if (v.size() < 4) return times(c[0], v.empty() ? scalars : times(scalars, g(0, 1)));
  return times(c[0], times(g(0, 1), g(2, 3))) + times(c[1], times(g(0, 2), g(1, 3))) +
         times(c[2], times(g(0, 3), g(1, 2)));
}

}  // namespace

template <Real T>
Wave<T> slashed(const Wave<T>& vector, const Wave<T>& fermion) {
  const auto& v = vector.part;
  const auto& p = fermion.part;
  const Complex<T> forward = v[0] + v[3];
  const Complex<T> backward = v[0] - v[3];
  const Complex<T> raising = v[1] + times_i(v[2]);
  const Complex<T> lowering = v[1] - times_i(v[2]);
  return {{times(backward, p[2]) - times(lowering, p[3]), times(forward, p[3]) - times(raising, p[2]),
           times(forward, p[0]) + times(lowering, p[1]), times(raising, p[0]) + times(backward, p[1])}};
}

// Both are the states at rest, boosted. The vector's time component is then gauged away.
template <Real T>
Waves<T> external_waves(Spin spin, const T& mass, const Momentum<T>& momentum, bool is_parent, int stride) {
  using std::sqrt;
  Waves<T> waves{spin, is_parent ? momentum : plus<T>({}, -1, momentum)};
  const T& energy = momentum[0];
  if (spin == Spin::scalar) waves.states.push_back({{Complex<T>(1)}});
  if (spin == Spin::fermion) {
    const T norm = 1 / sqrt(2 * (energy + mass));
    for (int k = 0; k < 2; ++k) {
      Wave<T> at_rest;
      at_rest.part[k] = norm;
      at_rest.part[2 + k] = is_parent ? norm : T(-norm);
      Wave<T>& wave = waves.states.emplace_back(slashed(as_wave(waves.momentum), at_rest));
      add_vector(wave, Complex<T>(mass), at_rest.part);
      wave.place = k * stride;
    }
  }
  for (int k = 1; spin == Spin::vector && k <= 3; ++k) {
    Wave<T>& wave = waves.states.emplace_back();
    const T along = momentum[k] / energy;
    for (int i = 1; i <= 3; ++i) wave.part[i] = (i == k ? 1 : 0) - along * momentum[i] / (energy + mass);
    wave.part[kGoldstone] = along;
    wave.place = (k - 1) * stride;
  }
  return waves;
}

template <Real T>
Waves<T> join(const Junction<T>& vertex, const Waves<T>& a, const Waves<T>& b) {
  const Currents<T> current{vertex, plus(a.momentum, -1, b.momentum), plus(a.momentum, 2, b.momentum),
                            plus(b.momentum, 2, a.momentum)};
  Waves<T> result{vertex.spins[2], plus(a.momentum, 1, b.momentum)};
  for (const Wave<T>& x : a.states) {
    for (const Wave<T>& y : b.states) result.states.emplace_back(current(x, y)).place = x.place + y.place;
  }
  return result;
}

template <Real T>
void propagate(Waves<T>& current, const T& mass) {
  if (current.spin == Spin::vector) return;
  for (Wave<T>& wave : current.states) {
    if (current.spin == Spin::scalar) {
      wave.part[0] = -wave.part[0];
      continue;
    }
    const Wave<T> kinetic = slashed(as_wave(current.momentum), wave);
    for (std::size_t k = 0; k < 4; ++k) wave.part[k] = -kinetic.part[k] - times(wave.part[k], mass);
  }
}

template <Real T>
void add_products(const Waves<T>& waves, const Waves<T>& current, const Complex<T>& factor,
                  std::span<Complex<T>> amplitudes) {
  const auto product = [&](const Wave<T>& a, const Wave<T>& b) -> Complex<T> {
    if (waves.spin == Spin::scalar) return times(a.part[0], b.part[0]);
    if (waves.spin == Spin::fermion) return bilinear(a, b);
    return dot(a, b.part) + times(a.part[kGoldstone], b.part[kGoldstone]);
  };
  for (const Wave<T>& a : waves.states) {
    for (const Wave<T>& b : current.states) amplitudes[a.place + b.place] += times(factor, product(a, b));
  }
}

template <Real T>
void add_contact(const Contact<T>& vertex, const std::array<const Waves<T>*, 4>& legs, const Complex<T>& factor,
                 std::span<Complex<T>> amplitudes) {
  for (const Wave<T>& a : legs[0]->states) {
    for (const Wave<T>& b : legs[1]->states) {
      for (const Wave<T>& c : legs[2]->states) {
        for (const Wave<T>& d : legs[3]->states)
          amplitudes[a.place + b.place + c.place + d.place] +=
              times(factor, contact_term(vertex, legs, {&a, &b, &c, &d}));
      }
    }
  }
}

#define INSTANTIATE(T)                                                                                    \
  template Wave<T> slashed(const Wave<T>&, const Wave<T>&);                                               \
  template Waves<T> external_waves(Spin, const T&, const Momentum<T>&, bool, int);                        \
  template Waves<T> join(const Junction<T>&, const Waves<T>&, const Waves<T>&);                           \
  template void propagate(Waves<T>&, const T&);                                                           \
  template void add_products(const Waves<T>&, const Waves<T>&, const Complex<T>&, std::span<Complex<T>>); \
  template void add_contact(const Contact<T>&, const std::array<const Waves<T>*, 4>&, const Complex<T>&,  \
                            std::span<Complex<T>>);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
