#include "algebra/colour.hpp"

#include <tbb/concurrent_unordered_map.h>

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <numeric>
#include <stdexcept>

namespace decayscan {
namespace {

constexpr std::array kDimensions{1, 3, -3, 6, -6, 8};
constexpr int kColours = 3;

int digit(Invariant::Entry entry, std::size_t leg) { return (entry >> (3 * leg)) % 8; }

int code_of(std::span<const Colour> legs) {
  int code = 0;
  for (auto leg = legs.rbegin(); leg != legs.rend(); ++leg) code = 7 * code + static_cast<int>(*leg) + 1;
  return code;
}

std::vector<Colour> legs_of(ColourTensor tensor) {
  std::vector<Colour> legs;
  for (int code = tensor / 16; code > 0; code /= 7) legs.push_back(static_cast<Colour>(code % 7 - 1));
  return legs;
}

Rational dot(const Invariant& a, const std::vector<Radical>& b) {
  // Thousands of entries take a few values, and exact products are slow.
  struct Product {
    Invariant::Entry entry;
    int count;
  };
  const auto equal = [](const Radical& x, const Radical& y) { return x.ratio == y.ratio && x.radicand == y.radicand; };
  std::vector<Product> products;
  for (const auto entry : a.support) {
    if (b[entry].is_zero()) continue;
    const auto known = std::ranges::find_if(products, [&](const Product& p) {
      return equal(a.values[p.entry], a.values[entry]) && equal(b[p.entry], b[entry]);
    });
    if (known == products.end()) {
      products.push_back({entry, 1});
    } else {
      ++known->count;
    }
  }
  Radical sum;
  for (const auto [entry, count] : products) sum += a.values[entry] * b[entry] * Radical(count);
  if (!sum.is_zero() && sum.radicand != 1) throw std::logic_error("irrational colour factor");
  return sum.ratio;
}

/// A fundamental index: its leg, and its weight in the number of that leg's tensor entry.
struct Slot {
  std::size_t leg;
  int stride;
};

void add_components(std::span<const Colour> legs, const std::array<int, 4>& tensor_entry, std::size_t leg,
                    Invariant::Entry entry, const Radical& value, std::vector<Radical>& result) {
  if (leg == legs.size()) {
    result[entry] += value;
    return;
  }
  for (const auto& share : irrep(legs[leg]).at(tensor_entry[leg])) {
    add_components(legs, tensor_entry, leg + 1, entry + (share.component << (3 * leg)), value * share.value, result);
  }
}

/// The tensor in which the leading slots of `many` stand in epsilons, and the rest are contracted with `few`.
std::vector<Radical> delta_epsilon_product(std::span<const Colour> legs, const std::vector<Slot>& many,
                                           const std::vector<Slot>& few) {
  std::vector<Radical> result(std::size_t{1} << (3 * legs.size()));
  const std::size_t in_epsilons = many.size() - few.size();
  std::vector<int> index(many.size());
  for (bool more = true; more;) {
    int sign = 1;
    for (std::size_t k = 0; k < in_epsilons; k += 3) {
      sign *= (index[k + 1] - index[k]) * (index[k + 2] - index[k]) * (index[k + 2] - index[k + 1]) / 2;
    }
    std::array<int, 4> tensor_entry{};
    for (std::size_t k = 0; k < many.size(); ++k) tensor_entry[many[k].leg] += index[k] * many[k].stride;
    for (std::size_t k = 0; k < few.size(); ++k) tensor_entry[few[k].leg] += index[in_epsilons + k] * few[k].stride;
    if (sign != 0) add_components(legs, tensor_entry, 0, 0, sign, result);
    more = std::ranges::any_of(index, [](int& i) { return (i = (i + 1) % kColours) != 0; });
  }
  return result;
}

/// One step of Gram-Schmidt.
void extend(std::vector<Invariant>& basis, std::vector<Radical> values, int code) {
  for (const Invariant& known : basis) {
    const Radical share(-dot(known, values) / known.norm_sq);
    if (share.is_zero()) continue;
    for (const auto entry : known.support) values[entry] += share * known.values[entry];
  }
  Invariant next{static_cast<ColourTensor>(16 * code + static_cast<int>(basis.size())), 0, std::move(values), {}};
  for (int entry = 0; entry < static_cast<int>(next.values.size()); ++entry) {
    if (!next.values[entry].is_zero()) next.support.push_back(entry);
  }
  next.norm_sq = dot(next, next.values);
  if (!next.support.empty()) basis.push_back(std::move(next));
}

std::vector<Invariant> build_invariants(std::span<const Colour> legs) {
  std::vector<Slot> many;
  std::vector<Slot> few;
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    const Irrep& r = irrep(legs[leg]);
    for (int k = r.rank() - 1, stride = 1; k >= 0; --k, stride *= kColours) {
      (k < r.upper() ? many : few).push_back({leg, stride});
    }
  }
  if (many.size() < few.size()) std::swap(many, few);
  const std::size_t in_epsilons = many.size() - few.size();
  std::vector<Invariant> basis;
  if (in_epsilons % kColours != 0) return basis;
  std::vector<int> order(many.size());
  std::iota(order.begin(), order.end(), 0);
  do {
    bool is_new = true;
    for (std::size_t k = 0; k < in_epsilons; k += 3) is_new &= order[k] < order[k + 1] && order[k + 1] < order[k + 2];
    if (!is_new) continue;
    std::vector<Slot> ordered;
    ordered.reserve(order.size());
    for (const int k : order) ordered.push_back(many[k]);
    extend(basis, delta_epsilon_product(legs, ordered, few), code_of(legs));
  } while (std::next_permutation(order.begin(), order.end()));
  return basis;
}

class Contraction {
 public:
  explicit Contraction(std::initializer_list<LabelledTensor> network) : network_(network) {
    for (const LabelledTensor& t : network_) {
      legs_.push_back(legs_of(t.tensor));
      for (std::size_t k = 0; k < legs_.back().size(); ++k) {
        if (t.labels[k] >= kFirstLine) continue;
        external_.resize(std::max<std::size_t>(external_.size(), t.labels[k] + 1));
        external_[t.labels[k]] = legs_.back()[k];
      }
    }
    sum_.resize(std::size_t{1} << (3 * external_.size()));
    Components none;
    none.fill(-1);
    add(0, none, 1);
  }

