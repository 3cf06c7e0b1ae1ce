// The renormalisation scale and SPheno's block DECAYOPTIONS.
#pragma once

#include <string>

#include "decayscan/input.hpp"

namespace decayscan {

constexpr const char* kScaleKey = "Q";
constexpr const char* kRegulatorKey = "DECAYOPTIONS.1201";

/// Whether `key`, in any case, is in block DECAYOPTIONS.
bool is_option_key(const std::string& key);

/// Why an option cannot have this value; empty if it can. `address` is in upper case.
std::string option_problem(const std::string& address, double value);

/// Throws InputError if the input asks for an option that is not supported.
void require_supported_options(const Input& input);

}  // namespace decayscan
