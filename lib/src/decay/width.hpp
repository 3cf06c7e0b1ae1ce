// The width of one decay at one loop: section 2 of Goodsell, Liebler and Staub, arXiv:1703.09237.
#pragma once

#include "decay/decay.hpp"
#include "decay/wave_functions.hpp"
#include "decayscan/result.hpp"

namespace decayscan {

/// What the decays of one point share, in one layer. Thread-safe.
template <Real T>
class OneLoop {
 public:
  OneLoop(const Theory<T>& theory, Layer layer, const Counterterms<T>* counterterms = nullptr)
      : integrals_(theory, layer), wave_functions_(integrals_, counterterms) {}
  OneLoop(const OneLoop&) = delete;
  OneLoop& operator=(const OneLoop&) = delete;

  [[nodiscard]] const Theory<T>& theory() const { return integrals_.theory(); }
  [[nodiscard]] const WaveFunctions<T>& wave_functions() const { return wave_functions_; }

  [[nodiscard]] LoopAmplitude<T> vertex(const Legs& legs, const Plan<T>& plan) const {
    return vertex_correction(integrals_, legs, plan);
  }

  /// The vertex correction plus the wave functions and counter-terms.
  [[nodiscard]] LoopAmplitude<T> amplitude(const Legs& legs, const Plan<T>& plan) const {
    LoopAmplitude<T> sum = vertex(legs, plan);
    const LoopAmplitude<T> wave = wave_functions_.correction(legs, theory().cubic(legs[0], legs[1], legs[2]).empty());
    add(sum.dispersive, wave.dispersive);
    add(sum.absorptive, wave.absorptive);
    return sum;
  }

 private:
  Integrals<T> integrals_;
  WaveFunctions<T> wave_functions_;
};

/// With the physical status, if any; the caller judges the error. Empty if the amplitude vanishes.
template <Real T>
std::optional<Channel> decay_width(const OneLoop<T>& loops, const Decay& decay);

}  // namespace decayscan
