// The commands for a single point or table: point, check and loop.
#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "commands.hpp"
#include "decayscan/calculator.hpp"
#include "decayscan/io/loop_table.hpp"
#include "decayscan/io/mass_check.hpp"
#include "decayscan/io/model_choice.hpp"
#include "decayscan/io/model_file.hpp"
#include "decayscan/io/options.hpp"
#include "decayscan/io/outside_particles.hpp"
#include "decayscan/io/particle_names.hpp"
#include "decayscan/io/printable.hpp"
#include "decayscan/io/slha.hpp"
#include "decayscan/io/slha_output.hpp"
#include "decayscan/io/text.hpp"
#include "decayscan/io/tsv.hpp"
#include "decayscan/renumbering.hpp"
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
  TextFile file;
  Input input;
  Model model;
  std::vector<Setting> settings;
  std::vector<double> values;
  Options options;
  Calculator calculator;
};

void tell(const char* kind, const std::string& text) { fmt::print(stderr, "{}: {}\n", kind, printable(text)); }

Model model_for(const Input& input) {
  const ModelChoice choice = choose_model(input);
  tell("note", fmt::format("using the model {}, since the input has {}", choice.name, choice.sign));
  return load_model(choice.name);
}

Point prepare(const Arguments& arguments) {
  Options options = options_of(arguments);
  std::vector<Setting> settings;
  std::vector<double> values;
  for (const std::string_view text : arguments.settings) {
    const auto equals = text.find('=');
    const auto value = equals == std::string::npos ? std::nullopt : parse_real(trim(text.substr(equals + 1)));
    if (!value) throw InputError({"--set"}, "expected KEY=NUMBER with a finite number, not " + quote(text));
    settings.push_back({std::string(trim(text.substr(0, equals))), {"--set"}});
    values.push_back(*value);
  }
  const TextFile file = read_text_file(arguments.file);
  const Input input = parse_slha(file.text, file.source);
  const Model model = arguments.model.empty() ? model_for(input) : load_model(arguments.model);
  require_sound_blocks(input, model);
  Calculator calculator(model, input, settings, options);
  // The names depend on how the input numbers its particles.
  const ParticleNames names(calculator.particles());
  for (const std::string& particle : arguments.particles) {
    options.parents.push_back(std::abs(names.code(particle, {"--particle"})));
  }
  if (!options.parents.empty()) calculator = Calculator(model, input, settings, options);
  calculator.require_valid_options(values);
  for (const std::string& note : calculator.notes(values)) tell("note", note);
  return {file, input, model, settings, values, options, calculator};
}

int report_failure(const std::string& file, PointStatus status, const std::string& reason) {
  tell("decayscan", fmt::format("{}: {}: {}", file, to_string(status), reason));
  return failed;
}

void print_tsv(const PointResult& result) {
  const bool details = std::ranges::any_of(result.channels, has_details);
  fmt::print("{}{}{}\n", tsv_header, details ? tsv_details_header() : "", tsv_width_header);
  for (const Channel& c : result.channels) {
    fmt::print("{}{}{}\n", tsv_row(c), details ? tsv_details(c) : "", tsv_width(c));
  }
}

void print_decays(const PointResult& result) {
  fmt::print("{}\n", decays_header);
  for (const std::string& row : decays_rows(result)) fmt::print("{}\n", row);
}

/// Returns the warnings.
std::vector<std::string> print_point(const Arguments& arguments, const Point& p, const PointResult& result) {
  if (arguments.format == "slha") {
    const SlhaStyle style{arguments.decay1l, arguments.replace_sm, DECAYSCAN_VERSION};
    SlhaOutput output = write_slha(p.model, p.file, result, style, p.options, p.settings, p.values);
    fmt::print("{}", output.text);
    return std::move(output.warnings);
  }
  const std::vector<ParticleInfo> particles = p.calculator.particles();
  if (arguments.format == "tsv") {
    print_tsv(result);
  } else if (arguments.format == "decays") {
    print_decays(result);
  } else {
    const ParticleNames names(with_outside_particles(particles));
    fmt::print("{}", width_table(result, names, p.options.parents, arguments.all));
  }
  return p.calculator.changes_parameters() ? std::vector<std::string>()
                                           : mass_warnings(renumbered(p.model, p.input), particles, result);
}

}  // namespace

