// The commands for a single point or table: point, check and loop.
#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "commands.hpp"
#include "decayscan/calculator.hpp"
#include "decayscan/io/loop_table.hpp"
#include "decayscan/io/model_file.hpp"
#include "decayscan/io/options.hpp"
#include "decayscan/io/particle_names.hpp"
#include "decayscan/io/slha.hpp"
#include "decayscan/io/text.hpp"
#include "decayscan/io/tsv.hpp"
#include "decayscan/scan/driver.hpp"
#include "width_table.hpp"

namespace decayscan::app {
namespace {

Options options_of(const Arguments& arguments) {
  Options options;
  if (!arguments.precision.empty()) options.precision = parse_precision(arguments.precision, {"--precision"});
  if (arguments.tolerance) options.tolerance = checked_tolerance(*arguments.tolerance, {"--tolerance"});
  options.scheme = arguments.scheme;
  return options;
}

struct Point {
  ParticleNames names;
  Options options;
  Calculator calculator;
  std::vector<double> values;
};

Point prepare(const Arguments& arguments) {
  Options options = options_of(arguments);
  const Model model = load_model(arguments.model);
  std::vector<Setting> settings;
  std::vector<double> values;
  for (const std::string_view text : arguments.settings) {
    const auto equals = text.find('=');
    const auto value = equals == std::string::npos ? std::nullopt : parse_real(trim(text.substr(equals + 1)));
    if (!value) throw InputError({"--set"}, "expected KEY=NUMBER with a finite number, not " + quote(text));
    settings.push_back({std::string(trim(text.substr(0, equals))), {"--set"}});
    values.push_back(*value);
  }
  const Input input = read_slha(arguments.file);
  require_sound_blocks(input, model);
  Calculator calculator(model, input, settings, options);
  // The names depend on how the input numbers its particles.
  const ParticleNames names(calculator.particles());
  for (const std::string& particle : arguments.particles) {
    options.parents.push_back(std::abs(names.code(particle, {"--particle"})));
  }
  if (!options.parents.empty()) calculator = Calculator(model, input, settings, options);
  calculator.require_valid_options(values);
  for (const std::string& note : calculator.notes(values)) fmt::print(stderr, "note: {}\n", note);
  return {names, options, calculator, values};
}

int report_failure(const std::string& file, PointStatus status, const std::string& reason) {
  fmt::print(stderr, "decayscan: {}: {}: {}\n", file, to_string(status), reason);
  return failed;
}

}  // namespace

int point(const Arguments& arguments) {
  const Point p = prepare(arguments);
  PointResult result;
  scan::with_threads(arguments.threads, [&] { result = p.calculator.compute(p.values); });
  if (result.status != PointStatus::ok) return report_failure(arguments.file, result.status, result.reason);
  if (arguments.format == "tsv") {
    const bool details = std::ranges::any_of(result.channels, has_details);
    fmt::print("{}{}\n", tsv_header, details ? tsv_details_header() : "");
    for (const Channel& c : result.channels) fmt::print("{}{}\n", tsv_row(c), details ? tsv_details(c) : "");
  } else {
    print_width_table(result, p.names, p.options.parents);
  }
  const auto unstable = std::ranges::count(result.channels, ChannelStatus::unstable, &Channel::status);
  if (unstable > 0) {
    fmt::print(stderr, "warning: {} of {} widths miss the tolerance of {:g} and are marked unstable\n", unstable,
               result.channels.size(), p.options.tolerance);
  }
  return done;
}

int check(const Arguments& arguments) {
  const Point p = prepare(arguments);
  CheckResult result;
  scan::with_threads(arguments.threads, [&] { result = p.calculator.check(p.values); });
  if (result.status != PointStatus::ok) return report_failure(arguments.file, result.status, result.reason);
  fmt::print("parent\tdaughter1\tdaughter2\tuv\tir\tward\tresult\tchannel\n");
  for (const ChannelCheck& c : result.channels) {
    fmt::print("{}\t{}\t{}\t{:.1e}\t{:.1e}\t{:.1e}\t{}\t{}\n", c.parent, c.daughters[0], c.daughters[1], c.uv, c.ir,
               c.ward, c.passed ? "ok" : "FAILED", p.names.channel(c.parent, c.daughters));
  }
  const auto largest = [&](double ChannelCheck::*residual) {
    return result.channels.empty() ? 0 : std::ranges::max(result.channels, {}, residual).*residual;
  };
  const std::size_t passed = std::ranges::count(result.channels, true, &ChannelCheck::passed);
  std::fflush(stdout);
  fmt::print(stderr, "{} of {} channels pass at {:.0e}; largest residuals: UV {:.1e}, IR {:.1e}, Ward {:.1e}\n", passed,
             result.channels.size(), result.tolerance, largest(&ChannelCheck::uv), largest(&ChannelCheck::ir),
             largest(&ChannelCheck::ward));
  return passed == result.channels.size() ? done : failed;
}

int loop(const Arguments& arguments) {
  const Options options = options_of(arguments);
  const LoopKind kind = arguments.integrals == "two"     ? LoopKind::two_point
                        : arguments.integrals == "three" ? LoopKind::three_point
                                                         : LoopKind::phase_space;
  write_loop_table(kind, arguments.file, options.precision, options.tolerance, std::cout);
  return done;
}

}  // namespace decayscan::app
