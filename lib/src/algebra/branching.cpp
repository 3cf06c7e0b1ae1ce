// The indices that take colour values are joined to a multiplet by an invariant tensor, in every way, and the results
// are made orthonormal.
#include "algebra/branching.hpp"

#include <algorithm>

namespace decayscan {
namespace {

constexpr int kColours = 3;

/// By colour component, and then by component of the product.
using Embedding = std::vector<std::vector<Radical>>;

Radical dot(const std::vector<Radical>& a, const std::vector<Radical>& b) {
  Radical sum;
  for (std::size_t k = 0; k < a.size(); ++k) sum += a[k] * b[k];
  return sum;
}

class Brancher {
 public:
  explicit Brancher(const std::vector<Irrep>& factors) : factors_(factors) {
    for (const Irrep& r : factors) {
      dimension_ *= r.dimension();
      for (int k = 0; k < r.rank(); ++k) slots_.push_back({r.n(), k < r.upper()});
    }
  }

  std::optional<Branching> result() {
    using enum Colour;
    if (slots_.size() > kColours) return std::nullopt;
    for (const Colour colour : {octet, sextet, antisextet, triplet, antitriplet, singlet}) add_multiplets(colour, {});
    Branching branching{colours_, std::vector<std::vector<Branching::Share>>(dimension_)};
    int found = 0;
    for (int m = 0; m < static_cast<int>(embeddings_.size()); ++m) {
      for (int component = 0; component < static_cast<int>(embeddings_[m].size()); ++component, ++found) {
        for (int k = 0; k < dimension_; ++k) {
          const Radical& value = embeddings_[m][component][k];
          if (!value.is_zero()) branching.shares[k].push_back({m, component, value});
        }
      }
    }
    return found == dimension_ ? std::optional(branching) : std::nullopt;
  }

 private:
  struct Slot {
    int n;
    bool upper;
  };
  static constexpr int kAnyColour = kColours - 1;

  /// `pattern` has the values of the first indices: kAnyColour, or one of those beyond the colours.
  void add_multiplets(Colour colour, std::vector<int> pattern) {
    if (pattern.size() < slots_.size()) {
      for (pattern.push_back(kAnyColour); pattern.back() < slots_[pattern.size() - 1].n; ++pattern.back())
        add_multiplets(colour, pattern);
      return;
    }
    std::vector<Colour> legs;
    for (std::size_t k = 0; k < slots_.size(); ++k) {
      if (pattern[k] == kAnyColour) legs.push_back(slots_[k].upper ? Colour::antitriplet : Colour::triplet);
    }
    legs.push_back(colour);
    for (const Invariant& tensor : invariants(legs)) {
      Embedding embedding(irrep(colour).dimension(), std::vector<Radical>(dimension_));
      for (const Invariant::Entry entry : tensor.support) {
        Invariant::Entry rest = entry;
        std::vector<int> indices = pattern;
        for (int& index : indices) {
          if (index == kAnyColour) index = std::exchange(rest, rest / 8) % 8;
        }
        project(indices, 0, 0, tensor.values[entry], embedding[rest]);
      }
      extend(colour, std::move(embedding));
    }
  }

  /// Adds one entry of the tensor to the components that it holds.
  void project(std::span<const int> indices, std::size_t factor, int component, const Radical& value,
               std::vector<Radical>& components) const {
    if (factor == factors_.size()) {
      components[component] += value;
      return;
    }
    const Irrep& r = factors_[factor];
    int entry = 0;
    for (const int index : indices.first(r.rank())) entry = entry * r.n() + index;
    for (const Irrep::Share& share : r.at(entry)) {
      project(indices.subspan(r.rank()), factor + 1, component * r.dimension() + share.component, value * share.value,
              components);
    }
  }

  /// One step of Gram-Schmidt. By Schur's lemma, all colour components have the same overlap.
  void extend(Colour colour, Embedding embedding) {
    for (std::size_t m = 0; m < embeddings_.size(); ++m) {
      if (colours_[m] != colour) continue;
      const Radical overlap = dot(embeddings_[m][0], embedding[0]);
      for (std::size_t component = 0; component < embedding.size(); ++component) {
        for (int k = 0; k < dimension_; ++k) embedding[component][k] += -(overlap * embeddings_[m][component][k]);
      }
    }
    const Radical length_sq = dot(embedding[0], embedding[0]);
    if (length_sq.is_zero()) return;
    const Radical scale = inverse(square_root(length_sq.ratio));
    for (auto& components : embedding) {
      for (Radical& value : components) value = scale * value;
    }
    colours_.push_back(colour);
    embeddings_.push_back(std::move(embedding));
  }

  const std::vector<Irrep>& factors_;
  int dimension_ = 1;
  std::vector<Slot> slots_;
  std::vector<Colour> colours_;
  std::vector<Embedding> embeddings_;
};

}  // namespace

std::optional<Branching> branch_to_colour(const std::vector<Irrep>& factors) { return Brancher(factors).result(); }

}  // namespace decayscan
