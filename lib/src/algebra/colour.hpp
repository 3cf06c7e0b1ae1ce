// Exact colour algebra. The invariant tensors of each list of representations are built from delta and epsilon, and
// colour factors are their contractions. Results are cached; every function is thread-safe.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "algebra/irrep.hpp"

namespace decayscan {

enum class Colour : std::uint8_t { singlet, triplet, antitriplet, sextet, antisextet, octet };

/// Negative for a conjugate representation.
int signed_dimension(Colour colour);
std::optional<Colour> colour_of_dimension(int signed_dimension);
Colour conjugate(Colour colour);
const Irrep& irrep(Colour colour);

/// Names one invariant tensor: its representations and its place in their basis.
using ColourTensor = std::uint16_t;
constexpr int basis_index(ColourTensor tensor) { return tensor % 16; }

struct Invariant {
  /// One component for each leg, as octal digits with leg 0 lowest.
  using Entry = int;

  ColourTensor id = 0;
  Rational norm_sq;
  std::vector<Radical> values;
  std::vector<Entry> support;
};

/// An orthogonal basis, for up to four legs. That of two legs is the unit matrix.
const std::vector<Invariant>& invariants(std::span<const Colour> legs);

/// A tensor with a label on each leg. Labels below kFirstLine are external legs; the others appear twice.
struct LabelledTensor {
  ColourTensor tensor;
  std::array<std::uint8_t, 4> labels;
};
constexpr std::uint8_t kFirstLine = 4;

/// Contracts up to three tensors, and returns the coefficients in the basis of the external legs.
const std::vector<Rational>& contract(std::initializer_list<LabelledTensor> network);

}  // namespace decayscan
