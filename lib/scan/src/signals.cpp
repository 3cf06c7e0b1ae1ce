#include "decayscan/scan/signals.hpp"

#include <atomic>
#include <csignal>

namespace decayscan::scan {
namespace {

std::atomic<bool> requested = false;
static_assert(std::atomic<bool>::is_always_lock_free);

}  // namespace

void handle_signals() {
  struct sigaction action {};
  action.sa_handler = [](int) { requested = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1}) sigaction(signal, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool stop_requested() { return requested; }

void throw_if_stop_requested() {
  if (requested) throw Stopped("stopped on request");
}

}  // namespace decayscan::scan
