// The members of OneLoop that decide how much precision each triangle gets.
#include "decay/mixed_precision.hpp"
#include "decay/one_loop.hpp"

namespace decayscan {
namespace {

/// What stands for the triangles that are left out.
template <Real T>
Amplitude<T> unknown_amplitude(const std::array<double, kFormFactors>& units, double size) {
  Amplitude<T> result{};
  for (auto& form_factors : result) {
    for (std::size_t k = 0; k < kFormFactors; ++k) form_factors[k].error = loop_factor<double>() * size * units[k];
  }
  return result;
}

template <Real T>
void add_unknown(LoopAmplitude<T>& sum, const std::array<double, kFormFactors>& units, double size) {
  add(sum.dispersive, unknown_amplitude<T>(units, size));
  add(sum.absorptive, unknown_amplitude<T>(units, size));
}

}  // namespace

template <Real T>
LoopAmplitude<T> OneLoop<T>::vertex(const Legs& legs, double allowed) const {
  if (planner_) return vertex_correction(integrals_, legs, planner_(theory(), legs));
  VertexDiagrams<T> diagrams(theory(), legs);
  LoopAmplitude<T> result;
  if (rough_ == nullptr) {
    result =
        vertex_correction(integrals_, legs, diagrams.take(allowed, std::is_same_v<T, double> && allowed > 0), allowed);
  } else {
    // In double a triangle is wrong by less than this share of its size, unless its own estimate says otherwise.
    constexpr double kRounding = 1e-13;
    result = vertex_correction(integrals_, legs, diagrams.take(allowed / kRounding), allowed);
    const Plan<double> small = narrowed<T>(diagrams.take(allowed).diagrams);
    add(result, widened<T>(vertex_correction(rough_->integrals(), legs, small, allowed)));
  }
  if (const double left = diagrams.left(); left > 0) add_unknown(result, form_factor_units(theory(), legs), left);
  return result;
}

template <Real T>
Correction<T> OneLoop<T>::unrotated(const Legs& legs) const {
  const auto units = form_factor_units(theory(), legs);
  double tree = 0;
  for (const Vertex<T>& v : theory().cubic(legs[0], legs[1], legs[2])) tree += v.size;
  const double allowed = negligible() * tree;
  return {vertex(legs, allowed / units[0] / loop_factor<double>()), wave_functions_.correction(legs, allowed)};
}

// The first guess of the amplitude's size leaves room for cancellations; later ones come from its value.
template <Real T>
LoopAmplitude<T> OneLoop<T>::with_vertex(const Legs& legs, const Kinematics<T>& kinematics,
                                         LoopAmplitude<T> sum) const {
  constexpr double kCancellation = 1e-4;
  const auto take = [&](const Plan<T>& plan, double allowed) {
    add(sum, vertex_correction(integrals_, legs, plan, allowed));
  };
  if (planner_) {
    take(planner_(theory(), legs), 0);
    return sum;
  }
  const auto size = [&](const LoopAmplitude<T>& a) {
    return length(kinematics.helicities(a.dispersive)) + length(kinematics.helicities(a.absorptive));
  };
  const auto units = form_factor_units(theory(), legs);
  const double unit = length(kinematics.helicities(unknown_amplitude<T>(units, 1))).error;
  const auto allowed_beside = [&](const LoopAmplitude<T>& a) {
    const auto [value, error] = size(a);
    return negligible() * (value - error) / unit;
  };
  if (rough_ != nullptr && negligible() > 0) {
    const LoopAmplitude<T> guess = widened<T>(rough_->vertex(legs, allowed_beside(sum) / 100));
    const double allowed = allowed_beside(Correction<T>{guess, sum}.total());
    return Correction<T>{size(guess).error <= 10 * allowed * unit ? guess : vertex(legs, allowed), sum}.total();
  }
  VertexDiagrams<T> diagrams(theory(), legs);
  // What is left out can be added later, but the error of an integral stays.
  const double guess = negligible() * kCancellation * diagrams.left();
  take(diagrams.take(guess), kCancellation * guess);
  while (diagrams.left() > 0) {
    const double allowed = allowed_beside(sum);
    if (diagrams.left() <= allowed) {
      add_unknown(sum, units, diagrams.left());
      break;
    }
    take(diagrams.take(allowed), allowed / 10);
  }
  return sum;
}

#define INSTANTIATE(T)                                                     \
  template LoopAmplitude<T> OneLoop<T>::vertex(const Legs&, double) const; \
  template Correction<T> OneLoop<T>::unrotated(const Legs&) const;         \
  template LoopAmplitude<T> OneLoop<T>::with_vertex(const Legs&, const Kinematics<T>&, LoopAmplitude<T>) const;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
