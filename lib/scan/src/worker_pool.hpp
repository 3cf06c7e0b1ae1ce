#pragma once

#include <chrono>
#include <memory>
#include <thread>

#include "decayscan/scan/driver.hpp"

namespace decayscan::scan {

/// The threads of one rank, which compute points one at a time from a queue. The thread that owns the pool computes
/// nothing, so it is always free to talk to other ranks, to save and to stop.
class WorkerPool {
 public:
  WorkerPool(int threads, std::function<Outcome(Index)> compute);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  /// Does not wait for points that are under way.
  ~WorkerPool();

  /// How many more points to ask for. After a positive answer it is 0 until the next add().
  Index demand();
  /// An empty range means that there is no more.
  void add(Range points);
  /// Drops the points that wait or are under way.
  void abandon();
  /// Whether every point has been computed, or one has thrown.
  [[nodiscard]] bool ended() const;
  void rethrow_error() const;

  /// Whether outcomes take so much memory that they should be saved now.
  [[nodiscard]] bool full() const;
  /// In ascending order.
  std::vector<Outcome> take_outcomes();
  /// What was computed since the last call.
  Tally take_tally();

  /// Sleeps until the pool needs its owner, or for `longest`.
  void wait(std::chrono::microseconds longest);

 private:
  struct State;
  std::shared_ptr<State> state_;
  std::thread thread_;
};

}  // namespace decayscan::scan
