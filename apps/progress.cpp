#include "progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace decayscan::app {
namespace {

/// A launcher gives its ranks a pipe, so what counts is the launcher's own stderr.
bool writes_to_terminal(bool has_launcher) {
  if (!has_launcher) return isatty(STDERR_FILENO) != 0;
  std::error_code unknown;
  const std::string target = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), unknown);
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

std::string three_digits(double value) {
  return value < 99.95 ? fmt::format("{:.3g}", value) : fmt::format("{:.0f}", value);
}

}  // namespace

std::string duration_text(double seconds) {
  const long whole = std::lround(seconds);
  if (whole < 60) return seconds < 9.95 ? fmt::format("{:.1f} s", seconds) : fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

std::string size_text(double bytes) {
  for (const char* unit : {"B", "kB", "MB", "GB"}) {
    if (bytes < 999.5) return three_digits(bytes) + " " + unit;
    bytes /= 1000;
  }
  return three_digits(bytes) + " TB";
}

Progress::Progress(const std::string& style, bool has_launcher) : style_(style) {
  if (style == "auto") style_ = writes_to_terminal(has_launcher) ? "bar" : "lines";
}

Progress::~Progress() { break_line(); }

void Progress::note(const std::string& text) { fmt::print(stderr, "note: {}\n", text); }

void Progress::break_line() {
  if (line_is_open_) std::fputc('\n', stderr);
  line_is_open_ = false;
}

void Progress::begin(scan::Index points, const scan::Tally& earlier) {
  if (earlier.done > 0) note(fmt::format("resuming with {} of {} points done", earlier.done, points));
  points_ = points;
  earlier_ = earlier;
  start_ = std::chrono::steady_clock::now();
  next_seconds_ = style_ == "bar" ? 0 : 5;
}

double Progress::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Progress::advance(const scan::Tally& tally) {
  tally_ = tally;
  const double now = seconds();
  if (now < next_seconds_) return;
  next_seconds_ = now + (style_ == "bar" ? 0.2 : std::min(now, 60.0));
  show(false);
}

void Progress::end() {
  show(true);
  break_line();
}

void Progress::show(bool last) {
  if (style_ == "none") return;
  scan::Tally all = earlier_;
  all += tally_;
  const double rate = static_cast<double>(tally_.done) / seconds();
  const std::string time = last       ? "took " + duration_text(seconds())
                           : rate > 0 ? duration_text(static_cast<double>(points_ - all.done) / rate) + " left"
                                      : "starting";
  const std::string figures =
      fmt::format("{}/s, {}, {} failed, {} unstable", three_digits(rate), time, all.failed, all.unstable);
  const scan::Index percent = points_ == 0 ? 100 : 100 * all.done / points_;
  if (style_ == "lines") {
    fmt::print(stderr, "{} of {} points ({}%), {}\n", all.done, points_, percent, figures);
    return;
  }
  // The escapes keep a line that is too long for the terminal from wrapping, and erase what is left of the last one.
  fmt::print(stderr, "\r\x1B[?7l[{:<20}] {}/{}, {}\x1B[K\x1B[?7h", std::string(percent / 5, '#'), all.done, points_,
             figures);
  line_is_open_ = true;
}

}  // namespace decayscan::app
