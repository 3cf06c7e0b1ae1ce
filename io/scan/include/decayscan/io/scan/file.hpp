// Files with the guarantees that durability needs. Every failure throws, with the path and the system's reason.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace decayscan::scan {

class File {
 public:
  static File open(const std::string& path);
  /// For writing into a file that exists.
  static File update(const std::string& path);
  static File create(const std::string& path);
  /// Nothing if the file exists. Of several processes that try at once, one succeeds.
  static std::optional<File> create_new(const std::string& path);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  [[nodiscard]] std::uint64_t size() const;
  /// Shorter than `size` only at the end of the file. Thread-safe.
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t size) const;
  void write(std::uint64_t offset, std::string_view bytes);
  void append(std::string_view bytes) { write(end_, bytes); }
  void resize(std::uint64_t size);
  /// Keeps out of this host's cache the parts of the file that other hosts have yet to write.
  void forbid_read_ahead() const;
  /// Returns once the content is on the disk.
  void sync();

 private:
  File(int descriptor, std::string path);

  int descriptor_;
  std::string path_;
  std::uint64_t end_ = 0;
};

/// Gives a finished file its name in one step that survives a power cut. Unless `replace`, the name must be free.
void publish(const std::string& finished, const std::string& name, bool replace);

/// Puts the list of a folder's files on the disk.
void sync_folder(const std::string& folder);

}  // namespace decayscan::scan
