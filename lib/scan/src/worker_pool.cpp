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

// Outcomes are saved early if they take this much memory. At twice as much, computing pauses until the disk catches up.
constexpr std::size_t save_at_bytes_per_thread = 1 << 20;
constexpr int most_threads_that_count = 32;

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
  std::size_t save_at_bytes = 0;
  std::function<Outcome(Index)> compute;

  std::mutex mutex;
  std::condition_variable for_workers, for_owner, for_saver;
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
  [[nodiscard]] bool needs_owner() const { return hungry() || ended(); }

  void drop_queue() {
    queue.clear();
    queued = 0;
    closed = true;
    for_workers.notify_all();
  }

  /// In a handler.
  void fail() {
    if (!error) error = std::current_exception();
    drop_queue();
    for_owner.notify_one();
  }

  void record(Outcome outcome, double seconds) {
    seconds_per_point += (seconds - seconds_per_point) * (seconds_per_point == 0 ? 1 : 0.1);
    tally += outcome.tally;
    outcome_bytes += outcome.record.size() + sizeof outcome;
    outcomes.push_back(std::move(outcome));
    if (outcomes.size() == 1 || outcome_bytes >= save_at_bytes) for_saver.notify_one();
  }

  /// Nothing once the pool is abandoned and all has been taken.
  std::vector<Outcome> take_when_due(std::chrono::duration<double> longest) {
    std::unique_lock lock(mutex);
    for_saver.wait(lock, [&] { return abandoned || !outcomes.empty(); });
    for_saver.wait_for(lock, longest, [&] { return abandoned || outcome_bytes >= save_at_bytes; });
    outcome_bytes = 0;
    for_workers.notify_all();
    return std::exchange(outcomes, {});
  }

  void keep_saving(const Work& job) {
    try {
      for (;;) {
        std::vector<Outcome> due = take_when_due(std::chrono::duration<double>(job.checkpoint_seconds));
        if (due.empty()) return;
        std::ranges::sort(due, {}, &Outcome::index);
        job.save(due);
      }
    } catch (...) {
      const std::lock_guard lock(mutex);
      fail();
    }
  }

  /// A thread that returns from here is free to help with the loops inside the points that are still under way.
  void work() {
    for (std::unique_lock lock(mutex);;) {
      for_workers.wait(lock, [&] { return queued > 0 ? outcome_bytes < 2 * save_at_bytes : closed; });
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
        fail();
      }
      --running;
      if (needs_owner()) for_owner.notify_one();
    }
  }
};

WorkerPool::WorkerPool(const Work& work) : state_(std::make_shared<State>()) {
  state_->threads = work.threads;
  state_->save_at_bytes = save_at_bytes_per_thread * std::clamp(work.threads, 2, most_threads_that_count);
  state_->compute = work.compute;
  saver_ = std::thread([this, &work] { state_->keep_saving(work); });
  thread_ = std::thread([state = state_] {
    with_threads(state->threads, [&] {
      tbb::task_group group;
      for (int i = 0; i < state->threads; ++i) group.run([&] { state->work(); });
      group.wait();
    });
  });
}

WorkerPool::~WorkerPool() {
  stop_saving();
  std::unique_lock lock(state_->mutex);
  const bool busy = state_->running > 0;
  lock.unlock();
  if (busy) {
    thread_.detach();
  } else {
    thread_.join();
  }
}

void WorkerPool::stop_saving() {
  std::unique_lock lock(state_->mutex);
  state_->drop_queue();
  state_->abandoned = true;
  state_->for_saver.notify_one();
  lock.unlock();
  if (saver_.joinable()) saver_.join();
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

void WorkerPool::finish() {
  stop_saving();
  const std::lock_guard lock(state_->mutex);
  if (state_->error) std::rethrow_exception(state_->error);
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
