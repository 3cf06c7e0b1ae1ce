#include "job_steps.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <filesystem>

#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/scan/signals.hpp"

namespace decayscan::scan {
namespace {

/// So many points may take long enough to write that a silent job would seem to hang.
constexpr Index slow_to_write = 50'000;

/// The root's is the sum of every rank's `index`; nothing if one of them was told to stop. The ranks add theirs in
/// pairs, since each lists thousands of final states, and the root has no room for all those lists.
std::optional<LogIndex> collect(const Communicator& world, LogIndex index) {
  bool is_whole = !stop_requested();
  for (int step = 1; step < world.size(); step *= 2) {
    if ((world.rank() & step) != 0) {
      world.send(world.rank() - step, is_whole ? pack(index) : "");
      return std::nullopt;
    }
    if (world.rank() + step >= world.size()) continue;
    const Bytes bytes = world.receive(world.rank() + step);
    is_whole = is_whole && !bytes.empty();
    if (is_whole) index.add(unpack<LogIndex>(bytes));
  }
  return is_whole ? std::optional(std::move(index)) : std::nullopt;
}

}  // namespace

LogIndex complete_journal(const Job& job, int job_number, const RangeSet& points,
                          const std::function<PointRecord(Index)>& compute) {
  Communicator& world = job.world;
  const auto logs = world.from_root([&] { return find_logs(job.output); });
  LogIndex share;
  for (std::size_t i = world.rank(); i < logs.size(); i += world.size()) share.add_log(logs[i]);
  std::optional<LogIndex> index = collect(world, share);
  RangeSet missing;
  world.from_root([&] {
    if (!index) throw Stopped("stopped on request");
    missing = points.without(index->points());
    Tally earlier = index->tally();
    earlier.done = points.size() - missing.size();
    job.observer.begin(points.size(), earlier);
  });

  LogWriter writer(log_path(job.output, job_number, world.rank()));
  const auto compute_one = [compute](Index point) {
    try {
      return encode(compute(point));
    } catch (const std::exception& error) {
      throw std::runtime_error(fmt::format("point {}: {}", point, error.what()));
    }
  };
  const bool finished = distribute(world, missing,
                                   {.compute = compute_one,
                                    .save = [&](const std::vector<Outcome>& outcomes) { writer.append(outcomes); },
                                    .progress = [&](const Tally& now) { job.observer.advance(now); },
                                    .threads = job.threads,
                                    .checkpoint_seconds = job.checkpoint_seconds});
  if (world.is_root()) job.observer.end();

  const std::optional<LogIndex> added = finished ? collect(world, writer.index()) : std::nullopt;
  return world.from_root([&] {
    if (!added) throw Stopped("stopped on request");
    index->add(*added);
    if (const RangeSet lost = points.without(index->points()); !lost.empty()) {
      throw std::runtime_error(journal_folder(job.output) + ": the logs have lost the points " + lost.describe());
    }
    index->sort();
    if (points.size() >= slow_to_write) job.observer.note("all points are done; writing " + job.output);
    return *index;
  });
}

void read_on_all_threads(const LogIndex& logs, Range range, const RecordVisitor& visit) {
  const Index threads = tbb::this_task_arena::max_concurrency();
  tbb::parallel_for(Index{1}, threads + 1, [&](Index thread) {
    const Range part = part_of(range.size(), thread, threads);
    logs.read({range.first + part.first, range.first + part.end}, visit);
  });
}

void require_free_output(const std::string& output, bool overwrite) {
  if (!std::filesystem::exists(output)) return;
  if (!overwrite) throw InputError({output}, "the file exists; give another name, or --overwrite");
  try {
    std::ignore = ResultsFile(output);
  } catch (const InputError&) {
    if (std::filesystem::is_regular_file(output) && std::filesystem::is_empty(output)) return;
    throw InputError({output}, "--overwrite replaces only results files of decayscan, and this is none");
  }
}

RangeSet parse_points(const std::string& list) {
  std::string spaced = list;
  std::ranges::replace(spaced, ',', ' ');
  std::vector<Range> ranges;
  for (const std::string_view item : words(spaced)) {
    const auto dash = item.find('-');
    const auto first = parse_integer(item.substr(0, dash));
    const auto last = dash == std::string::npos ? first : parse_integer(item.substr(dash + 1));
    if (!first || !last || *last < *first) {
      throw InputError({"--points"}, "expected numbers and ranges such as 0,5,10-20, not " + quote(item));
    }
    ranges.push_back({static_cast<Index>(*first), static_cast<Index>(*last) + 1});
  }
  if (ranges.empty()) throw InputError({"--points"}, "the list is empty");
  return RangeSet(std::move(ranges));
}

void require_points(const RangeSet& points, Range held, const std::string& file) {
  const RangeSet absent = points.without(RangeSet(held));
  if (absent.empty()) return;
  throw InputError({file}, fmt::format("the file has no point {}; it holds {}", absent.describe(),
                                       held.size() == 0 ? "none" : RangeSet(held).describe()));
}

}  // namespace decayscan::scan
