// Which particles of a model are those of the SM.
#pragma once

#include "model/compiled_model.hpp"

namespace decayscan {

/// Fills in the measured elements, and the standard codes and multiplets of the sectors. An inherited entry need not
/// fit the model; for one of its own file that does not, this throws InputError.
void mark_standard_particles(const ModelSpec& spec, CompiledModel& model);

}  // namespace decayscan
