#include <unistd.h>

#include <chrono>
#include <cmath>
#include <filesystem>

#include "decayscan/io/scan/results_writer.hpp"
#include "decayscan/io/scan/rows.hpp"
#include "decayscan/scan/evaluator.hpp"
#include "decayscan/scan/jobs.hpp"
#include "decayscan/scan/signals.hpp"

namespace decayscan::scan {
namespace {

constexpr Index most_sample_points = 128;
constexpr double most_sample_seconds = 5;
/// What a results file takes besides its chunks.
constexpr double fixed_bytes = 100e3;

class TemporaryFile {
 public:
  TemporaryFile() : path(std::filesystem::temp_directory_path() / "decayscan-XXXXXX") {
    const int descriptor = mkstemp(path.data());
    if (descriptor < 0) throw std::system_error(errno, std::generic_category(), path + ": cannot write");
    close(descriptor);
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() { unlink(path.c_str()); }

  std::string path;
};

/// Steps of the golden ratio cover the range evenly wherever they stop, and do not fall in step with a grid.
Index sample_point(Range points, Index number) {
  const double fraction = std::fmod(0.5 + 0.6180339887498949 * static_cast<double>(number), 1);
  return points.first + static_cast<Index>(fraction * static_cast<double>(points.size()));
}

}  // namespace

CostEstimate estimate_cost(const RunRequest& request) {
  Card card = read_card(request.card, request.overrides);
  const TemporaryFile rows;
  const PointSource source(card.sampling, copy_rows(card, rows.path));
  const Evaluator evaluate(card.definition);
  const Range points = part_of(card.definition.points, request.part, request.parts);
  CostEstimate estimate{card.definition, points.size(), {}};
  if (points.size() == 0) return estimate;

  std::vector<PointRecord> records;
  std::chrono::duration<double> took{};
  with_threads(1, [&] {
    // The first point also pays for what later ones find ready.
    std::ignore = evaluate(source(sample_point(points, 0)));
    const auto start = std::chrono::steady_clock::now();
    while (records.size() < std::min(points.size(), most_sample_points) && took.count() < most_sample_seconds) {
      throw_if_stop_requested();
      records.push_back(evaluate(source(sample_point(points, records.size()))));
      took = std::chrono::steady_clock::now() - start;
    }
  });
  const double scale = static_cast<double>(points.size()) / static_cast<double>(records.size());
  for (const PointRecord& record : records) {
    estimate.sample += tally_of(record.result);
    estimate.journal_bytes += scale * static_cast<double>(encode(record).record.size());
  }
  estimate.core_seconds_per_point = took.count() / static_cast<double>(records.size());
  estimate.file_bytes = fixed_bytes + scale * static_cast<double>(stored_bytes(card.definition, records));
  return estimate;
}

}  // namespace decayscan::scan
