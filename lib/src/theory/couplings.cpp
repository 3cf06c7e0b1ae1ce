#include "theory/couplings.hpp"

#include <algorithm>
#include <bit>
#include <boost/dynamic_bitset.hpp>
#include <utility>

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

/// A few sums, by colour tensor and Lorentz structure and in their order.
template <Real T>
class Structures {
 public:
  struct Item {
    ColourTensor colour;
    std::uint16_t structure;
    Estimate<Complex<T>> sum;
  };

  void add(ColourTensor colour, std::uint16_t structure, const Estimate<Complex<T>>& value) {
    const auto order = [](std::uint32_t tensor, std::uint32_t lorentz) { return tensor << 16U | lorentz; };
    auto place = items.begin();
    while (place != items.end() && order(place->colour, place->structure) < order(colour, structure)) ++place;
    if (place == items.end() || place->colour != colour || place->structure != structure) {
      place = items.emplace(place);
      place->colour = colour;
      place->structure = structure;
    }
    place->sum += value;
  }

  boost::container::small_vector<Item, 4> items;
};

template <Real T>
void append(int a, int b, const Structures<T>& sums, std::vector<Vertex<T>>& kept, std::vector<Vertex<T>>* cancelled) {
  for (const auto& [colour, structure, sum] : sums.items) {
    std::vector<Vertex<T>>* list = is_negligible(sum) ? cancelled : &kept;
    if (list == nullptr) continue;
    if (list->empty() || list->back().a != a || list->back().b != b || list->back().colour != colour)
      list->push_back({static_cast<std::uint16_t>(a), static_cast<std::uint16_t>(b), colour});
    list->back().coefficient[structure] = sum;
    list->back().size += magnitude(sum.value) + sum.error;
  }
}

}  // namespace

template <Real T>
Couplings<T>::Couplings(const VertexTable& table, Values<T> values, const std::vector<Field<T>>& fields)
    : table_(&table), values_(std::move(values)), by_field_(fields.size()) {
  for (int f = 0; f < static_cast<int>(fields.size()); ++f) {
    for (const auto& [multiplet, value, error] : fields[f].shares) {
      by_multiplet_.resize(std::max<std::size_t>(by_multiplet_.size(), multiplet + 1));
      by_field_[f].push_back({multiplet, rounded(value, error)});
      by_multiplet_[multiplet].push_back(f);
    }
  }
}

template <Real T>
std::vector<Vertex<T>> Couplings<T>::vertices(std::initializer_list<int> leading, std::vector<Vertex<T>>* cancelled,
                                              const FieldPairs* wanted) const {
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

  thread_local Accumulator<T> scratch;
  Accumulator<T>& sums = scratch;
  std::size_t count = 0;
  for (const auto& start : starts) count += entries(start).size();
  sums.reset(count);
  for (const auto& start : starts) {
    for (const auto& e : entries(start)) {
      const auto& value = values_[e.coefficient];
      if (!is_absent(value)) sums.add({e.legs[known], e.legs[known + 1], e.colour, e.structure}, start.second * value);
    }
  }
  // The items of each multiplet on leg a form a chain.
  const auto& items = sums.items();
  std::vector<int> first(by_multiplet_.size(), -1);
  std::vector<int> next(items.size());
  for (int n = static_cast<int>(items.size()); n-- > 0;) next[n] = std::exchange(first[items[n].key.a], n);

  const std::size_t fields = by_field_.size();
  using Bits = boost::dynamic_bitset<>;
  Bits is_wanted(wanted != nullptr ? fields * fields : 0);
  Bits has_partner(fields);
  for (const auto& [a, b] : wanted != nullptr ? std::span(*wanted) : std::span<const std::pair<int, int>>()) {
    is_wanted.set(a * fields + b);
    has_partner.set(a);
  }
  std::vector<Structures<T>> half_rotated(by_multiplet_.size());
  std::vector<int> filled;
  Bits reached(fields);
  Structures<T> rotated;
  std::vector<Vertex<T>> result;
  for (std::size_t a = 0; a < fields; ++a) {
    if (wanted != nullptr && !has_partner[a]) continue;
    for (const Weighted& share : by_field_[a]) {
      for (int n = first[share.index]; n >= 0; n = next[n]) {
        const auto& [key, sum] = items[n];
        if (half_rotated[key.b].items.empty()) filled.push_back(key.b);
        half_rotated[key.b].add(key.colour, key.structure, sum * share.value);
      }
    }
    for (const int multiplet : filled) {
      for (const int b : by_multiplet_[multiplet]) reached.set(b);
    }
    for (std::size_t b = reached.find_first(); b != Bits::npos; b = reached.find_next(b)) {
      if (wanted != nullptr && !is_wanted[a * fields + b]) continue;
      rotated.items.clear();
      for (const Weighted& share : by_field_[b]) {
        for (const auto& item : half_rotated[share.index].items)
          rotated.add(item.colour, item.structure, item.sum * share.value);
      }
      append(a, b, rotated, result, cancelled);
    }
    for (const int multiplet : filled) half_rotated[multiplet].items.clear();
    filled.clear();
    reached.reset();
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
      if (std::ranges::is_sorted(used) && !is_absent(values_[e.coefficient])) symmetries.allow(used);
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