void require_fitting_flags(const Arguments& arguments) {
  const auto require = [&](bool is_given, const char* flag, bool fits, const char* format) {
    if (is_given && !fits) throw InputError({flag}, fmt::format("this needs --format {}", format));
  };
  const bool is_slha = arguments.format == "slha";
  require(arguments.decay1l, "--decay1l", is_slha, "slha");
  require(arguments.replace_sm, "--replace-sm", is_slha, "slha");
  require(!arguments.output.empty(), "--output", is_slha, "slha");
  require(arguments.with_parameters, "--parameters", !is_slha, "tsv or decays");
}

int point(const Arguments& arguments) {
  require_fitting_flags(arguments);
  const Point p = prepare(arguments);
  PointResult result;
  scan::with_threads(arguments.threads, [&] { result = p.calculator.compute(p.values); });
  if (result.status != PointStatus::ok) return report_failure(arguments.file, result.status, result.reason);
  const std::vector<std::string> warnings = print_point(arguments, p, result);
  // On a terminal, warnings belong below the table, where they are seen.
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write the output");
  for (const std::string& warning : warnings) tell("warning", warning);
  const ParticleNames names(p.calculator.particles());
  for (const Particle& particle : result.particles) {
    if (!particle.flags.has(ChannelStatus::unstable)) continue;
    tell("warning", fmt::format("the total width or the mass of {} ({}) misses the tolerance", names.name(particle.pdg),
                                particle.pdg));
  }
  const auto unstable = std::ranges::count(result.channels, ChannelStatus::unstable, &Channel::status) +
                        std::ranges::count(result.other_channels, ChannelStatus::unstable, &OtherChannel::status);
  if (unstable > 0) {
    tell("warning", fmt::format("{} of {} widths miss the tolerance of {:g} and are marked unstable", unstable,
                                result.channels.size() + result.other_channels.size(), p.options.tolerance));
  }
  return done;
}

int check(const Arguments& arguments) {
  const Point p = prepare(arguments);
  CheckResult result;
  scan::with_threads(arguments.threads, [&] { result = p.calculator.check(p.values); });
  if (result.status != PointStatus::ok) return report_failure(arguments.file, result.status, result.reason);
  const ParticleNames names(p.calculator.particles());
  const bool has_scheme = std::ranges::any_of(result.channels, [](const auto& c) { return c.scale != 0; });
  fmt::print("parent\tdaughter1\tdaughter2\tuv\tir\tward\tresult\tchannel{}\n", has_scheme ? "\tscale" : "");
  for (const ChannelCheck& c : result.channels) {
    fmt::print("{}\t{}\t{}\t{:.1e}\t{:.1e}\t{:.1e}\t{}\t{}{}\n", c.parent, c.daughters[0], c.daughters[1], c.uv, c.ir,
               c.ward, c.passed ? "ok" : "FAILED", tsv_cell(names.channel(c.parent, c.daughters)),
               has_scheme ? fmt::format("\t{:.1e}", c.scale) : "");
  }
  const auto largest = [&](double ChannelCheck::*residual) {
    return result.channels.empty() ? 0 : std::ranges::max(result.channels, {}, residual).*residual;
  };
  const std::size_t passed = std::ranges::count(result.channels, true, &ChannelCheck::passed);
  std::fflush(stdout);
  fmt::print(stderr, "{} of {} channels pass at {:.0e}; largest residuals: UV {:.1e}, IR {:.1e}, Ward {:.1e}{}\n",
             passed, result.channels.size(), result.tolerance, largest(&ChannelCheck::uv), largest(&ChannelCheck::ir),
             largest(&ChannelCheck::ward),
             has_scheme ? fmt::format(", scale {:.1e}", largest(&ChannelCheck::scale)) : "");
  if (const auto unresolved = std::ranges::count(result.channels, true, &ChannelCheck::unresolved); unresolved > 0)
    fmt::print(stderr, "{} fail only because rounding hides their residuals, which shows no fault\n", unresolved);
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
