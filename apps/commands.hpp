// The program's commands. Each returns the exit code, and throws InputError for bad input.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace decayscan::app {

enum ExitCode : int { done = 0, failed = 1, bad_input = 2, stopped = 3 };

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
  std::vector<std::string> settings;
  std::vector<std::string> particles;
  std::string integrals;
};

int point(const Arguments& arguments);
int check(const Arguments& arguments);
int loop(const Arguments& arguments);
int models(const Arguments& arguments);

}  // namespace decayscan::app
