// Options that read the same on the command line and in a scan card.
#pragma once

#include <string>

#include "decayscan/error.hpp"
#include "decayscan/result.hpp"

namespace decayscan {

/// "auto", "double" or "quad". Throws InputError for anything else.
Precision parse_precision(const std::string& name, const Location& where);

/// Throws InputError unless it lies between 0 and 1.
double checked_tolerance(double tolerance, const Location& where);

}  // namespace decayscan
