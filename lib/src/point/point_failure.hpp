#pragma once

#include <stdexcept>

#include "decayscan/result.hpp"

namespace decayscan {

/// Ends the work on one parameter point. Calculator turns it into the status of the result.
struct PointFailure : std::runtime_error {
  PointFailure(PointStatus why, const std::string& reason) : std::runtime_error(reason), status(why) {}
  PointStatus status;
};

}  // namespace decayscan
