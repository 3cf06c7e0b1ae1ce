#include "decayscan/io/scan/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

namespace decayscan::scan {
namespace {

[[noreturn]] void fail(const char* action, const std::string& path) {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(), path + ": cannot " + action);
}

}  // namespace

File::File(int descriptor, std::string path) : descriptor_(descriptor), path_(std::move(path)) {
  if (descriptor < 0) fail("open", path_);
}

File File::open(const std::string& path) { return {::open(path.c_str(), O_RDONLY | O_CLOEXEC), path}; }

File File::update(const std::string& path) { return {::open(path.c_str(), O_WRONLY | O_CLOEXEC), path}; }

File File::create(const std::string& path) {
  return {::open(path.c_str(), O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), path};
}

std::optional<File> File::create_new(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno == EEXIST) return std::nullopt;
  return File(descriptor, path);
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), path_(std::move(other.path_)), end_(other.end_) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(path_, other.path_);
  std::swap(end_, other.end_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail("read", path_);
  return status.st_size;
}

std::string File::read(std::uint64_t offset, std::size_t size) const {
  std::string bytes(size, 0);
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count = pread(descriptor_, bytes.data() + done, size - done, static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail("read", path_);
    done += std::max<ssize_t>(count, 0);
  }
  bytes.resize(done);
  return bytes;
}

void File::write(std::uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail("write", path_);
    bytes.remove_prefix(count);
    offset += count;
  }
  end_ = std::max(end_, offset);
}

void File::resize(std::uint64_t size) {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail("write", path_);
  end_ = size;
}

void File::forbid_read_ahead() const {
#ifdef POSIX_FADV_RANDOM
  posix_fadvise(descriptor_, 0, 0, POSIX_FADV_RANDOM);
#endif
}

void File::sync() {
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail("write", path_);
}

void sync_folder(const std::string& folder) { File::open(folder.empty() ? "." : folder).sync(); }

void publish(const std::string& finished, const std::string& name, bool replace) {
  File::open(finished).sync();
  if (!replace && std::filesystem::exists(name)) {
    throw std::runtime_error(name + ": the file has appeared since the job began, and is left as it is");
  }
  if (rename(finished.c_str(), name.c_str()) != 0) fail("write", name);
  sync_folder(std::filesystem::path(name).parent_path());
}

}  // namespace decayscan::scan
