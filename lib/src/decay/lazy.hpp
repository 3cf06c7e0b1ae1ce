#pragma once

#include <mutex>

namespace decayscan {

/// A value that the first thread to need it computes. The computation must not wait for TBB tasks.
template <class V>
class Lazy {
 public:
  template <class Make>
  const V& get(const Make& make) const {
    std::call_once(once_, [&] { value_ = make(); });
    return value_;
  }

 private:
  mutable std::once_flag once_;
  mutable V value_{};
};

}  // namespace decayscan
