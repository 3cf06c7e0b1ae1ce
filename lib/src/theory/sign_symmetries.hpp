#pragma once

#include <boost/dynamic_bitset.hpp>
#include <span>
#include <vector>

namespace decayscan {

/// The ways to flip the signs of fields that leave some products of them unchanged: Gaussian elimination modulo 2.
class SignSymmetries {
 public:
  explicit SignSymmetries(std::size_t fields) : odd_under_(fields, boost::dynamic_bitset<>(fields)), sum_(fields) {
    for (std::size_t k = 0; k < fields; ++k) odd_under_[k].set(k);
  }

  /// Keeps the symmetries under which this product is even.
  void allow(std::span<const int> product) {
    sum_.reset();
    for (const int field : product) sum_ ^= odd_under_[field];
    const std::size_t broken = sum_.find_first();
    if (broken == boost::dynamic_bitset<>::npos) return;
    for (auto& signs : odd_under_) {
      if (signs[broken]) signs ^= sum_;
    }
  }

  /// Beyond 64 symmetries some share a bit, which only makes the parities rule out less.
  [[nodiscard]] std::uint64_t parities(int field) const {
    boost::dynamic_bitset<> left(odd_under_.size());
    for (const auto& signs : odd_under_) left |= signs;
    std::uint64_t result = 0;
    unsigned bit = 0;
    for (std::size_t k = left.find_first(); k != boost::dynamic_bitset<>::npos; k = left.find_next(k), ++bit) {
      if (odd_under_[field][k]) result ^= std::uint64_t{1} << (bit % 64);
    }
    return result;
  }

 private:
  std::vector<boost::dynamic_bitset<>> odd_under_;
  boost::dynamic_bitset<> sum_;
};

}  // namespace decayscan
