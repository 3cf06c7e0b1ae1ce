#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "decayscan/io/scan/file.hpp"

namespace decayscan::scan {

/// Keeps a second job out of a folder, without the file locks that shared file systems often lack.
///
/// The jobs of a folder are numbered. Job n is whoever creates "job-n.lock", which it may try once job n - 1 has
/// ended. On the same host the process table tells that; from another host, that the lock has stopped changing.
class JobLock {
 public:
  struct Timing {
    /// How often the holder changes its lock.
    std::chrono::milliseconds heartbeat{2000};
    /// The lock of another host is dead after this long without a change.
    std::chrono::milliseconds silence{30000};
    /// The ranks of a killed mpirun take a moment to follow it.
    std::chrono::milliseconds dying{3000};
  };

  /// Makes the folder if need be. Throws InputError if another job is at work there.
  JobLock(const std::string& folder, const Timing& timing);
  JobLock(const JobLock&) = delete;
  JobLock& operator=(const JobLock&) = delete;
  ~JobLock();

  [[nodiscard]] int job() const { return job_; }
  /// Throws if another job has taken this one for dead, as it may if this one was suspended.
  void confirm() const;

 private:
  void beat();

  std::string folder_;
  Timing timing_;
  int job_ = 0;
  std::optional<File> file_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool ending_ = false;
  std::thread heart_;
};

}  // namespace decayscan::scan
