#pragma once

#include "decayscan/renumbering.hpp"

namespace decayscan {

bool input_has_codes_by_mass(const CompiledModel& model, const Input& input);

Input renumbered(const CompiledModel& model, const Input& input, bool sm_codes_by_mass);

}  // namespace decayscan
