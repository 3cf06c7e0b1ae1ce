#include "theory/couplings.hpp"

#include <algorithm>
#include <bit>

#include "theory/sign_symmetries.hpp"

namespace decayscan {
namespace {

struct Key {
  std::uint16_t a, b;
  ColourTensor colour;
  std::uint16_t structure;

  [[nodiscard]] std::uint64_t packed() const {
    return std::uint64_t{a} << 48U | std::uint64_t{b} << 32U | std::uint64_t{colour} << 16U | structure;
  }
};

/// Sums by key, in the order in which the keys first came. An open-addressed table that is reused between sums.
template <Real T>
class Accumulator {
 public:
  struct Item {
    Key key;
    Estimate<Complex<T>> sum;
  };

  void reset(std::size_t most_keys) {
    items_.clear();
    slots_.assign(std::bit_ceil(2 * most_keys + 2), 0);
    shift_ = 64 - std::countr_zero(slots_.size());
  }

  void add(const Key& key, const Estimate<Complex<T>>& value) {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    for (std::size_t slot = key.packed() * kGoldenRatio >> shift_;; slot = (slot + 1) & (slots_.size() - 1)) {
      if (slots_[slot] == 0) {
        items_.push_back({key, value});
        slots_[slot] = items_.size();
        return;
      }
      if (Item& item = items_[slots_[slot] - 1]; item.key.packed() == key.packed()) {
        item.sum += value;
        return;
      }
    }
  }

  [[nodiscard]] const std::vector<Item>& items() const { return items_; }

 private:
  std::vector<Item> items_;
  std::vector<std::uint32_t> slots_;
  int shift_ = 0;
};

}  // namespace

template <Real T>
Couplings<T>::Couplings(const VertexTable& table, Values<T> values, const std::vector<Field<T>>& fields)
    : table_(&table), values_(std::move(values)), by_field_(fields.size()) {
  for (int f = 0; f < static_cast<int>(fields.size()); ++f) {
    for (const auto& [multiplet, value, error] : fields[f].shares) {
      by_multiplet_.resize(std::max<std::size_t>(by_multiplet_.size(), multiplet + 1));
      by_field_[f].push_back({multiplet, rounded(value, error)});
      by_multiplet_[multiplet].push_back({f, rounded(value, error)});
    }
  }
}

template <Real T>
std::vector<Vertex<T>> Couplings<T>::vertices(std::initializer_list<int> leading, std::vector<Vertex<T>>* cancelled,
                                              const PairFilter& wanted) const {
  const std::size_t known = leading.size();
  boost::container::small_vector<std::pair<std::array<int, 2>, Estimate<Complex<T>>>, 16> starts{{{}, {Complex<T>(1)}}};
  for (std::size_t leg = 0; leg < known; ++leg) {
    decltype(starts) longer;
    for (auto [multiplets, weight] : starts) {
      for (const Weighted& share : by_field_[leading.begin()[leg]]) {
        multiplets[leg] = share.index;
        longer.emplace_back(multiplets, weight * share.value);
      }
    }
    starts = std::move(longer);
  }
  const auto entries = [&](const auto& start) {
    return table_->starting_with(static_cast<int>(known) + 2, std::span(start.first).first(known));
  };

  thread_local std::array<Accumulator<T>, 2> scratch;
  auto& [sums, half_rotated] = scratch;
  std::size_t count = 0;
  for (const auto& start : starts) count += entries(start).size();
  sums.reset(count);
  for (const auto& start : starts) {
    for (const auto& e : entries(start)) {
      const auto& value = values_[e.coefficient];
      if (value.error != 0) sums.add({e.legs[known], e.legs[known + 1], e.colour, e.structure}, start.second * value);
    }
  }
  const auto rotate = [&](const Accumulator<T>& from, std::uint16_t Key::*leg, Accumulator<T>& to) {
    std::size_t products = 0;
    for (const auto& item : from.items()) products += by_multiplet_[item.key.*leg].size();
    to.reset(products);
    for (const auto& item : from.items()) {
      Key key = item.key;
      for (const Weighted& field : by_multiplet_[item.key.*leg]) {
        key.*leg = field.index;
        if (leg == &Key::a || !wanted || wanted(key.a, key.b)) to.add(key, item.sum * field.value);
      }
    }
  };
  rotate(sums, &Key::a, half_rotated);
  rotate(half_rotated, &Key::b, sums);

  std::vector<std::pair<std::uint64_t, const typename Accumulator<T>::Item*>> order;
  order.reserve(sums.items().size());
  for (const auto& item : sums.items()) {
    if (cancelled != nullptr || !is_negligible(item.sum)) order.emplace_back(item.key.packed(), &item);
  }
  std::sort(order.begin(), order.end());
  std::vector<Vertex<T>> result;
  result.reserve(order.size());
  for (const auto& [packed, item] : order) {
    const auto [a, b, colour, structure] = item->key;
    auto& list = is_negligible(item->sum) ? *cancelled : result;
    if (list.empty() || list.back().a != a || list.back().b != b || list.back().colour != colour)
      list.push_back({a, b, colour});
    list.back().coefficient[structure] = item->sum;
    list.back().size += magnitude(item->sum.value) + item->sum.error;
  }
  return result;
}

template <Real T>
std::vector<std::uint64_t> Couplings<T>::parities(const std::vector<Field<T>>& fields) const {
  SignSymmetries symmetries(by_multiplet_.size());
  for (const Field<T>& field : fields) {
    for (const int f : {field.conjugate, fields[field.conjugate].conjugate}) {
      for (const auto& share : fields[f].shares)
        symmetries.allow(std::array<int, 2>{field.shares[0].multiplet, share.multiplet});
    }
  }
  for (const int size : {3, 4}) {
    for (const auto& e : table_->entries[size]) {
      const std::array<int, 4> legs{e.legs[0], e.legs[1], e.legs[2], e.legs[3]};
      const auto used = std::span(legs).first(size);
      if (std::ranges::is_sorted(used) && values_[e.coefficient].error != 0) symmetries.allow(used);
    }
  }
  std::vector<std::uint64_t> result;
  result.reserve(fields.size());
  for (const Field<T>& field : fields) result.push_back(symmetries.parities(field.shares[0].multiplet));
  return result;
}

#define INSTANTIATE(T) template class Couplings<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
