// The program's commands. Each returns the exit code, and throws InputError for bad input.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "decayscan/error.hpp"

namespace decayscan::app {

enum ExitCode : int { done = 0, failed = 1, bad_input = 2, stopped = 3 };

inline ExitCode exit_code_of(const std::exception& error) {
  return dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : failed;
}

/// The command line. A command reads the members that it has options for.
struct Arguments {
  std::string file;
  std::string model;
  std::string format = "table";
  /// Empty if it is not given.
  std::string precision;
  std::optional<double> tolerance;
  /// 0 for as many as there are cores.
  int threads = 0;
  std::string scheme;
  std::vector<std::string> settings;
  std::vector<std::string> particles;
  std::string integrals;
  std::string output;
  std::vector<std::string> parts;
  std::string part = "1/1";
  std::optional<std::string> points;
  std::string progress = "auto";
  double checkpoint_seconds = 10;
  bool resume = false, overwrite = false, dry_run = false, all = false, with_parameters = false;
  bool decay1l = false, replace_sm = false;
};

/// Throws InputError if a flag is given that belongs to another --format.
void require_fitting_flags(const Arguments& arguments);

int point(const Arguments& arguments);
int check(const Arguments& arguments);
int loop(const Arguments& arguments);
int models(const Arguments& arguments);
int run(const Arguments& arguments);
int rerun(const Arguments& arguments);
int merge(const Arguments& arguments);
int show(const Arguments& arguments);
int export_widths(const Arguments& arguments);

}  // namespace decayscan::app
