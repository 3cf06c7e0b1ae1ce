// Stopping on request.
#pragma once

#include <stdexcept>

namespace decayscan::scan {

/// From now on SIGTERM, SIGINT and SIGUSR1 ask for a stop, and a write past a file size limit fails as on a full disk.
void handle_signals();

bool stop_requested();

/// A job gave up on request, and left everything in order.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

void throw_if_stop_requested();

}  // namespace decayscan::scan
