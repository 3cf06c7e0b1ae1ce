#include "worker_pool.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

namespace decayscan::scan {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t save_at_bytes = 4 << 20;
/// Computing pauses here until the disk catches up.
constexpr std::size_t pause_at_bytes = 4 * save_at_bytes;

// A rank asks for a second of work when 50 ms are left. The limit per thread bounds the harm when points that fail at
// once are followed by slow ones.
constexpr double batch_seconds = 1;
constexpr double reserve_seconds = 0.05;
constexpr double most_points_per_thread = 512;

}  // namespace

void with_threads(int threads, const std::function<void()>& function) {
  if (threads == 0) return function();
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(function);
}

struct WorkerPool::State {
  int threads = 1;
  std::function<Outcome(Index)> compute;

  std::mutex mutex;
  std::condition_variable for_workers, for_owner;
  std::deque<Range> queue;
  Index queued = 0;
  int running = 0;
  bool asked = false, closed = false, abandoned = false;
  /// A moving average; 0 before the first point.
  double seconds_per_point = 0;
  std::vector<Outcome> outcomes;
  std::size_t outcome_bytes = 0;
  Tally tally;
  std::exception_ptr error;

  [[nodiscard]] Index points_in(double seconds, double most_per_thread) const {
    return seconds_per_point == 0
               ? 0
               : threads * static_cast<Index>(std::min(seconds / seconds_per_point, most_per_thread));
  }

  [[nodiscard]] bool hungry() const {
    return !asked && !closed && queued + running < threads + points_in(reserve_seconds, most_points_per_thread / 2);
  }

  [[nodiscard]] bool ended() const { return error || (closed && queued == 0 && running == 0); }
  [[nodiscard]] bool needs_owner() const { return hungry() || ended() || outcome_bytes >= save_at_bytes; }

  void drop_queue() {
    queue.clear();
    queued = 0;
    closed = true;
    for_workers.notify_all();
  }

  void record(Outcome outcome, double seconds) {
    seconds_per_point += (seconds - seconds_per_point) * (seconds_per_point == 0 ? 1 : 0.1);
    tally += outcome.tally;
    outcome_bytes += outcome.record.size() + sizeof outcome;
    outcomes.push_back(std::move(outcome));
  }

  /// A thread that returns from here is free to help with the loops inside the points that are still under way.
  void work() {
    for (std::unique_lock lock(mutex);;) {
      for_workers.wait(lock, [&] { return queued > 0 ? outcome_bytes < pause_at_bytes : closed; });
      if (queued == 0) return;
      const Index index = queue.front().first++;
      if (queue.front().size() == 0) queue.pop_front();
      --queued;
      ++running;
      lock.unlock();
      const auto start = Clock::now();
      try {
        // Without isolation, a thread that waits inside a point could take up another call of work().
        Outcome outcome = tbb::this_task_arena::isolate([&] { return compute(index); });
        const std::chrono::duration<double> took = Clock::now() - start;
        lock.lock();
        if (!abandoned) record(std::move(outcome), took.count());
      } catch (...) {
        if (!lock) lock.lock();
        if (!error) error = std::current_exception();
        drop_queue();
      }
      --running;
      if (needs_owner()) for_owner.notify_one();
    }
  }
};

WorkerPool::WorkerPool(int threads, std::function<Outcome(Index)> compute) : state_(std::make_shared<State>()) {
  state_->threads = threads;
  state_->compute = std::move(compute);
  thread_ = std::thread([state = state_] {
    with_threads(state->threads, [&] {
      tbb::task_group group;
      for (int i = 0; i < state->threads; ++i) group.run([&] { state->work(); });
      group.wait();
    });
  });
}

WorkerPool::~WorkerPool() {
  std::unique_lock lock(state_->mutex);
  state_->drop_queue();
  const bool busy = state_->running > 0;
  lock.unlock();
  if (busy) {
    thread_.detach();
  } else {
    thread_.join();
  }
}

void WorkerPool::abandon() {
  const std::lock_guard lock(state_->mutex);
  state_->drop_queue();
  state_->abandoned = true;
}

Index WorkerPool::demand() {
  const std::lock_guard lock(state_->mutex);
  if (!state_->hungry()) return 0;
  state_->asked = true;
  return std::max<Index>(state_->threads, state_->points_in(batch_seconds, most_points_per_thread));
}

void WorkerPool::add(Range points) {
  const std::lock_guard lock(state_->mutex);
  state_->asked = false;
  state_->closed = state_->closed || points.size() == 0;
  if (!state_->closed) {
    state_->queue.push_back(points);
    state_->queued += points.size();
  }
  state_->for_workers.notify_all();
}

bool WorkerPool::ended() const {
  const std::lock_guard lock(state_->mutex);
  return state_->ended();
}

void WorkerPool::rethrow_error() const {
  const std::lock_guard lock(state_->mutex);
  if (state_->error) std::rethrow_exception(state_->error);
}

bool WorkerPool::full() const {
  const std::lock_guard lock(state_->mutex);
  return state_->outcome_bytes >= save_at_bytes;
}

std::vector<Outcome> WorkerPool::take_outcomes() {
  std::unique_lock lock(state_->mutex);
  std::vector<Outcome> outcomes = std::exchange(state_->outcomes, {});
  state_->outcome_bytes = 0;
  state_->for_workers.notify_all();
  lock.unlock();
  std::ranges::sort(outcomes, {}, &Outcome::index);
  return outcomes;
}

Tally WorkerPool::take_tally() {
  const std::lock_guard lock(state_->mutex);
  return std::exchange(state_->tally, {});
}

void WorkerPool::wait(std::chrono::microseconds longest) {
  std::unique_lock lock(state_->mutex);
  state_->for_owner.wait_for(lock, longest, [&] { return state_->needs_owner(); });
}

}  // namespace decayscan::scan
