// Spreads numbered points over ranks and threads. It knows nothing of what a point is or how results are stored.
#pragma once

#include <functional>
#include <vector>

#include "decayscan/scan/communicator.hpp"
#include "decayscan/scan/ranges.hpp"

namespace decayscan::scan {

struct Tally {
  Index done = 0, failed = 0, unstable = 0;

  Tally& operator+=(const Tally& other) {
    done += other.done;
    failed += other.failed;
    unstable += other.unstable;
    return *this;
  }
};

struct Outcome {
  Index index = 0;
  Bytes record;
  Tally tally;
};

struct Work {
  /// Runs on many threads at once. It must own all that it uses, because a stop does not wait for it to return.
  std::function<Outcome(Index)> compute;
  /// Puts this rank's latest outcomes, in ascending order, on the disk. Runs on a thread of its own.
  std::function<void(const std::vector<Outcome>&)> save;
  /// Told the sum over all ranks, at the root.
  std::function<void(const Tally&)> progress;
  int threads = 1;
  /// The longest that an outcome waits to be saved.
  double checkpoint_seconds = 10;
};

/// Computes and saves every point of `points`, which only the root needs. Each rank asks the root for more as it runs
/// low, and saves its own outcomes. All ranks call it together, and get false if one of them was asked to stop.
bool distribute(const Communicator& world, const RangeSet& points, const Work& work);

/// Runs `function` with this many threads at TBB's disposal, or with all cores if `threads` is 0.
void with_threads(int threads, const std::function<void()>& function);

}  // namespace decayscan::scan
