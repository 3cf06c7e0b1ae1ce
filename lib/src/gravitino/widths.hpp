// The decays of any particle of a supersymmetric model to its partner and the gravitino.
#pragma once

#include "decayscan/result.hpp"
#include "model/compiled_model.hpp"
#include "theory/theory.hpp"

namespace decayscan {

constexpr int kGravitino = 1000039;

/// At tree level, with the external masses and mixing. A W, Z or top that is off its shell, or nearly so, gives rows of
/// three or four bodies too.
template <Real T>
std::vector<OtherChannel> gravitino_channels(const CompiledModel& model, const Theory<T>& theory, int parent_field,
                                             double gravitino_mass);

}  // namespace decayscan
