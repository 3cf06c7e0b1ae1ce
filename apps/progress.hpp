#pragma once

#include <chrono>

#include "decayscan/scan/jobs.hpp"

namespace decayscan::app {

/// Shows a job's progress on stderr: as a bar on a terminal, and as a line now and then in a log.
class Progress : public scan::Observer {
 public:
  /// `style` is "auto", "bar", "lines" or "none".
  Progress(const std::string& style, bool has_launcher);
  ~Progress() override;

  void note(const std::string& text) override;
  void begin(scan::Index points, const scan::Tally& earlier) override;
  void advance(const scan::Tally& tally) override;
  void end() override;

  /// Ends a bar's line, so that a message can follow.
  void break_line();

 private:
  [[nodiscard]] double seconds() const;
  void show(bool last);

  std::string style_;
  scan::Index points_ = 0;
  scan::Tally earlier_, tally_;
  std::chrono::steady_clock::time_point start_;
  double next_seconds_ = 0;
  bool line_is_open_ = false;
};

/// As in "42 s", "3 min 20 s" or "2 h 05 min".
std::string duration_text(double seconds);
/// As in "350 kB" or "1.2 GB".
std::string size_text(double bytes);

}  // namespace decayscan::app
