#include "hdf5_driver.hpp"

#include <algorithm>
#include <limits>
#include <system_error>
#include <utility>

namespace decayscan::scan::h5 {
namespace {

herr_t report(const std::string& cause) {
  H5Epush2(H5E_DEFAULT, "decayscan", "driver", 0, H5E_ERR_CLS, H5E_VFL, H5E_WRITEERROR, "%s", cause.c_str());
  return -1;
}

/// No exception may pass through the library.
template <class Function>
herr_t guarded(const Function& function) {
  try {
    function();
    return 0;
  } catch (const std::system_error& error) {
    return report(error.code().message());
  } catch (const std::exception& error) {
    return report(error.what());
  }
}

}  // namespace

struct Driver::Callbacks {
  struct Handle : H5FD_t {
    std::shared_ptr<Driver> driver;
  };
  struct Settings {
    Driver* driver;
  };

  static Driver& of(const H5FD_t* handle) { return *static_cast<const Handle*>(handle)->driver; }

  static H5FD_t* open(const char* /*name*/, unsigned /*flags*/, hid_t access, haddr_t /*largest*/) {
    const auto* settings = static_cast<const Settings*>(H5Pget_driver_info(access));
    return settings == nullptr ? nullptr : new (std::nothrow) Handle{{}, settings->driver->shared_from_this()};
  }

  static herr_t close(H5FD_t* handle) {
    delete static_cast<Handle*>(handle);
    return 0;
  }

  static haddr_t allocate(H5FD_t* handle, H5FD_mem_t type, hid_t /*transfer*/, hsize_t bytes) {
    Driver& self = of(handle);
    if (self.expected_ && type == H5FD_MEM_DRAW && bytes == self.expected_->bytes) return self.expected_->address;
    return self.reserve(bytes, 1);
  }

  static herr_t read(H5FD_t* handle, H5FD_mem_t /*type*/, hid_t /*transfer*/, haddr_t address, std::size_t bytes,
                     void* data) {
    return guarded([&] {
      std::string content = of(handle).file_.read(address, bytes);
      content.resize(bytes);
      content.copy(static_cast<char*>(data), bytes);
    });
  }

  static herr_t write(H5FD_t* handle, H5FD_mem_t /*type*/, hid_t /*transfer*/, haddr_t address, std::size_t bytes,
                      const void* data) {
    Driver& self = of(handle);
    if (self.expected_ == Span{address, bytes}) {
      self.expected_.reset();
      return 0;
    }
    self.written_end_ = std::max<std::uint64_t>(self.written_end_, address + bytes);
    return guarded([&] { self.file_.write(address, {static_cast<const char*>(data), bytes}); });
  }

  /// All reserved room lies below the allocated end, so this cuts off nobody's chunks.
  static herr_t truncate(H5FD_t* handle, hid_t /*transfer*/, hbool_t /*closing*/) {
    Driver& self = of(handle);
    self.written_end_ = self.allocated_end_;
    return guarded([&] { self.file_.resize(self.allocated_end_); });
  }

  /// With no features declared, the library pools neither allocations nor writes. Members are set by name, because
  /// the versions of HDF5 differ in the others.
  static H5FD_class_t table() {
    H5FD_class_t all{};
#ifdef H5FD_CLASS_VERSION
    all.version = H5FD_CLASS_VERSION;
    all.value = 511;  // From the range that is not given to registered drivers.
#endif
    all.name = "decayscan";
    all.maxaddr = std::numeric_limits<std::int64_t>::max();
    all.fc_degree = H5F_CLOSE_WEAK;
    all.fapl_size = sizeof(Settings);
    all.open = open;
    all.close = close;
    all.alloc = allocate;
    all.read = read;
    all.write = write;
    all.truncate = truncate;
    all.get_eof = [](const H5FD_t* handle, H5FD_mem_t) -> haddr_t { return of(handle).written_end_; };
    all.get_eoa = [](const H5FD_t* handle, H5FD_mem_t) -> haddr_t { return of(handle).allocated_end_; };
    all.set_eoa = [](H5FD_t* handle, H5FD_mem_t, haddr_t end) -> herr_t { return of(handle).allocated_end_ = end, 0; };
    // A free list for each kind of content, so that no chunk is put where something else has been.
    std::ranges::fill(all.fl_map, H5FD_MEM_DEFAULT);
    return all;
  }
};

Driver::Driver(const std::string& path) : file_(File::create(path)) { file_.forbid_read_ahead(); }

herr_t Driver::serve(hid_t access) {
  static const H5FD_class_t table = Callbacks::table();
  static const hid_t id = H5FDregister(&table);
  const Callbacks::Settings settings{this};
  return H5Pset_driver(access, id, &settings);
}

std::uint64_t Driver::reserve(std::uint64_t bytes, std::uint64_t page) {
  const auto round_up = [&](std::uint64_t address) { return (address + page - 1) / page * page; };
  const std::uint64_t start = round_up(allocated_end_);
  allocated_end_ = round_up(start + bytes);
  return start;
}

herr_t Driver::adopt_chunk(hid_t dataset, const hsize_t* start, Span chunk) {
  if (stand_in_.size() < chunk.bytes) stand_in_.resize(chunk.bytes);
  expected_ = chunk;
  const herr_t status = H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, start, chunk.bytes, stand_in_.data());
  const bool adopted = !std::exchange(expected_, std::nullopt);
  return status < 0 || adopted ? status : report("this version of HDF5 does not put a chunk where its driver says");
}

}  // namespace decayscan::scan::h5
