#include <CLI/CLI.hpp>
#include <cstdio>
#include <iostream>

#include "commands.hpp"
#include "decayscan/error.hpp"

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
        "  decayscan point --model mssm spectrum.slha\n"
        "  decayscan point --help\n\n"
        "Exit codes: 0 done, 1 a failed check or calculation, 2 bad input.");
    add_point_commands();
  }

  int execute(std::vector<std::string> words) {
    if (words.empty()) {
      std::cerr << app_.help();
      return bad_input;
    }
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
    command.add_option("--model", arguments_.model, "A built-in model's name, or a model file")->required();
    command.add_option("--set", arguments_.settings, "Set a parameter by its name or SLHA address; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_option("--particle", arguments_.particles, "Only this parent, by code or name; may be repeated")
        ->type_name("PDG")
        ->allow_extra_args(false);
    add_threads(command);
  }

  void add_point_commands() {
    auto& one = add_command("point", point, "Compute the widths of one point",
                            "  decayscan point --model mssm spectrum.slha\n"
                            "  decayscan point --model mssm spectrum.slha --set MSOFT.3=2000 --particle 1000021\n"
                            "  decayscan point --model my_model.toml input.slha --format tsv --precision quad");
    add_point_input(one);
    one.add_option("--format", arguments_.format, "A table for people (default), or tsv with all digits")
        ->check(CLI::IsMember({"table", "tsv"}));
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

  CLI::App app_{"One-loop two-body decay widths for any model", "decayscan"};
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
    std::fprintf(stderr, "decayscan: %s\n", error.what());
    return dynamic_cast<const InputError*>(&error) != nullptr ? app::bad_input : app::failed;
  }
}
