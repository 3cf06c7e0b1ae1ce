#include "hdf5.hpp"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

#include "decayscan/error.hpp"

namespace decayscan::scan::h5 {
namespace {

void start_library() {
  static const bool started = [] {
    // After a failed write, the library's clean-up at exit would crash on the file that it could not close.
    H5dont_atexit();
    return H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr) >= 0;
  }();
  if (!started) throw std::runtime_error("the HDF5 library does not start");
}

/// The innermost entry of HDF5's error stack, or the system's words if it quotes them.
std::string last_error() {
  std::string text = "HDF5 error";
  const auto take_first = [](unsigned depth, const H5E_error2_t* error, void* result) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(result) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_first, &text);
  const std::string_view lead = "error message = '";
  if (const auto start = text.find(lead); start != std::string::npos) {
    text.erase(0, start + lead.size());
    text.resize(std::min(text.size(), text.find('\'')));
  }
  std::ranges::replace(text, '\n', ' ');
  return text;
}

Id text_type(const Id& near, std::size_t bytes = H5T_VARIABLE) {
  Id type = near.own(H5Tcopy(H5T_C_S1));
  type.check(H5Tset_size(type, bytes));
  type.check(H5Tset_cset(type, H5T_CSET_UTF8));
  if (bytes != H5T_VARIABLE) type.check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

Id space_of(const Id& near, const Shape& shape) {
  return near.own(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

Id making_groups(const Id& near) {
  Id properties = near.own(H5Pcreate(H5P_LINK_CREATE));
  properties.check(H5Pset_create_intermediate_group(properties, 1));
  return properties;
}

std::string take_text(char* allocated) {
  std::string text = allocated == nullptr ? "" : allocated;
  H5free_memory(allocated);
  return text;
}

Id access_properties(const FileInfo& file) {
  start_library();
  Id access(H5Pcreate(H5P_FILE_ACCESS), std::make_shared<FileInfo>(file));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  // Locks fail on many shared file systems. We need none, since no file changes once it has its name.
  access.check(H5Pset_file_locking(access, false, true));
#endif
  // Left to themselves, the caches grow with the number of chunks, and so with the number of points.
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  access.check(H5Pget_mdc_config(access, &cache));
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = 64 << 10;
  access.check(H5Pset_mdc_config(access, &cache));
  access.check(H5Pset_cache(access, 0, 31, 256 << 10, 1));
  return access;
}

}  // namespace

Id::Id(hid_t id, std::shared_ptr<const FileInfo> file) : id_(id), file_(std::move(file)) { check(id); }

Id::Id(const Id& other) : id_(other.id_), file_(other.file_) { H5Iinc_ref(id_); }

Id::~Id() {
  if (id_ >= 0) H5Idec_ref(id_);
}

void Id::check(hid_t status) const {
  if (status >= 0) return;
  if (file_->driver) throw std::runtime_error(file_->path + ": cannot write: " + last_error());
  throw InputError({file_->path}, "cannot read the file: " + last_error());
}

void Id::close() { check(H5Idec_ref(std::exchange(id_, -1))); }

void Object::set(const std::string& name, hid_t type, const Shape& shape, const void* data) const {
  const Id attribute = id_.own(H5Acreate2(id_, name.c_str(), type, space_of(id_, shape), H5P_DEFAULT, H5P_DEFAULT));
  id_.check(H5Awrite(attribute, type, data));
}

void Object::set_text(const std::string& name, const std::string& text) const {
  const char* data = text.c_str();
  set(name, text_type(id_), {}, static_cast<const void*>(&data));
}

bool Object::has_attribute(const std::string& name) const { return H5Aexists(id_, name.c_str()) > 0; }

std::string Object::text(const std::string& name) const {
  const Id attribute = id_.own(H5Aopen(id_, name.c_str(), H5P_DEFAULT));
  char* text = nullptr;
  const bool single = H5Sget_simple_extent_npoints(id_.own(H5Aget_space(attribute))) == 1;
  id_.check(single ? H5Aread(attribute, text_type(id_), static_cast<void*>(&text)) : -1);
  return take_text(text);
}

double Object::number(const std::string& name) const {
  const Id attribute = id_.own(H5Aopen(id_, name.c_str(), H5P_DEFAULT));
  double number = 0;
  const bool single = H5Sget_simple_extent_npoints(id_.own(H5Aget_space(attribute))) == 1;
  id_.check(single ? H5Aread(attribute, H5T_NATIVE_DOUBLE, &number) : -1);
  return number;
}

void Object::copy_missing_attributes(const Object& source) const {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5A_info_t*, void* all) -> herr_t {
    static_cast<std::vector<std::string>*>(all)->emplace_back(name);
    return 0;
  };
  source.id_.check(H5Aiterate2(source.id_, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names));
  for (const std::string& name : names) {
    if (has_attribute(name)) continue;
    const Id from = source.id_.own(H5Aopen(source.id_, name.c_str(), H5P_DEFAULT));
    const Id type = from.own(H5Tcopy(from.own(H5Aget_type(from)))), space = from.own(H5Aget_space(from));
    Bytes data(H5Tget_size(type) * H5Sget_simple_extent_npoints(space), 0);
    from.check(H5Aread(from, type, data.data()));
    id_.check(
        H5Awrite(id_.own(H5Acreate2(id_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT)), type, data.data()));
    H5Dvlen_reclaim(type, space, H5P_DEFAULT, data.data());
  }
}

Shape Dataset::shape() const {
  Shape shape(H5S_MAX_RANK);
  const int rank = H5Sget_simple_extent_dims(id_.own(H5Dget_space(id_)), shape.data(), nullptr);
  id_.check(rank);
  shape.resize(rank);
  return shape;
}

std::size_t Dataset::rows() const {
  const Shape all = shape();
  id_.check(all.size() == 1 || all.size() == 2 ? 0 : -1);
  return all.size() == 2 ? all[0] : 1;
}

bool Dataset::is_numeric() const {
  const H5T_class_t kind = H5Tget_class(id_.own(H5Dget_type(id_)));
  return kind == H5T_INTEGER || kind == H5T_FLOAT;
}

std::size_t Dataset::element_bytes() const { return H5Tget_size(id_.own(H5Dget_type(id_))); }

void Dataset::read(Range of_rows, Range range, hid_t type, void* data) const {
  if (of_rows.size() * range.size() == 0) return;
  id_.check(of_rows.end <= rows() ? 0 : -1);
  Shape count = shape(), start(count.size());
  start.front() = of_rows.first;
  count.front() = of_rows.size();
  start.back() = range.first;
  count.back() = range.size();
  const Id selection = id_.own(H5Dget_space(id_));
  id_.check(H5Sselect_hyperslab(selection, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  id_.check(H5Dread(id_, type, space_of(id_, count), selection, H5P_DEFAULT, data));
}

Bytes Dataset::read_bytes(Range range) const {
  Bytes bytes(rows() * range.size() * element_bytes(), 0);
  read({0, rows()}, range, id_.own(H5Dget_type(id_)), bytes.data());
  return bytes;
}

std::vector<std::string> Dataset::texts() const {
  std::vector<char*> allocated(H5Sget_simple_extent_npoints(id_.own(H5Dget_space(id_))));
  if (allocated.empty()) return {};
  id_.check(H5Dread(id_, text_type(id_), H5S_ALL, H5S_ALL, H5P_DEFAULT, static_cast<void*>(allocated.data())));
  std::vector<std::string> texts(allocated.size());
  std::ranges::transform(allocated, texts.begin(), take_text);
  return texts;
}

H5I_type_t Group::kind_of(const std::string& path) const {
  const hid_t object = H5Oopen(id_, path.c_str(), H5P_DEFAULT);
  return object < 0 ? H5I_BADID : H5Iget_type(id_.own(object));
}

bool Group::has_group(const std::string& path) const { return kind_of(path) == H5I_GROUP; }

Group Group::group(const std::string& path) const { return Group(id_.own(H5Gopen2(id_, path.c_str(), H5P_DEFAULT))); }

Dataset Group::dataset(const std::string& path) const {
  return Dataset(id_.own(H5Dopen2(id_, path.c_str(), H5P_DEFAULT)));
}

std::vector<std::string> Group::names() const {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5L_info_t*, void* all) -> herr_t {
    static_cast<std::vector<std::string>*>(all)->emplace_back(name);
    return 0;
  };
  id_.check(H5Literate(id_, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names));
  return names;
}

std::vector<std::string> Group::dataset_names() const {
  std::vector<std::string> all = names();
  std::erase_if(all, [&](const std::string& name) { return kind_of(name) != H5I_DATASET; });
  return all;
}

Group Group::create_group(const std::string& path) const {
  return Group(id_.own(H5Gcreate2(id_, path.c_str(), making_groups(id_), H5P_DEFAULT, H5P_DEFAULT)));
}

Dataset Group::create(const std::string& path, hid_t type, const Shape& shape, const Id& properties) const {
  id_.check(H5Pset_obj_track_times(properties, false));
  return Dataset(
      id_.own(H5Dcreate2(id_, path.c_str(), type, space_of(id_, shape), making_groups(id_), properties, H5P_DEFAULT)));
}

Dataset Group::create(const ChunkedDataset& spec) const {
  using Type = ChunkedDataset::Type;
  const hid_t integer = spec.element_bytes == 1   ? H5T_NATIVE_UINT8
                        : spec.element_bytes == 2 ? H5T_NATIVE_UINT16
                                                  : H5T_NATIVE_UINT64;
  const Id type = spec.type == Type::text ? text_type(id_, spec.element_bytes)
                                          : id_.own(H5Tcopy(spec.type == Type::real ? H5T_NATIVE_DOUBLE : integer));
  const Id properties = id_.own(H5Pcreate(H5P_DATASET_CREATE));
  if (std::ranges::count(spec.shape, 0) == 0) {
    id_.check(H5Pset_chunk(properties, static_cast<int>(spec.chunk.size()), spec.chunk.data()));
    if (spec.is_shuffled()) id_.check(H5Pset_shuffle(properties));
    id_.check(H5Pset_deflate(properties, 1));
    if (spec.type != Type::text)
      id_.check(H5Pset_fill_value(properties, type, Bytes(spec.element_bytes, spec.fill).data()));
  }
  return create(spec.path, type, spec.shape, properties);
}

Dataset Group::write(const std::string& path, hid_t type, const Shape& shape, const void* data) const {
  Dataset dataset = create(path, type, shape, id_.own(H5Pcreate(H5P_DATASET_CREATE)));
  if (std::ranges::count(shape, 0) == 0) id_.check(H5Dwrite(dataset.id_, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data));
  return dataset;
}

Dataset Group::write_text(const std::string& path, const std::string& text) const {
  const char* data = text.c_str();
  return write(path, text_type(id_), {}, static_cast<const void*>(&data));
}

void Group::write_texts(const std::string& path, const std::vector<std::string>& texts) const {
  std::vector<const char*> data(texts.size());
  std::ranges::transform(texts, data.begin(), [](const std::string& text) { return text.c_str(); });
  write(path, text_type(id_), {data.size()}, static_cast<const void*>(data.data()));
}

void Group::write_integers(const std::string& path, const std::vector<int>& numbers) const {
  write(path, H5T_NATIVE_INT, {numbers.size()}, numbers.data());
}

void Group::write_integers(const std::string& path, const Shape& shape, const std::vector<int>& numbers) const {
  write(path, H5T_NATIVE_INT, shape, numbers.data());
}

void Group::write_reals(const std::string& path, const std::vector<double>& numbers) const {
  write(path, H5T_NATIVE_DOUBLE, {numbers.size()}, numbers.data());
}

void Group::copy(const Group& source, const std::string& source_path, const std::string& path) const {
  id_.check(H5Ocopy(source.id_, source_path.c_str(), id_, path.c_str(), H5P_DEFAULT, making_groups(id_)));
}

void Group::copy_link(const Group& source, const std::string& name, std::size_t bytes, bool external) const {
  Bytes target(bytes, 0);
  source.id_.check(H5Lget_val(source.id_, name.c_str(), target.data(), bytes, H5P_DEFAULT));
  if (!external) return id_.check(H5Lcreate_soft(target.c_str(), id_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  const char *file = nullptr, *object = nullptr;
  source.id_.check(H5Lunpack_elink_val(target.data(), bytes, nullptr, &file, &object));
  id_.check(H5Lcreate_external(file, object, id_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
}

void Group::copy_missing(const Group& source) const {
  copy_missing_attributes(source);
  for (const std::string& name : source.names()) {
    H5L_info_t link;
    source.id_.check(H5Lget_info(source.id_, name.c_str(), &link, H5P_DEFAULT));
    if (H5Lexists(id_, name.c_str(), H5P_DEFAULT) <= 0) {
      link.type == H5L_TYPE_HARD ? copy(source, name, name)
                                 : copy_link(source, name, link.u.val_size, link.type == H5L_TYPE_EXTERNAL);
    } else if (has_group(name)) {
      group(name).copy_missing(source.group(name));
    } else {
      dataset(name).copy_missing_attributes(source.dataset(name));
    }
  }
}

void Group::close() {
  id_.check(H5Fflush(id_, H5F_SCOPE_GLOBAL));
  id_.close();
}

bool is_hdf5(const std::string& path) {
  std::string start(4, 0);
  return std::ifstream(path, std::ios::binary).read(start.data(), 4) && start == "\x89HDF";
}

Group open_file(const std::string& path) {
  if (!std::ifstream(path)) throw InputError({path}, "cannot read the file: " + std::generic_category().message(errno));
  if (!is_hdf5(path)) throw InputError({path}, "this is not an HDF5 file");
  const Id access = access_properties({path, nullptr});
  return Group(access.own(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access)));
}

Group create_file(const std::string& path) {
  const Id access = access_properties({path, std::make_shared<Driver>(path)});
  access.check(access.driver().serve(access));
  return Group(access.own(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)));
}

}  // namespace decayscan::scan::h5
