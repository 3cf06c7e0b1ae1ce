// The command export.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "commands.hpp"
#include "decayscan/io/printable.hpp"
#include "decayscan/io/scan/journal.hpp"
#include "decayscan/io/scan/results_file.hpp"
#include "decayscan/io/slha_output.hpp"
#include "decayscan/io/tsv.hpp"
#include "decayscan/scan/jobs.hpp"
#include "decayscan/scan/settings.hpp"

namespace decayscan::app {
namespace {

using namespace scan;

/// Visits the points that have not failed.
void for_each_result(const ResultsFile& results, const RangeSet& points, const RecordVisitor& visit) {
  RangeSet failures;
  results.read(points, [&](const PointRecord& record) {
    if (record.result.status == PointStatus::ok) return visit(record);
    failures.append({record.input.index, record.input.index + 1});
  });
  if (!failures.empty()) fmt::print(stderr, "note: the failed points have no rows: {}\n", failures.describe());
}

/// The cells of --parameters, each after a tab.
template <class Cells>
std::string parameter_cells(const Arguments& arguments, const Cells& cells) {
  return arguments.with_parameters && !cells.empty() ? fmt::format("\t{}", fmt::join(cells, "\t")) : "";
}

/// A parameter whose name is among the other `columns` gets that of its dataset.
std::string parameter_header(const Arguments& arguments, const Definition& definition, const std::string& columns) {
  const std::vector<std::string_view> taken = words(columns);
  std::vector<std::string> names = definition.parameters;
  for (std::string& name : names) {
    if (std::ranges::count(taken, name) > 0) name.insert(0, "parameters/");
    name = tsv_cell(name);
  }
  return parameter_cells(arguments, names);
}

void export_tsv(const Arguments& arguments, const ResultsFile& results, const RangeSet& points) {
  if (!results.definition().other_channels.empty()) {
    fmt::print(stderr, "note: tsv has two-body channels only; --format decays has all that the scan has selected\n");
  }
  const bool details = results.extents().has_details;
  const std::string first = fmt::format("point\t{}{}", tsv_header, details ? tsv_details_header() : "");
  const std::string last(tsv_width_header);
  fmt::print("{}{}{}\n", first, parameter_header(arguments, results.definition(), first + last), last);
  for_each_result(results, points, [&](const PointRecord& record) {
    const std::string parameters = parameter_cells(arguments, record.input.parameters);
    for (const Channel& c : record.result.channels) {
      fmt::print("{}\t{}{}{}{}\n", record.input.index, tsv_row(c), details ? tsv_details(c) : "", parameters,
                 tsv_width(c));
    }
  });
}

void export_decays(const Arguments& arguments, const ResultsFile& results, const RangeSet& points) {
  if (results.definition().selects_channels()) {
    fmt::print(stderr, "note: the scan has stored only some channels of the parents whose branching ratios are nan\n");
  }
  const std::string columns = fmt::format("point\t{}", decays_header);
  fmt::print("{}{}\n", columns, parameter_header(arguments, results.definition(), columns));
  for_each_result(results, points, [&](const PointRecord& record) {
    const std::string parameters = parameter_cells(arguments, record.input.parameters);
    for (const std::string& row : decays_rows(record.result)) {
      fmt::print("{}\t{}{}\n", record.input.index, row, parameters);
    }
  });
}

SlhaOutput slha_of(const Definition& definition, const Model& model, const SlhaStyle& style,
                   const PointRecord& record) {
  const ScanSettings settings(definition, model);
  const std::vector<double> values = settings.values(record.input.parameters);
  const Options options{.parents = definition.parents, .scheme = definition.scheme};
  const TextFile& input = definition.has_files() ? record.input.file : definition.base;
  SlhaOutput output = write_slha(model, input, record.result, style, options, settings.keys(), values);
  output.text.insert(0, slha_text(fmt::format("# Point {} of {}", record.input.index, definition.card.source)) + "\n");
  return output;
}

std::string file_of(const std::string& folder, Index point) {
  return std::filesystem::path(folder) / fmt::format("point_{}.slha", point);
}

void prepare_folder(const Arguments& arguments, const RangeSet& points) {
  std::error_code error;
  std::filesystem::create_directories(arguments.output, error);
  if (error) throw InputError({arguments.output}, "cannot make the folder: " + error.message());
  if (arguments.overwrite) return;
  for (const Range& range : points.ranges()) {
    for (Index point = range.first; point < range.end; ++point) {
      const std::string path = file_of(arguments.output, point);
      if (std::filesystem::exists(path)) throw InputError({path}, "the file exists; --overwrite replaces it");
    }
  }
}

void write_file(const std::string& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  file << text;
  file.close();
  if (!file) throw std::runtime_error("cannot write " + path);
}

void export_slha(const Arguments& arguments, const ResultsFile& results, const RangeSet& points) {
  const Definition& definition = results.definition();
  if (definition.selects_channels()) {
    throw InputError({arguments.file}, "the scan has stored only some channels, which make no decay table");
  }
  const Model model = parse_model(definition.model);
  const SlhaStyle style{arguments.decay1l, arguments.replace_sm, DECAYSCAN_VERSION};
  if (!arguments.output.empty()) prepare_folder(arguments, points);
  Index written = 0;
  for_each_result(results, points, [&](const PointRecord& record) {
    const SlhaOutput output = slha_of(definition, model, style, record);
    if (arguments.output.empty()) {
      fmt::print("{}", output.text);
    } else {
      write_file(file_of(arguments.output, record.input.index), output.text);
    }
    if (++written > 1) return;
    for (const std::string& warning : output.warnings) {
      fmt::print(stderr, "warning: point {}: {}\n", record.input.index, printable(warning));
    }
  });
  if (written < 2) return;
  fmt::print(stderr, "note: block DCINFO has the warnings of the other points\n");
  if (arguments.output.empty()) {
    fmt::print(stderr, "note: {} SLHA files follow one another, each from its line '# Point'; -o FOLDER parts them\n",
               written);
  }
}

}  // namespace

int export_widths(const Arguments& arguments) {
  require_fitting_flags(arguments);
  if (!std::filesystem::exists(arguments.file) && read_task(arguments.file)) {
    throw InputError({arguments.file}, "the scan is unfinished; run it with --resume first");
  }
  const ResultsFile results(arguments.file);
  const RangeSet points = arguments.points ? parse_points(*arguments.points) : RangeSet(results.points());
  require_points(points, results.points(), arguments.file);
  if (arguments.format == "slha") {
    export_slha(arguments, results, points);
  } else if (arguments.format == "decays") {
    export_decays(arguments, results, points);
  } else {
    export_tsv(arguments, results, points);
  }
  return done;
}

}  // namespace decayscan::app
