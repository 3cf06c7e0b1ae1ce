// Vertices in the mass basis.
#pragma once

#include "model/vertex_table.hpp"
#include "theory/spectrum.hpp"

namespace decayscan {

/// The last two legs of a vertex whose others are known, with one colour tensor of all its legs.
template <Real T>
struct Vertex {
  std::uint16_t a = 0, b = 0;
  ColourTensor colour = 0;
  /// The sum of the sizes of the coefficients.
  double size = 0;
  /// By Lorentz structure. One that cannot be told from zero is zero.
  std::array<Estimate<Complex<T>>, 3> coefficient{};
};

/// The high bits of a key times this are a hash.
constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;

using FieldPairs = std::vector<std::pair<int, int>>;

/// Rotates a table of vertices into the mass basis.
template <Real T>
class Couplings {
 public:
  Couplings(const VertexTable& table, Values<T> values, const std::vector<Field<T>>& fields);

  /// The vertices that have up to two `leading` fields and two more, sorted by those two. Those whose terms cancel
  /// within rounding go to `cancelled`, if it is given, with their errors. `wanted` may list the last two fields, in
  /// any order and with repetitions.
  [[nodiscard]] std::vector<Vertex<T>> vertices(std::initializer_list<int> leading,
                                                std::vector<Vertex<T>>* cancelled = nullptr,
                                                const FieldPairs* wanted = nullptr) const;

  /// See Theory::parities().
  [[nodiscard]] std::vector<std::uint64_t> parities(const std::vector<Field<T>>& fields) const;

 private:
  struct Weighted {
    int index;
    Estimate<Complex<T>> value;
  };

  const VertexTable* table_;
  Values<T> values_;
  /// The multiplets in each field.
  std::vector<std::vector<Weighted>> by_field_;
  /// The fields in each multiplet.
  std::vector<std::vector<int>> by_multiplet_;
};

/// The vertices among `sorted` whose last two legs are a and b.
template <Real T>
std::span<const Vertex<T>> with_legs(std::span<const Vertex<T>> sorted, int a, int b) {
  const std::pair<int, int> legs(a, b);
  const auto first = std::partition_point(sorted.begin(), sorted.end(),
                                          [&](const auto& v) { return std::pair<int, int>(v.a, v.b) < legs; });
  return {first, std::find_if(first, sorted.end(), [&](const auto& v) { return v.a != a || v.b != b; })};
}

}  // namespace decayscan
