// The commands that run on all ranks: run, rerun and merge.
#include "decayscan/scan/jobs.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "commands.hpp"
#include "decayscan/io/options.hpp"
#include "decayscan/io/scan/journal.hpp"
#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/scan/cores.hpp"
#include "decayscan/scan/signals.hpp"
#include "progress.hpp"

namespace decayscan::app {
namespace {

using namespace scan;

void print_summary(const std::string& output) {
  const ResultsFile results(output);
  const ResultsFile::Trouble trouble = results.trouble();
  const Extents& extents = results.extents();
  fmt::print(stderr, "{}: {} points, {} channels, {}; {} failed, {} unstable{}\n", output, results.points().size(),
             extents.channels.size() + extents.other_channels.size(),
             size_text(static_cast<double>(std::filesystem::file_size(output))), trouble.failed.size(),
             trouble.unstable.size(),
             trouble.failed.empty() && trouble.unstable.empty() ? "" : " ('decayscan show' lists them)");
}

/// Runs `body` on all ranks, and sees to it that an error is printed once and ends them all. `way_on` says how to
/// continue after an interruption.
int on_all_ranks(const Arguments& arguments, const std::string& way_on, const std::function<void(const Job&)>& body) {
  handle_signals();
  int code = done;
  {
    Communicator world;
    Progress progress(arguments.progress, world.has_launcher());
    try {
      const ThreadPlan plan = plan_threads(find_cores(world), arguments.threads);
      if (world.is_root() && !plan.warning.empty() && !arguments.dry_run)
        fmt::print(stderr, "warning: {}\n", plan.warning);
      body({world, progress, arguments.output, plan.threads, arguments.checkpoint_seconds});
      if (world.is_root() && !arguments.dry_run) print_summary(arguments.output);
    } catch (const std::exception& error) {
      code = dynamic_cast<const Stopped*>(&error) != nullptr ? stopped : exit_code_of(error);
      const bool alone = !world.failed_together();
      const bool resumable = code != bad_input && !way_on.empty() && !arguments.dry_run &&
                             std::filesystem::exists(journal_folder(arguments.output));
      progress.break_line();
      if (alone || world.is_root()) {
        fmt::print(stderr, "decayscan: {}{}{}\n", alone ? fmt::format("rank {}: ", world.rank()) : "", error.what(),
                   resumable ? "; the work so far is kept, and " + way_on : "");
      }
      if (alone) world.abort(code);
    }
  }
  // Threads may still be inside a point, where they must not meet the destructors of static objects.
  if (code != done) std::_Exit(code);
  return done;
}

RunRequest run_request(const Arguments& arguments) {
  RunRequest request{
      .card = arguments.file, .overrides = {}, .resume = arguments.resume, .overwrite = arguments.overwrite};
  if (!arguments.precision.empty()) request.overrides.precision = parse_precision(arguments.precision, {"--precision"});
  if (arguments.tolerance) request.overrides.tolerance = checked_tolerance(*arguments.tolerance, {"--tolerance"});
  const std::string_view text = arguments.part;
  const auto slash = text.find('/');
  const auto part = parse_integer(text.substr(0, slash));
  const auto parts = slash == std::string::npos ? std::nullopt : parse_integer(text.substr(slash + 1));
  if (!part || !parts || *part < 1 || *part > *parts) {
    throw InputError({"--part"}, "expected i/n with i from 1 to n, not " + quote(text));
  }
  request.part = *part;
  request.parts = *parts;
  if (arguments.output.empty() && !arguments.dry_run) throw InputError("-o OUT.h5 is required; see --help");
  return request;
}

void print_estimate(const CostEstimate& estimate) {
  const Definition& definition = estimate.definition;
  for (const std::string& note : definition.notes) fmt::print(stderr, "note: {}\n", note);
  const double seconds = estimate.core_seconds_per_point * static_cast<double>(estimate.points);
  fmt::print("card        {}: sound\n", definition.card.source);
  fmt::print("scan        {} points of {}, {}, in {} precision\n", estimate.points, definition.model_name,
             definition.method, to_string(definition.precision));
  fmt::print("sample      {} points: {} failed, {} unstable\n", estimate.sample.done, estimate.sample.failed,
             estimate.sample.unstable);
  fmt::print("core-hours  {:.3g} ({:.3g} s per point; {} on one core)\n", seconds / 3600,
             estimate.core_seconds_per_point, duration_text(seconds));
  fmt::print("file size   {} ({} of disk at the peak, with the journal)\n", size_text(estimate.file_bytes),
             size_text(estimate.file_bytes + estimate.journal_bytes));
}

}  // namespace

int run(const Arguments& arguments) {
  return on_all_ranks(arguments, "--resume continues it", [&](const Job& job) {
    job.world.from_root([&] {
      const RunRequest request = run_request(arguments);
      if (arguments.dry_run) print_estimate(estimate_cost(request));
    });
    if (!arguments.dry_run) run_scan(job, run_request(arguments));
  });
}

int rerun(const Arguments& arguments) {
  RerunRequest request;
  if (!arguments.precision.empty()) request.precision = parse_precision(arguments.precision, {"--precision"});
  if (arguments.points) request.points = parse_points(*arguments.points);
  request.all = arguments.all;
  return on_all_ranks(arguments, "the same command continues it", [&](const Job& job) { rerun_scan(job, request); });
}

int merge(const Arguments& arguments) {
  return on_all_ranks(arguments, "", [&](const Job& job) { merge_parts(job, arguments.parts, arguments.overwrite); });
}

}  // namespace decayscan::app
