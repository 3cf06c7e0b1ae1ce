// The command show.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "commands.hpp"
#include "decayscan/io/outside_particles.hpp"
#include "decayscan/io/particle_names.hpp"
#include "decayscan/io/printable.hpp"
#include "decayscan/io/scan/journal.hpp"
#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/scan/jobs.hpp"

namespace decayscan::app {
namespace {

using namespace scan;

constexpr Index listed_points = 10;
constexpr Index listed_channels = 3;

template <class Enum>
std::string counts_text(const std::map<Enum, Index>& counts) {
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [kind, count] : counts) parts.push_back(fmt::format("{} {}", count, to_string(kind)));
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

void print_overview(const ResultsFile& results, const ResultsFile::Trouble& trouble) {
  const Definition& d = results.definition();
  const ResultsFile::Census census = results.census();
  const RangeSet held(results.points());
  fmt::print("model       {}\n", printable(d.model_name));
  fmt::print("scan        {} from {}, in {} precision to a tolerance of {:g}\n", d.method, printable(d.card.source),
             to_string(d.precision), d.tolerance);
  fmt::print("parameters  {}\n", fmt::join(d.parameters, ", "));
  if (const auto defaults = d.defaults()) fmt::print("defaults    of version {}\n", *defaults);
  fmt::print("points      {}{}: {} failed, {} unstable\n", held.size(),
             held.size() == d.points ? "" : fmt::format(" of {} ({})", d.points, held.describe()),
             trouble.failed.size(), trouble.unstable.size());
  if (!trouble.failures.empty()) fmt::print("failures    {}\n", counts_text(trouble.failures));
  fmt::print("channels    {}\n", results.extents().channels.size());
  if (const Extents& e = results.extents(); !e.other_channels.empty()) {
    fmt::print("others      {} final states with more bodies, hadrons or a gravitino; up to {} at a point\n",
               e.other_channels.size(), e.most_other_channels);
  }
  fmt::print("widths      {}\n", counts_text(census.by_status));
  if (!census.by_flag.empty()) fmt::print("flags       {}\n", counts_text(census.by_flag));
  if (!census.totals_by_flag.empty()) fmt::print("totals      {}\n", counts_text(census.totals_by_flag));
  fmt::print("precision   {}\n", counts_text(census.by_precision));
  if (results.reruns() > 0) fmt::print("reruns      {}, with the old values under /history\n", results.reruns());
  for (const std::string& note : d.notes) fmt::print("note        {}\n", printable(note));
}

/// Its number, and its file or first parameters.
std::string point_text(const Definition& definition, const PointInput& input) {
  std::vector<std::string> parts;
  if (definition.has_files()) parts.push_back(printable(input.file.source));
  for (std::size_t i = 0; i < input.parameters.size() && parts.size() < 3; ++i) {
    parts.push_back(fmt::format("{} = {:g}", definition.parameters[i], input.parameters[i]));
  }
  return fmt::format("point {} ({}{})", input.index, fmt::join(parts, ", "),
                     input.parameters.size() > 3 ? ", ..." : "");
}

void list_points(const ResultsFile& results, const char* title, const RangeSet& points, bool all,
                 const RecordVisitor& print) {
  if (points.empty()) return;
  fmt::print("\n{}: {}\n", title, points.describe());
  results.read(all ? points : points.slice({0, listed_points}), print);
  if (!all && points.size() > listed_points)
    fmt::print("  and {} more points; --all lists them\n", points.size() - listed_points);
}

struct UnstableWidth {
  std::string name;
  double rel_error = 0, branching_ratio = 0;
  Precision precision = Precision::automatic;
};

template <class AnyChannel>
void add_unstable(const std::vector<AnyChannel>& channels, const ParticleNames& names,
                  std::vector<UnstableWidth>& unstable) {
  for (const AnyChannel& c : channels) {
    if (c.status != ChannelStatus::unstable) continue;
    unstable.push_back({names.name(c.parent) + " -> " + names.final_state({c.daughters.begin(), c.daughters.end()}),
                        c.rel_error, c.branching_ratio, c.precision});
  }
}

void print_unstable(const ResultsFile& results, const PointRecord& record, bool all) {
  const ParticleNames names(with_outside_particles(results.definition().particles));
  std::vector<UnstableWidth> channels;
  add_unstable(record.result.channels, names, channels);
  add_unstable(record.result.other_channels, names, channels);
  std::ranges::stable_sort(channels, std::greater{}, &UnstableWidth::rel_error);
  fmt::print("  {}: {} unstable widths\n", point_text(results.definition(), record.input), channels.size());
  if (!all && channels.size() > listed_channels) channels.resize(listed_channels);
  for (const UnstableWidth& c : channels) {
    fmt::print("    {}: error {:.1e} in {}, branching ratio {:.1e}\n", c.name, c.rel_error, to_string(c.precision),
               c.branching_ratio);
  }
}

void print_unfinished(const std::string& output, const char* what, const Task& task) {
  LogIndex logs;
  for (const std::string& log : find_logs(output)) logs.add_log(log);
  fmt::print("unfinished  {}: {} of {} points are in {}; {} failed, {} unstable\n", what, logs.points().size(),
             task.points, journal_folder(output), logs.tally().failed, logs.tally().unstable);
}

}  // namespace

int show(const Arguments& arguments) {
  const std::optional<Task> task = read_task(arguments.file);
  if (task && !std::filesystem::exists(arguments.file)) {
    print_unfinished(arguments.file, "scan", *task);
    return done;
  }
  const ResultsFile results(arguments.file);
  const ResultsFile::Trouble trouble = results.trouble();
  print_overview(results, trouble);
  if (task) print_unfinished(arguments.file, "job", *task);
  list_points(results, "Failed points", trouble.failed, arguments.all, [&](const PointRecord& record) {
    fmt::print("  {}: {}: {}\n", point_text(results.definition(), record.input), to_string(record.result.status),
               printable(record.result.reason));
  });
  list_points(results, "Unstable points", trouble.unstable, arguments.all,
              [&](const PointRecord& record) { print_unstable(results, record, arguments.all); });
  if (!trouble.repairable.empty())
    fmt::print("\n'decayscan rerun {}' computes the unstable points again in quad.\n", arguments.file);
  return done;
}

}  // namespace decayscan::app
