#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace decayscan::test {

/// A folder that lasts as long as one test.
class Scratch {
 public:
  Scratch() {
    static int count = 0;
    const std::string name = "decayscan-test-" + std::to_string(getpid()) + "-" + std::to_string(count++);
    folder_ = std::filesystem::temp_directory_path() / name;
    std::filesystem::create_directories(folder_);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ / name; }

  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }

 private:
  std::filesystem::path folder_;
};

/// The message of what `function` throws, or nothing.
template <class Function>
std::string error_of(const Function& function) {
  try {
    function();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

}  // namespace decayscan::test

#define CHECK_ERROR(expression, part)                                            \
  do {                                                                           \
    const auto message = decayscan::test::error_of([&] { (void)(expression); }); \
    INFO("the message is: " << message);                                         \
    CHECK(message.find(part) != std::string::npos);                              \
  } while (false)
