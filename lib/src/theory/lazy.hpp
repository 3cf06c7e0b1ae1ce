#pragma once

#include <atomic>
#include <mutex>

namespace decayscan {

/// A value that the first thread to need it computes. The computation must not wait for TBB tasks.
template <class V>
class Lazy {
 public:
  template <class Make>
  const V& get(const Make& make) const {
    if (!ready_.load(std::memory_order_acquire)) [[unlikely]]
      compute(make);
    return value_;
  }

 private:
  template <class Make>
  [[gnu::noinline]] void compute(const Make& make) const {
    const std::lock_guard lock(mutex_);
    if (ready_.load(std::memory_order_relaxed)) return;
    value_ = make();
    ready_.store(true, std::memory_order_release);
  }

  mutable std::atomic<bool> ready_ = false;
  mutable V value_{};
  mutable std::mutex mutex_;
};

}  // namespace decayscan
