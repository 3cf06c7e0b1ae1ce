// The part of HDF5 that we use, with handles that close themselves and errors that throw. Not thread-safe.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "decayscan/scan/ranges.hpp"
#include "hdf5_driver.hpp"

namespace decayscan::scan::h5 {

using Shape = std::vector<hsize_t>;

struct FileInfo {
  std::string path;
  /// None for a file that is only read, in which an error is bad input.
  std::shared_ptr<Driver> driver;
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
  [[nodiscard]] Driver& driver() const { return *file_->driver; }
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
  if constexpr (std::is_same_v<T, std::uint16_t>) return H5T_NATIVE_UINT16;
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
  template <class T>
  void set_codes(const std::string& name, const std::vector<T>& codes) const {
    set(name, native_type<T>(), {codes.size()}, codes.data());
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
    return read<T>({0, rows()}, range);
  }
  /// Some rows of it. A list has the one row 0.
  template <class T>
  [[nodiscard]] std::vector<T> read(Range of_rows, Range range) const {
    std::vector<T> values(of_rows.size() * range.size());
    read(of_rows, range, native_type<T>(), values.data());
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

  /// Takes some of the room from Group::reserve() for the chunk that begins at the element `start`. The caller sees to
  /// it that the filtered chunk is there before the file is read.
  void adopt_chunk(std::span<const hsize_t> start, Span chunk) const {
    id_.check(id_.driver().adopt_chunk(id_, start.data(), chunk));
  }

 private:
  [[nodiscard]] std::size_t rows() const;
  void read(Range of_rows, Range range, hid_t type, void* data) const;
};

struct ChunkedDataset {
  enum class Type { unsigned_integer, real, text };

  std::string path;
  Type type = Type::real;
  std::size_t element_bytes = 8;
  Shape shape, chunk;
  /// Each byte of a chunk that is never written.
  char fill = 0;
  /// How much of the last dimension one slab of points takes.
  Index slab_columns = 0;

  [[nodiscard]] Range columns_of(Index slab) const {
    return overlap({slab * slab_columns, (slab + 1) * slab_columns}, {0, shape.back()});
  }
  /// Whether the bytes are sorted by significance before deflate sees them.
  [[nodiscard]] bool is_shuffled() const { return type != Type::text && element_bytes > 1; }
  [[nodiscard]] Index chunks_down() const { return shape.size() == 2 ? (shape[0] + chunk[0] - 1) / chunk[0] : 1; }
  [[nodiscard]] Index chunks_across(Range columns) const { return (columns.size() + chunk.back() - 1) / chunk.back(); }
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
  /// Row by row.
  void write_integers(const std::string& path, const Shape& shape, const std::vector<int>& numbers) const;
  void write_reals(const std::string& path, const std::vector<double>& numbers) const;

  void copy(const Group& source, const std::string& source_path, const std::string& path) const;
  /// Copies every group, dataset, link and attribute that `source` has and this group lacks, at any depth.
  void copy_missing(const Group& source) const;

  /// The address of room in the file, in whole pages, which any process may write.
  [[nodiscard]] std::uint64_t reserve(std::uint64_t bytes, std::uint64_t page) const {
    return id_.driver().reserve(bytes, page);
  }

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
