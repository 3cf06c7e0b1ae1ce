// The folder OUT.h5.journal, which holds all that a job on OUT.h5 has done so far. The results file itself is written
// there too, and gets its name only when it is whole.
#pragma once

#include "decayscan/io/scan/job_lock.hpp"
#include "decayscan/scan/definition.hpp"

namespace decayscan::scan {

/// What the logs of a journal are part of.
struct Task {
  Fingerprint fingerprint;
  Index points = 0;
};

std::string journal_folder(const std::string& output);

/// Nothing unless there is a journal with a task. Like find_logs(), it works while a job is running.
std::optional<Task> read_task(const std::string& output);
std::vector<std::string> find_logs(const std::string& output);
std::string log_path(const std::string& output, int job, int rank);

/// One job's hold on a journal. The folder goes when a job ends with no task left in it.
class Journal {
 public:
  /// Throws InputError if another job is at work on `output`, or if it cannot be written.
  explicit Journal(const std::string& output);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  [[nodiscard]] int job() const { return lock_->job(); }
  /// For a file that this job alone needs.
  [[nodiscard]] std::string scratch_path(const std::string& name) const;

  /// Discards what the journal holds, and starts on `task`.
  void begin(const Task& task);
  /// Discards what the journal holds.
  void clear();
  /// Moves the finished results file to the output's place, and clears the journal.
  void commit(const std::string& finished, bool replace);

 private:
  void remove_files(std::string_view extension) const;

  std::string output_, folder_;
  std::optional<JobLock> lock_;
};

}  // namespace decayscan::scan
