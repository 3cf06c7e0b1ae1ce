#include "decayscan/io/scan/job_lock.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "decayscan/io/text.hpp"
#include "decayscan/scan/signals.hpp"

namespace decayscan::scan {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

// A lock is one line: its count of heartbeats or this word, then the host, the process, and what tells the process and
// its table from any others with the same numbers.
constexpr std::string_view ended = "ended";

std::string first_line(const std::string& path) {
  std::string line;
  std::getline(std::ifstream(path), line);
  return line;
}

/// Empty unless the process is alive.
std::string start_time(const std::string& process) {
  const std::string line = first_line("/proc/" + process + "/stat");
  const auto status = words(std::string_view(line).substr(line.rfind(')') + 1));
  return status.size() < 20 || status[0] == "Z" || status[0] == "X" ? "" : std::string(status[19]);
}

struct Holder {
  std::string beat, host, process, table, start;
};

Holder this_process() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  std::error_code ignored;
  const std::string table =
      first_line("/proc/sys/kernel/random/boot_id") + fs::read_symlink("/proc/self/ns/pid", ignored).string();
  const std::string process = std::to_string(getpid());
  return {"0", host.data(), process, table, start_time(process)};
}

Holder read_holder(const std::string& path) {
  Holder holder;
  std::istringstream(first_line(path)) >> holder.beat >> holder.host >> holder.process >> holder.table >> holder.start;
  return holder;
}

std::string beat_field(std::string_view beat) { return fmt::format("{:<12}", beat); }

std::string lock_path(const std::string& folder, int job) { return fmt::format("{}/job-{}.lock", folder, job); }

int last_job(const std::string& folder) {
  int last = 0;
  std::error_code vanished;
  for (const auto& entry : fs::directory_iterator(folder, vanished)) {
    const std::string stem = entry.path().stem();
    if (entry.path().extension() != ".lock" || !stem.starts_with("job-")) continue;
    last = std::max(last, static_cast<int>(parse_integer(stem.substr(4)).value_or(0)));
  }
  return last;
}

void wait_until_ended(const std::string& folder, int job, const JobLock::Timing& timing) {
  const std::string table = this_process().table;
  const auto start = Clock::now();
  for (std::string last_beat;; std::this_thread::sleep_for(timing.heartbeat / 50)) {
    throw_if_stop_requested();
    const Holder holder = read_holder(lock_path(folder, job));
    const auto waited = Clock::now() - start;
    const bool local = !holder.start.empty() && holder.table == table;
    if (holder.beat == ended || (local && start_time(holder.process) != holder.start)) return;
    // An empty lock is that of a job that was killed as it began.
    if (!local && waited > (holder.beat.empty() ? timing.dying : timing.silence)) return;
    if (local ? waited > timing.dying : !last_beat.empty() && holder.beat != last_beat) {
      throw InputError({folder}, fmt::format("another job is at work on this output: process {} on {}", holder.process,
                                             holder.host));
    }
    last_beat = holder.beat;
  }
}

}  // namespace

JobLock::JobLock(const std::string& folder, const Timing& timing) : folder_(folder), timing_(timing) {
  while (!file_) {
    const int last = last_job(folder);
    if (last > 0) wait_until_ended(folder, last, timing);
    fs::create_directory(folder);
    job_ = last + 1;
    file_ = File::create_new(lock_path(folder, job_));
  }
  const Holder self = this_process();
  try {
    file_->append(
        fmt::format("{} {} {} {} {}\n", beat_field(self.beat), self.host, self.process, self.table, self.start));
    file_->sync();
  } catch (...) {
    unlink(lock_path(folder, job_).c_str());
    throw;
  }
  heart_ = std::thread(&JobLock::beat, this);
}

JobLock::~JobLock() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
  }
  wake_.notify_one();
  heart_.join();
}

void JobLock::beat() {
  std::unique_lock lock(mutex_);
  long count = 0;
  for (bool last = false; !last;) {
    last = wake_.wait_for(lock, timing_.heartbeat, [&] { return ending_; });
    try {
      file_->write(0, beat_field(last ? std::string(ended) : std::to_string(++count)));
      file_->sync();
    } catch (const std::system_error&) {
      continue;  // Whatever is wrong with the disk, the job meets it too, and reports it.
    }
  }
}

void JobLock::confirm() const {
  if (fs::exists(lock_path(folder_, job_)) && last_job(folder_) == job_) return;
  throw std::runtime_error(folder_ + ": another job has taken over this output");
}

}  // namespace decayscan::scan
