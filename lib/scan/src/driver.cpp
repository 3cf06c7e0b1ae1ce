#include "decayscan/scan/driver.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "decayscan/scan/signals.hpp"
#include "worker_pool.hpp"

namespace decayscan::scan {
namespace {

using namespace std::chrono_literals;

/// From a rank to the root: a request for `wanted` points, or with `wanted` 0 its last word, after it has saved.
struct Report {
  Tally tally;
  Index wanted = 0;
  bool stopped = false;
};

/// From the root to a rank. The last order that a rank gets is `finished` or `stopped`, once all have saved.
struct Order {
  enum Kind { points, stop, finished, stopped } kind = points;
  Range range;
};

/// Deals out the points in ascending order, in batches that shrink towards the end so that all ranks finish together.
class Dealer {
 public:
  Dealer(const RangeSet& points, int ranks)
      : rest_(points.ranges().begin(), points.ranges().end()), left_(points.size()), ranks_(ranks) {}

  Range deal(Index wanted) {
    if (rest_.empty()) return {};
    Range& next = rest_.front();
    const Index count = std::min({wanted, next.size(), std::max<Index>(1, left_ / (4 * ranks_))});
    const Range batch{next.first, next.first + count};
    next.first += count;
    left_ -= count;
    if (next.size() == 0) rest_.pop_front();
    return batch;
  }

 private:
  std::deque<Range> rest_;
  Index left_, ranks_;
};

class Root {
 public:
  Root(const Communicator& world, const RangeSet& points, const Work& work)
      : world_(world), work_(work), dealer_(points, world.size()), others_at_work_(world.size() - 1) {}

  bool run() {
    const auto pause = world_.size() > 1 ? 2ms : 50ms;
    {
      WorkerPool pool(work_);
      while (serve(), !stopping_ && !pool.ended()) {
        if (const Index wanted = pool.demand()) pool.add(dealer_.deal(wanted));
        tally_ += pool.take_tally();
        pool.wait(pause);
      }
      pool.finish();
      tally_ += pool.take_tally();
    }
    while (serve(), others_at_work_ > 0) std::this_thread::sleep_for(pause);
    tell_all({stopping_ ? Order::stopped : Order::finished, {}});
    return !stopping_;
  }

 private:
  void tell_all(const Order& order) {
    for (int rank = 1; rank < world_.size(); ++rank) world_.send(rank, pack(order));
  }

  void stop() {
    if (!std::exchange(stopping_, true)) tell_all({Order::stop, {}});
  }

  void serve() {
    if (stop_requested()) stop();
    // At most one round of requests, so that the root's own threads get their turn.
    for (int served = 0; served < world_.size(); ++served) {
      const auto message = world_.poll();
      if (!message) break;
      const auto report = unpack<Report>(message->bytes);
      tally_ += report.tally;
      if (report.stopped) stop();
      if (report.wanted == 0) {
        --others_at_work_;
      } else if (!stopping_) {
        world_.send(message->from, pack(Order{Order::points, dealer_.deal(report.wanted)}));
      }
    }
    work_.progress(tally_);
  }

  const Communicator& world_;
  const Work& work_;
  Dealer dealer_;
  int others_at_work_;
  bool stopping_ = false;
  Tally tally_;
};

bool run_other_rank(const Communicator& world, const Work& work) {
  {
    WorkerPool pool(work);
    bool stopping = false, awaiting = false;
    while (!stopping && !pool.ended()) {
      if (const Index wanted = pool.demand()) {
        world.send(0, pack(Report{pool.take_tally(), wanted, false}));
        awaiting = true;
      }
      pool.wait(awaiting ? 1ms : 50ms);
      stopping = stop_requested();
      if (const auto message = world.poll()) {
        const auto order = unpack<Order>(message->bytes);
        stopping = stopping || order.kind == Order::stop;
        pool.add(order.range);
        awaiting = false;
      }
    }
    pool.finish();
    world.send(0, pack(Report{pool.take_tally(), 0, stopping}));
  }
  for (;;) {
    const auto kind = unpack<Order>(world.receive(0)).kind;
    if (kind == Order::finished || kind == Order::stopped) return kind == Order::finished;
  }
}

}  // namespace

bool distribute(const Communicator& world, const RangeSet& points, const Work& work) {
  return world.is_root() ? Root(world, points, work).run() : run_other_rank(world, work);
}

}  // namespace decayscan::scan
