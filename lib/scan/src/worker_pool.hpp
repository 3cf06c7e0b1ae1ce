#pragma once

#include <chrono>
#include <memory>
#include <thread>

#include "decayscan/scan/driver.hpp"

namespace decayscan::scan {

/// The threads of one rank, which compute points one at a time from a queue, and one more that saves them. The thread
/// that owns the pool does neither, so it is always free to talk to other ranks and to stop, however slow the disk.
class WorkerPool {
 public:
  explicit WorkerPool(const Work& work);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  /// Does not wait for points that are under way.
  ~WorkerPool();

  /// How many more points to ask for. After a positive answer it is 0 until the next add().
  Index demand();
  /// An empty range means that there is no more.
  void add(Range points);
  /// Whether every point has been computed, or computing or saving has thrown.
  [[nodiscard]] bool ended() const;
  /// Drops the points that wait or are under way, saves the others, and throws what has been thrown.
  void finish();

  /// What was computed since the last call.
  Tally take_tally();

  /// Sleeps until the pool needs its owner, or for `longest`.
  void wait(std::chrono::microseconds longest);

 private:
  struct State;

  void stop_saving();

  std::shared_ptr<State> state_;
  std::thread thread_, saver_;
};

}  // namespace decayscan::scan