  [[nodiscard]] std::vector<Rational> coefficients() const {
    std::vector<Rational> result;
    for (const Invariant& b : invariants(external_)) result.push_back(dot(b, sum_) / b.norm_sq);
    return result;
  }

 private:
  using Components = std::array<int, 8>;  // by label

  void add(std::size_t next, const Components& known, const Radical& value) {
    if (next == network_.size()) {
      Invariant::Entry entry = 0;
      for (std::size_t k = 0; k < external_.size(); ++k) entry += known[k] << (3 * k);
      sum_[entry] += value;
      return;
    }
    const auto& legs = legs_[next];
    const Invariant& tensor = invariants(legs)[basis_index(network_[next].tensor)];
    for (const auto entry : tensor.support) {
      Components components = known;
      bool fits = true;
      for (std::size_t k = 0; k < legs.size() && fits; ++k) {
        int& seen = components[network_[next].labels[k]];
        fits = seen < 0 || seen == irrep(legs[k]).conjugate(digit(entry, k));
        seen = digit(entry, k);
      }
      if (fits) add(next + 1, components, next == 0 ? tensor.values[entry] : value * tensor.values[entry]);
    }
  }

  std::vector<LabelledTensor> network_;
  std::vector<std::vector<Colour>> legs_;
  std::vector<Colour> external_;
  std::vector<Radical> sum_;
};

}  // namespace

int signed_dimension(Colour colour) { return kDimensions[static_cast<std::size_t>(colour)]; }

std::optional<Colour> colour_of_dimension(int dimension) {
  const auto* found = std::ranges::find(kDimensions, dimension);
  if (found == kDimensions.end()) return std::nullopt;
  return static_cast<Colour>(found - kDimensions.begin());
}

Colour conjugate(Colour colour) { return colour_of_dimension(-signed_dimension(colour)).value_or(colour); }

const Irrep& irrep(Colour colour) {
  static const auto irreps = [] {
    std::array<Irrep, kDimensions.size()> all;
    for (std::size_t k = 0; k < all.size(); ++k) all[k] = Irrep::of_dimension(kColours, kDimensions[k]).value();
    return all;
  }();
  return irreps[static_cast<std::size_t>(colour)];
}

const std::vector<Invariant>& invariants(std::span<const Colour> legs) {
  static tbb::concurrent_unordered_map<int, std::vector<Invariant>> cache;
  const int code = code_of(legs);
  const auto found = cache.find(code);
  return found != cache.end() ? found->second : cache.emplace(code, build_invariants(legs)).first->second;
}

const std::vector<Rational>& contract(std::initializer_list<LabelledTensor> network) {
  using Key = std::pair<std::uint64_t, std::uint64_t>;
  static tbb::concurrent_unordered_map<Key, std::vector<Rational>, boost::hash<Key>> cache;
  Key key;
  for (const LabelledTensor& t : network) {
    key.first = key.first << 16U | t.tensor;
    for (const auto label : t.labels) key.second = key.second << 3U | label;
  }
  const auto found = cache.find(key);
  return found != cache.end() ? found->second : cache.emplace(key, Contraction(network).coefficients()).first->second;
}

}  // namespace decayscan
