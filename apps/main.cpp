#include <CLI/CLI.hpp>
#include <cstdio>
#include <filesystem>
#include <iostream>

#include "commands.hpp"
#include "decayscan/io/printable.hpp"
#include "decayscan/io/text.hpp"

namespace decayscan::app {
namespace {

using Command = int (*)(const Arguments&);

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "decayscan " DECAYSCAN_VERSION);
    app_.require_subcommand(1);
    app_.footer(
        "Examples:\n"
        "  decayscan point spectrum.slha\n"
        "  decayscan point spectrum.slha --format slha > with_decays.slha\n"
        "  mpirun decayscan examples/mssm_benchmark.toml -o out.h5\n"
        "  decayscan show out.h5\n"
        "  decayscan point --help\n\n"
        "Exit codes: 0 done, 1 a failed check or calculation, 2 bad input, 3 a scan stopped by a signal.");
    add_job_commands();
    add_results_commands();
    add_point_commands();
  }

  int execute(std::vector<std::string> words) {
    if (words.empty()) {
      std::cerr << app_.help();
      return bad_input;
    }
    name_the_command(words);
    std::reverse(words.begin(), words.end());
    try {
      app_.parse(words);
    } catch (const CLI::Success& help) {
      return app_.exit(help);
    } catch (const CLI::ParseError& error) {
      throw InputError(std::string(error.what()) + "; see --help");
    }
    return commands_.at(app_.get_subcommands().front()->get_name())(arguments_);
  }

 private:
  /// "run" may be left out, unless the card's name looks like a mistyped command.
  void name_the_command(std::vector<std::string>& words) const {
    const std::string first = words.front();
    if (commands_.contains(first) || first == "-h" || first == "--help" || first == "--version") return;
    if (first.find_first_of("./-") == std::string::npos && !std::filesystem::is_regular_file(first)) {
      std::vector<std::string> names;
      for (const auto& command : commands_) names.push_back(command.first);
      throw InputError("there is no command or scan card " + quote(first) + suggestion(first, names));
    }
    words.insert(words.begin(), "run");
  }

  CLI::App& add_command(const std::string& name, Command command, const std::string& summary,
                        const std::string& examples) {
    commands_[name] = command;
    return *app_.add_subcommand(name, summary)->footer("Examples:\n" + examples);
  }

  void add_precision(CLI::App& command, const std::string& by_default) {
    command.add_option("--precision", arguments_.precision, "double, quad or auto (default: " + by_default + ")")
        ->type_name("P");
  }

  void add_tolerance(CLI::App& command) {
    command
        .add_option_function<double>(
            "--tolerance", [this](double value) { arguments_.tolerance = value; },
            "The relative error to reach (default: 1e-6)")
        ->type_name("X");
  }

  void add_threads(CLI::App& command) {
    command.add_option("--threads", arguments_.threads, "Threads per process (default: the cores that it is given)")
        ->check(CLI::Range(1, 4096).description(""))
        ->type_name("N");
  }

  void add_point_input(CLI::App& command) {
    command.add_option("INPUT.slha", arguments_.file, "The parameter point")->required();
    command
        .add_option("--model", arguments_.model,
                    "A built-in model's name, or a model file (default: the one that MODSEL and the blocks point to)")
        ->type_name("NAME|FILE");
    command
        .add_option("--set", arguments_.settings,
                    "Set a parameter or option by its name or SLHA address; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_option("--scheme", arguments_.scheme, "A renormalisation scheme of the model: alpha0, alphaMZ, GF...")
        ->type_name("NAME");
    command.add_option("--particle", arguments_.particles, "Only this parent, by code or name; may be repeated")
        ->type_name("PDG")
        ->allow_extra_args(false);
    add_threads(command);
  }

  void add_slha_style(CLI::App& command) {
    command.add_flag("--decay1l", arguments_.decay1l, "SLHA with DECAY at LO beside DECAY1L, which few programs read");
    command.add_flag("--replace-sm", arguments_.replace_sm,
                     "SLHA with our tables for SM particles and the SM-like Higgs, in place of the input's");
  }

  CLI::Option* add_points(CLI::App& command) {
    const auto set = [this](const std::string& list) { arguments_.points = list; };
    return command.add_option_function<std::string>("--points", set, "Only these points, as in 0,5,10-20")
        ->type_name("LIST");
  }

  void add_job_options(CLI::App& command) {
    add_threads(command);
    command.add_option("--progress", arguments_.progress, "auto is a bar on a terminal, and lines in a log")
        ->check(CLI::IsMember({"auto", "bar", "lines", "none"}));
    const auto set = [this](double seconds) {
      if (!(seconds >= 0 && seconds <= 30)) throw InputError({"--checkpoint"}, "expected 0 to 30 seconds");
      arguments_.checkpoint_seconds = seconds;
    };
    command.add_option_function<double>("--checkpoint", set, "Save finished points this often (default: 10)")
        ->type_name("SECONDS");
  }

  void add_job_commands() {
    auto& scan = add_command("run", run, "Run a scan; the word 'run' may be left out",
                             "  decayscan scan.toml --dry-run\n"
                             "  mpirun decayscan scan.toml -o out.h5\n"
                             "  mpirun decayscan scan.toml -o out.h5 --resume\n"
                             "  decayscan scan.toml -o part3.h5 --part 3/8");
    scan.add_option("SCAN.toml", arguments_.file, "The scan card")->required();
    scan.add_option("-o,--output", arguments_.output, "The results file")->type_name("OUT.h5");
    add_precision(scan, "the card's, or auto");
    add_tolerance(scan);
    scan.add_flag("--overwrite", arguments_.overwrite, "Discard the results that the output has, finished or not")
        ->excludes(scan.add_flag("--resume", arguments_.resume, "Continue the scan if it has begun, else begin it"));
    scan.add_option("--part", arguments_.part, "Compute only part i of n, counted from 1")->type_name("i/n");
    scan.add_flag("--dry-run", arguments_.dry_run, "Check the card, and estimate core-hours and file size");
    add_job_options(scan);

    auto& again =
        add_command("rerun", rerun, "Compute a finished scan's unstable points again, and keep the old values",
                    "  mpirun decayscan rerun out.h5\n  decayscan rerun out.h5 --points 0,5,10-20");
    again.add_option("OUT.h5", arguments_.output, "The results file")->required();
    add_precision(again, "quad");
    add_points(again)->excludes(again.add_flag("--all", arguments_.all, "Every point"));
    add_job_options(again);

    auto& join = add_command("merge", merge, "Join the parts of a scan", "  decayscan merge part*.h5 -o out.h5");
    join.add_option("PART.h5", arguments_.parts, "The parts, in any order")->required();
    join.add_option("-o,--output", arguments_.output, "The results file")->type_name("OUT.h5")->required();
    join.add_flag("--overwrite", arguments_.overwrite, "Replace the output if it exists");
    add_threads(join);
  }

  void add_results_commands() {
    auto& overview = add_command("show", show, "Say what a results file holds, what failed and what is unstable",
                                 "  decayscan show out.h5");
    overview.add_option("OUT.h5", arguments_.file, "The results file")->required();
    overview.add_flag("--all", arguments_.all, "List every failed point and unstable width");

    auto& text = add_command("export", export_widths, "Print the widths of a results file",
                             "  decayscan export out.h5 --format tsv --points 0-9 --parameters\n"
                             "  decayscan export out.h5 --format slha --points 7 > point7.slha\n"
                             "  decayscan export out.h5 --format slha -o spectra");
    text.add_option("OUT.h5", arguments_.file, "The results file")->required();
    text.add_option("--format", arguments_.format,
                    "Two-body channels with all columns (default), the complete table as TSV, or SLHA")
        ->check(CLI::IsMember({"tsv", "decays", "slha"}));
    add_points(text);
    text.add_flag("--parameters", arguments_.with_parameters, "Add a column for each of the scan's parameters");
    auto* folder = text.add_option("-o,--output", arguments_.output, "Write each point's SLHA to FOLDER/point_N.slha");
    text.add_flag("--overwrite", arguments_.overwrite, "Replace such files")->needs(folder->type_name("FOLDER"));
    add_slha_style(text);
  }

  void add_point_commands() {
    auto& one = add_command("point", point, "Compute the widths of one point",
                            "  decayscan point spectrum.slha\n"
                            "  decayscan point spectrum.slha --format slha > with_decays.slha\n"
                            "  decayscan point --model mssm spectrum.slha --set MSOFT.3=2000 --particle 1000021\n"
                            "  decayscan point --model my_model.toml input.slha --format tsv --precision quad");
    add_point_input(one);
    one.add_option("--format", arguments_.format,
                   "For people (default), two-body channels with all columns, the complete table as TSV, or SLHA")
        ->check(CLI::IsMember({"table", "tsv", "decays", "slha"}));
    one.add_flag("--all", arguments_.all, "List in the table the rare channels too, which otherwise share one line");
    add_slha_style(one);
    add_precision(one, "auto");
    add_tolerance(one);

    auto& checks = add_command("check", check, "Check that the divergences of every channel cancel",
                               "  decayscan check --model mssm spectrum.slha");
    add_point_input(checks);
    add_precision(checks, "quad");

    auto& loops = add_command("loop", loop, "Evaluate loop or phase-space integrals for the rows of a table",
                              "  decayscan loop three arguments.tsv --tolerance 1e-12");
    loops.add_option("KIND", arguments_.integrals, "Two-point, three-point or real-emission integrals")
        ->required()
        ->check(CLI::IsMember({"two", "three", "real"}));
    loops.add_option("FILE.tsv", arguments_.file, "The arguments, in named columns")->required();
    add_precision(loops, "auto");
    add_tolerance(loops);

    add_command("models", models, "List the built-in models, or a model's parameters and particles",
                "  decayscan models\n  decayscan models mssm")
        .add_option("NAME", arguments_.model, "A built-in model's name, or a model file");
  }

  CLI::App app_{"Decay widths for any model, with two-body decays at one loop", "decayscan"};
  Arguments arguments_;
  std::map<std::string, Command> commands_;
};

}  // namespace
}  // namespace decayscan::app

int main(int argc, char** argv) {
  using namespace decayscan;
  try {
    const int code = app::CommandLine().execute({argv + 1, argv + argc});
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw std::runtime_error("cannot write the output");
    return code;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "decayscan: %s\n", printable(error.what()).c_str());
    return app::exit_code_of(error);
  }
}
