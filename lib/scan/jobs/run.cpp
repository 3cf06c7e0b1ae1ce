#include <fmt/format.h>

#include <filesystem>

#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/io/scan/results_writer.hpp"
#include "decayscan/io/scan/rows.hpp"
#include "decayscan/scan/evaluator.hpp"
#include "job_steps.hpp"

namespace decayscan::scan {
namespace {

/// What the root tells the other ranks, so that they need read none of the user's files.
struct Briefing {
  Definition definition;
  Sampling sampling;
  RowFile rows;
  Range points;
  /// 0 if there is nothing to do.
  int job_number = 0;
};
auto fields(Like<Briefing> auto& b) { return std::tie(b.definition, b.sampling, b.rows, b.points, b.job_number); }

Mark part_mark(Range points) {
  return {"part", fmt::format("{} points from {}", points.size(), points.size() == 0 ? 0 : points.first)};
}

void require_unchanged(const Task& task, const Fingerprint& found, const std::string& output) {
  const std::string changed = first_difference(task.fingerprint, found);
  if (changed.empty()) return;
  throw InputError({output}, fmt::format("cannot resume: the {} has changed since this scan began", changed));
}

/// Whether the output is this scan's finished result.
bool is_complete(const Task& task, const std::string& output) {
  if (!std::filesystem::exists(output)) return false;
  const ResultsFile results(output);
  Fingerprint found = results.definition().fingerprint;
  found.push_back(part_mark(results.points()));
  require_unchanged(task, found, output);
  return true;
}

Briefing prepare(const Job& job, const RunRequest& request, std::optional<Journal>& journal) {
  Card card = read_card(request.card, request.overrides);
  journal.emplace(job.output);
  if (!request.resume) require_free_output(job.output, request.overwrite);
  const std::optional<Task> earlier = request.overwrite ? std::nullopt : read_task(job.output);
  if (earlier && !request.resume) {
    throw InputError({job.output}, "a scan into this file is unfinished; give --resume to go on, or --overwrite");
  }
  const RowFile rows = copy_rows(card, journal->scratch_path("rows"));
  const Range points = part_of(card.definition.points, request.part, request.parts);
  Task task{card.definition.fingerprint, points.size()};
  task.fingerprint.push_back(part_mark(points));

  if (request.resume && is_complete(task, job.output)) {
    if (earlier && first_difference(task.fingerprint, earlier->fingerprint).empty()) journal->clear();
    job.observer.note("the scan is complete already");
    return {};
  }
  if (earlier) {
    require_unchanged(task, earlier->fingerprint, job.output);
  } else {
    // From here on, an output that exists is complete.
    if (request.overwrite) std::filesystem::remove(job.output);
    journal->begin(task);
  }
  for (const std::string& note : card.definition.notes) job.observer.note(note);
  return {card.definition, card.sampling, rows, points, journal->job()};
}

}  // namespace

void run_scan(const Job& job, const RunRequest& request) {
  std::optional<Journal> journal;
  const Briefing briefing = job.world.from_root([&] { return prepare(job, request, journal); });
  if (briefing.job_number == 0) return;

  const RangeSet points(briefing.points);
  const auto source = std::make_shared<PointSource>(briefing.sampling, briefing.rows);
  const auto evaluate = std::make_shared<Evaluator>(briefing.definition);
  const LogIndex logs =
      complete_journal(job, briefing.job_number, points, [=](Index point) { return (*evaluate)((*source)(point)); });

  const std::string path = journal ? journal->scratch_path("results") : "";
  ResultsWriter writer(job.world, job.threads, path, briefing.definition);
  writer.write_points("/", points, logs.extents(), [&](const RangeSet& slab, const RecordVisitor& visit) {
    read_on_all_threads(logs, slab.ranges().front(), visit);
  });
  job.world.from_root([&] {
    writer.close();
    journal->commit(path, false);
  });
}

}  // namespace decayscan::scan
