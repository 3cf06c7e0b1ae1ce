#include "decayscan/io/scan/journal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace decayscan::scan {
namespace {

namespace fs = std::filesystem;

/// Changes with the form of the logs' records.
const Mark journal_format{"journal format", "4"};

std::string task_path(const std::string& output) { return journal_folder(output) + "/task.txt"; }

/// Only ours, whatever else somebody has put there.
std::vector<std::string> files_of(const std::string& folder, std::string_view extension) {
  std::vector<std::string> paths;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    if (entry.path().extension() == extension && entry.path().filename().string().starts_with("job-")) {
      paths.push_back(entry.path());
    }
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace

std::string journal_folder(const std::string& output) { return output + ".journal"; }

std::vector<std::string> find_logs(const std::string& output) { return files_of(journal_folder(output), ".log"); }

std::string log_path(const std::string& output, int job, int rank) {
  return fmt::format("{}/job-{}-rank-{}.log", journal_folder(output), job, rank);
}

std::optional<Task> read_task(const std::string& output) {
  if (!fs::exists(task_path(output))) return std::nullopt;
  Task task;
  LineReader lines(task_path(output));
  for (std::string line; lines.next(line);) {
    const auto colon = line.find(": ");
    if (colon == std::string::npos) throw InputError(lines.where(), "the journal is damaged");
    const Mark mark{line.substr(0, colon), line.substr(colon + 2)};
    if (mark.what == "points") task.points = parse_integer(mark.value).value_or(0);
    task.fingerprint.push_back(mark);
  }
  if (!first_difference({journal_format}, task.fingerprint).empty()) {
    throw InputError({journal_folder(output)},
                     "another version of decayscan has written this journal; finish the job with that version, or "
                     "delete this folder and begin again");
  }
  return task;
}

Journal::Journal(const std::string& output) : output_(output), folder_(journal_folder(output)) {
  if (fs::is_directory(output) || fs::path(output).filename().empty()) {
    throw InputError({output}, "the output must be a file, not a folder");
  }
  try {
    lock_.emplace(folder_, JobLock::Timing{});
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::no_space_on_device) throw;
    throw InputError({output}, "cannot write there: " + error.code().message());
  }
  remove_files(".tmp");
}

Journal::~Journal() {
  try {
    lock_->confirm();
    remove_files(".tmp");
    if (fs::exists(task_path(output_))) return;
    remove_files(".log");
    remove_files(".lock");
    lock_.reset();
    fs::remove(folder_);
  } catch (const std::exception&) {
    return;  // What is left does no harm, and the next job removes it.
  }
}

std::string Journal::scratch_path(const std::string& name) const {
  return fmt::format("{}/job-{}-{}.tmp", folder_, job(), name);
}

void Journal::remove_files(std::string_view extension) const {
  for (const std::string& path : files_of(folder_, extension)) fs::remove(path);
}

void Journal::clear() {
  // The task goes first, since logs without a task count for nothing.
  fs::remove(task_path(output_));
  sync_folder(folder_);
  remove_files(".log");
}

void Journal::begin(const Task& task) {
  clear();
  std::string text = fmt::format("{}: {}\npoints: {}\n", journal_format.what, journal_format.value, task.points);
  for (const Mark& mark : task.fingerprint) text += mark.what + ": " + mark.value + "\n";
  File::create(scratch_path("task")).append(text);
  publish(scratch_path("task"), task_path(output_), true);
  sync_folder(fs::path(folder_).parent_path());
}

void Journal::commit(const std::string& finished, bool replace) {
  lock_->confirm();
  publish(finished, output_, replace);
  clear();
}

}  // namespace decayscan::scan
