#pragma once

#include "decayscan/kernels/triangle_batch.hpp"
#include "loops/samples.hpp"

namespace decayscan::samples {

/// Puts a triangle with the momenta of `legs` and the masses of `lines` into a slot.
inline void fill(TriangleBatch& batch, std::size_t slot, const Arguments& legs, const Arguments& lines, double mu_sq) {
  const auto set_side = [&](std::size_t side, double p_sq, double first, double second) {
    batch.set_side(slot, side, triangle_side(p_sq, first, second), two_point(p_sq, first, second, mu_sq));
  };
  set_side(0, legs.p1_sq, lines.m1_sq, lines.m2_sq);
  set_side(1, legs.p2_sq, lines.m2_sq, lines.m3_sq);
  set_side(2, legs.p1p2_sq, lines.m1_sq, lines.m3_sq);
  batch.set_masses(slot, lines.m1_sq, lines.m2_sq, lines.m3_sq);
}

}  // namespace decayscan::samples
