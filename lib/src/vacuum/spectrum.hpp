// From the parameters of a model to its vacuum and its mass eigenstates.
#pragma once

#include "point/point_map.hpp"
#include "theory/spectrum.hpp"

namespace decayscan {

/// Throws PointFailure if the point has no stable vacuum with the model's particles.
template <Real T>
Spectrum<T> find_spectrum(const CompiledModel& model, const PointMap& map, std::span<const double> values);

template <Real T>
Spectrum<T> find_spectrum(const CompiledModel& model, const Point<T>& point);

/// What find_spectrum<double>() gives, and what it has rounded. That has no guard digits, as its errors say.
struct Spectra {
  Spectrum<double> rounded;
  Spectrum<Quad> unrounded;
};

Spectra find_spectra(const CompiledModel& model, const PointMap& map, std::span<const double> values);

/// Whether each field is the same state in both, as far as the errors of `rough` tell. More digits may split a level.
bool have_same_states(const Spectrum<double>& rough, const Spectrum<Quad>& precise);

}  // namespace decayscan
