// The jobs that make or change a results file. All ranks call them together. They throw InputError before they touch
// anything, and Stopped after a signal. However one ends, the output is either as it was or complete.
#pragma once

#include "decayscan/io/scan/card.hpp"
#include "decayscan/scan/driver.hpp"

namespace decayscan::scan {

/// Is told, at the root, how a job is going.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void note(const std::string& text) = 0;
  /// `earlier` was done by other jobs.
  virtual void begin(Index points, const Tally& earlier) = 0;
  /// What this job has done. Called very often.
  virtual void advance(const Tally& tally) = 0;
  virtual void end() = 0;
};

struct Job {
  Communicator& world;
  Observer& observer;
  std::string output;
  /// Of this rank.
  int threads = 1;
  double checkpoint_seconds = 10;
};

struct RunRequest {
  std::string card;
  Overrides overrides;
  /// Counted from 1.
  Index part = 1, parts = 1;
  bool resume = false;
  bool overwrite = false;
};

void run_scan(const Job& job, const RunRequest& request);

struct RerunRequest {
  Precision precision = Precision::quad;
  /// Without either, the unstable points.
  std::optional<RangeSet> points;
  bool all = false;
};

/// Carries on by itself where the same rerun was interrupted.
void rerun_scan(const Job& job, const RerunRequest& request);

void merge_parts(const Job& job, const std::vector<std::string>& parts, bool overwrite);

/// From a few points that are spread over the scan.
struct CostEstimate {
  Definition definition;
  Index points = 0;
  Tally sample;
  double core_seconds_per_point = 0, file_bytes = 0, journal_bytes = 0;
};

/// Checks all the input as a run would, on this rank alone.
CostEstimate estimate_cost(const RunRequest& request);

/// Reads a list such as "0,5,10-20".
RangeSet parse_points(const std::string& list);
/// Throws InputError unless `file`, which has the points `held`, has all of `points`.
void require_points(const RangeSet& points, Range held, const std::string& file);

}  // namespace decayscan::scan
