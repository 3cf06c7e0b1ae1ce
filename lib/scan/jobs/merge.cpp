#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/io/scan/results_writer.hpp"
#include "job_steps.hpp"

namespace decayscan::scan {
namespace {

struct Part {
  std::string path;
  Range points;
  int reruns = 0;
};
auto fields(Like<Part> auto& p) { return std::tie(p.path, p.points, p.reruns); }

struct Briefing {
  Definition definition;
  Extents extents;
  /// Ascending.
  std::vector<Part> parts;
};
auto fields(Like<Briefing> auto& b) { return std::tie(b.definition, b.extents, b.parts); }

void require_each_point_once(const std::vector<Part>& ascending, Index points) {
  RangeSet held;
  const Part* previous = nullptr;
  for (const Part& part : ascending) {
    if (const RangeSet twice = held.within(part.points); !twice.empty()) {
      throw InputError({part.path},
                       fmt::format("the points {} are doubled: {} has them too", twice.describe(), previous->path));
    }
    held.append(part.points);
    previous = &part;
  }
  const RangeSet missing = RangeSet(Range{0, points}).without(held);
  if (missing.empty()) return;
  throw InputError(fmt::format("{} of the scan's {} points are missing from these parts: {}", missing.size(), points,
                               missing.describe()));
}

void require_same_scan(const ResultsFile& part, const Definition& first, const std::string& first_path) {
  const std::optional<double> defaults = part.definition().defaults(), wanted = first.defaults();
  if (defaults && wanted && *defaults != *wanted) {
    throw InputError({part.path()},
                     fmt::format("this part has the defaults of version {} and {} those of {}, which one "
                                 "file must not mix; run one of them again",
                                 *defaults, first_path, *wanted));
  }
  const std::string changed = first_difference(first.fingerprint, part.definition().fingerprint);
  if (!changed.empty())
    throw InputError({part.path()}, fmt::format("this part has another {} than {}", changed, first_path));
}

Briefing inspect(const std::vector<std::string>& paths, const std::string& output) {
  Briefing briefing;
  for (const std::string& path : paths) {
    if (!std::filesystem::exists(path) && read_task(path)) {
      throw InputError({path}, "this part is unfinished; run it with --resume first");
    }
    const ResultsFile part(path);
    if (std::error_code absent; std::filesystem::equivalent(path, output, absent)) {
      throw InputError({path}, "a part cannot be the output too");
    }
    if (&path == &paths.front()) briefing.definition = part.definition();
    require_same_scan(part, briefing.definition, paths.front());
    briefing.extents.include(part.extents());
    if (part.points().size() > 0) briefing.parts.push_back({path, part.points(), part.reruns()});
  }
  std::ranges::stable_sort(briefing.parts, {}, [](const Part& part) { return part.points.first; });
  require_each_point_once(briefing.parts, briefing.definition.points);
  return briefing;
}

void copy_histories(const std::vector<Part>& parts, ResultsWriter& merged) {
  int count = 0;
  for (const Part& part : parts) {
    for (int rerun = 1; rerun <= part.reruns; ++rerun) {
      merged.copy_group(part.path, fmt::format("history/{}", rerun), fmt::format("history/{}", ++count));
    }
  }
}

}  // namespace

void merge_parts(const Job& job, const std::vector<std::string>& parts, bool overwrite) {
  std::optional<Journal> journal;
  const Briefing briefing = job.world.from_root([&] {
    Briefing found = inspect(parts, job.output);
    journal.emplace(job.output);
    require_free_output(job.output, overwrite);
    if (!overwrite && read_task(job.output)) {
      throw InputError({job.output}, "a scan into this file is unfinished; give another name, or --overwrite");
    }
    return found;
  });
  const std::string path = journal ? journal->scratch_path("results") : "";
  ResultsWriter writer(job.world, job.threads, path, briefing.definition);
  const RangeSet points(Range{0, briefing.definition.points});
  writer.write_points("/", points, briefing.extents, [&](const RangeSet& slab, const RecordVisitor& visit) {
    for (const Part& part : briefing.parts) {
      if (!slab.within(part.points).empty()) ResultsFile(part.path).read(slab, visit);
    }
  });
  job.world.from_root([&] {
    copy_histories(briefing.parts, writer);
    writer.close();
    journal->commit(path, overwrite);
  });
}

}  // namespace decayscan::scan
