// The part of HDF5 that we use, with handles that close themselves and errors that throw. Not thread-safe.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "decayscan/scan/ranges.hpp"

namespace decayscan::scan::h5 {

using Shape = std::vector<hsize_t>;

struct FileInfo {
  std::string path;
  /// An error in a file that is only read is bad input.
  bool written = false;
};

/// One reference to any kind of HDF5 identifier.
class Id {
 public:
  /// Throws if `id` reports a failure.
  Id(hid_t id, std::shared_ptr<const FileInfo> file);
  Id(const Id& other);
  Id& operator=(const Id&) = delete;
  ~Id();

  operator hid_t() const { return id_; }
  /// The result of a call that concerns the same file.
  [[nodiscard]] Id own(hid_t id) const { return {id, file_}; }
  void check(hid_t status) const;
  /// Unlike the destructor, reports a failure.
  void close();

 private:
  hid_t id_;
  std::shared_ptr<const FileInfo> file_;
};

template <class T>
hid_t native_type() {
  if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
  if constexpr (std::is_same_v<T, std::uint64_t>) return H5T_NATIVE_UINT64;
  if constexpr (std::is_same_v<T, std::uint8_t>) return H5T_NATIVE_UINT8;
  if constexpr (std::is_same_v<T, int>) return H5T_NATIVE_INT;
}

/// What can have attributes.
class Object {
 public:
  explicit Object(const Id& id) : id_(id) {}

  void set_text(const std::string& name, const std::string& text) const;
  template <class T>
  void set_number(const std::string& name, T number) const {
    set(name, native_type<T>(), {}, &number);
  }
  void set_codes(const std::string& name, const std::vector<std::uint8_t>& codes) const {
    set(name, H5T_NATIVE_UINT8, {codes.size()}, codes.data());
  }

  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name) const;

 protected:
  friend class Group;

  void set(const std::string& name, hid_t type, const Shape& shape, const void* data) const;
  void copy_missing_attributes(const Object& source) const;

  Id id_;
};

class Dataset : public Object {
 public:
  using Object::Object;

  [[nodiscard]] Shape shape() const;
  [[nodiscard]] bool is_numeric() const;
  [[nodiscard]] std::size_t element_bytes() const;

  /// The given range of the last dimension, with all of the others.
  template <class T>
  [[nodiscard]] std::vector<T> read(Range range) const {
    std::vector<T> values(rows() * range.size());
    read(range, native_type<T>(), values.data());
    return values;
  }
  template <class T>
  [[nodiscard]] std::vector<T> read_all() const {
    return read<T>({0, shape().back()});
  }
  /// As the file stores them.
  [[nodiscard]] Bytes read_bytes(Range range) const;
  /// All of a dataset of texts of any length.
  [[nodiscard]] std::vector<std::string> texts() const;

  /// `bytes` have been through the dataset's filters already. A dataset of one dimension has no use for `row`.
  void write_chunk(Index row, Index column, const Bytes& bytes) const;

 private:
  [[nodiscard]] std::size_t rows() const;
  void read(Range range, hid_t type, void* data) const;
};

struct ChunkedDataset {
  enum class Type { unsigned_integer, real, text };

  std::string path;
  Type type = Type::real;
  std::size_t element_bytes = 8;
  Shape shape, chunk;
  /// Each byte of a chunk that is never written.
  char fill = 0;

  /// Whether the bytes are sorted by significance before deflate sees them.
  [[nodiscard]] bool is_shuffled() const { return type != Type::text && element_bytes > 1; }
};

/// Paths may lead through groups that do not exist yet.
class Group : public Object {
 public:
  using Object::Object;

  [[nodiscard]] bool has_group(const std::string& path) const;
  [[nodiscard]] Group group(const std::string& path) const;
  [[nodiscard]] Dataset dataset(const std::string& path) const;
  [[nodiscard]] std::vector<std::string> dataset_names() const;

  Group create_group(const std::string& path) const;
  [[nodiscard]] Dataset create(const ChunkedDataset& spec) const;
  Dataset write_text(const std::string& path, const std::string& text) const;
  void write_texts(const std::string& path, const std::vector<std::string>& texts) const;
  void write_integers(const std::string& path, const std::vector<int>& numbers) const;

  void copy(const Group& source, const std::string& source_path, const std::string& path) const;
  /// Copies every group, dataset, link and attribute that `source` has and this group lacks, at any depth.
  void copy_missing(const Group& source) const;

  /// For a file, once all else in it is closed.
  void close();

 private:
  [[nodiscard]] std::vector<std::string> names() const;
  void copy_link(const Group& source, const std::string& name, std::size_t bytes, bool external) const;
  [[nodiscard]] H5I_type_t kind_of(const std::string& path) const;
  [[nodiscard]] Dataset create(const std::string& path, hid_t type, const Shape& shape, const Id& properties) const;
  Dataset write(const std::string& path, hid_t type, const Shape& shape, const void* data) const;
};

bool is_hdf5(const std::string& path);
Group open_file(const std::string& path);
Group create_file(const std::string& path);

}  // namespace decayscan::scan::h5
