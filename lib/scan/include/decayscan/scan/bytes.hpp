// Values as bytes, for messages between ranks and for the journal. Only the same program on the same kind of machine
// reads them back.
#pragma once

#include <concepts>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace decayscan::scan {

using Bytes = std::string;

/// A struct that is not trivially copyable takes part through a function beside it:
/// `auto fields(Like<S> auto& s) { return std::tie(s.a, s.b); }`.
template <class T, class Struct>
concept Like = std::same_as<std::remove_const_t<T>, Struct>;

template <class T>
concept Sequence = requires(T& sequence) {
  sequence.resize(0);
};

class Packer {
 public:
  template <class... T>
  void operator()(const T&... values) {
    (put(values), ...);
  }

  Bytes bytes;

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::same_as<T, std::string>) {
      put<std::uint64_t>(value.size());
      bytes += value;
    } else if constexpr (Sequence<T>) {
      put<std::uint64_t>(value.size());
      for (const auto& element : value) put(element);
    } else {
      std::apply([this](auto&... parts) { (*this)(parts...); }, fields(value));
    }
  }
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  template <class... T>
  void operator()(T&... values) {
    (get(values), ...);
  }

  template <class T>
  T next() {
    T value{};
    get(value);
    return value;
  }

  [[nodiscard]] bool empty() const { return rest_.empty(); }

 private:
  [[nodiscard]] std::size_t available(std::size_t size) const {
    if (size > rest_.size()) throw std::runtime_error("a record ends too early");
    return size;
  }

  std::string_view take(std::size_t size) {
    const std::string_view part = rest_.substr(0, available(size));
    rest_.remove_prefix(size);
    return part;
  }

  template <class T>
  void get(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      std::memcpy(&value, take(sizeof value).data(), sizeof value);
    } else if constexpr (std::same_as<T, std::string>) {
      value = take(next<std::uint64_t>());
    } else if constexpr (Sequence<T>) {
      value.resize(available(next<std::uint64_t>()));
      for (auto& element : value) get(element);
    } else {
      std::apply([this](auto&... parts) { (*this)(parts...); }, fields(value));
    }
  }

  std::string_view rest_;
};

template <class T>
Bytes pack(const T& value) {
  Packer packer;
  packer(value);
  return std::move(packer.bytes);
}

template <class T>
T unpack(std::string_view bytes) {
  return Unpacker(bytes).next<T>();
}

}  // namespace decayscan::scan
