#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/io/scan/results_writer.hpp"
#include "decayscan/scan/evaluator.hpp"
#include "job_steps.hpp"

namespace decayscan::scan {
namespace {

namespace fs = std::filesystem;

struct Briefing {
  RangeSet points;
  int job_number = 0;
};
auto fields(Like<Briefing> auto& b) { return std::tie(b.points, b.job_number); }

RangeSet select_points(const Job& job, const RerunRequest& request, const ResultsFile& results) {
  if (request.all) return RangeSet(results.points());
  if (request.points) {
    require_points(*request.points, results.points(), job.output);
    return *request.points;
  }
  const ResultsFile::Trouble trouble = results.trouble();
  if (const Index hopeless = trouble.unstable.size() - trouble.repairable.size(); hopeless > 0) {
    job.observer.note(fmt::format("{} points are unstable in quad already, and are left as they are", hopeless));
  }
  return trouble.repairable;
}

Briefing prepare(const Job& job, const RerunRequest& request, std::optional<Journal>& journal) {
  if (!fs::exists(job.output) && read_task(job.output)) {
    throw InputError({job.output}, "the scan is unfinished; run it with --resume first");
  }
  std::ignore = ResultsFile(job.output);
  if (access(job.output.c_str(), W_OK) != 0) throw InputError({job.output}, "the file is read-only");
  journal.emplace(job.output);
  // Only now can no other job replace the file.
  const ResultsFile results(job.output);
  const RangeSet points = select_points(job, request, results);

  // A journal for another state of the file is what a kill has left just after a job's last step.
  const Mark state{"results", Digest().add(pack(results.definition().fingerprint)).add(pack(results.reruns())).hex()};
  const Task task{{state,
                   {"program version", DECAYSCAN_VERSION},
                   {"rerun precision", std::string(to_string(request.precision))},
                   {"choice of points", Digest().add(pack(points)).hex()}},
                  points.size()};
  const std::optional<Task> earlier = read_task(job.output);
  const std::string changed = first_difference(task.fingerprint, earlier ? earlier->fingerprint : Fingerprint());
  if (changed == state.what) {
    points.empty() ? journal->clear() : journal->begin(task);
  } else if (!changed.empty()) {
    throw InputError({job.output}, fmt::format("a rerun with another {} is unfinished; repeat that one, or delete {}",
                                               changed, journal_folder(job.output)));
  }
  if (points.empty()) job.observer.note("there is nothing to rerun");
  return {points, journal->job()};
}

void rerun_in_place(const Job& job, const RerunRequest& request) {
  std::optional<Journal> journal;
  const Briefing briefing = job.world.from_root([&] { return prepare(job, request, journal); });
  if (briefing.points.empty()) return;

  const ResultsFile old(job.output);
  Definition definition = old.definition();
  definition.precision = request.precision;
  const auto evaluate = std::make_shared<Evaluator>(definition);
  const LogIndex logs = complete_journal(job, briefing.job_number, briefing.points,
                                         [=](Index point) { return (*evaluate)(old.input(point)); });

  Extents extents = old.extents();
  extents.include(logs.extents());
  const std::string path = journal ? journal->scratch_path("results") : "";
  const std::string history = fmt::format("history/{}", old.reruns() + 1);
  ResultsWriter writer(job.world, job.threads, path, old.definition());
  writer.write_points("/", RangeSet(old.points()), extents, [&](const RangeSet& slab, const RecordVisitor& visit) {
    old.read(slab.without(briefing.points), visit);
    read_on_all_threads(logs, slab.ranges().front(), visit);
  });
  writer.write_points(history, briefing.points, old.extents(),
                      [&](const RangeSet& slab, const RecordVisitor& visit) { old.read(slab, visit); });
  job.world.from_root([&] {
    writer.mark_rerun(history, request.precision);
    // Earlier reruns, and whatever the user has added.
    writer.copy_missing(job.output);
    writer.close();
    fs::permissions(path, fs::status(job.output).permissions());
    journal->commit(path, true);
  });
}

}  // namespace

void rerun_scan(const Job& job, const RerunRequest& request) {
  Job on_target = job;
  if (fs::is_symlink(job.output)) on_target.output = fs::weakly_canonical(job.output);
  rerun_in_place(on_target, request);
}

}  // namespace decayscan::scan
