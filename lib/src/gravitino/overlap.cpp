#include "gravitino/overlap.hpp"

namespace decayscan {
namespace {

using Weight = MultipletContent::mapped_type;

/// The boson that stands beside a fermion in the supercurrent: the conjugate of its superpartner.
int boson_beside(const Fields& fields, int fermion) {
  const Multiplet& multiplet = fields.multiplets()[fermion];
  const bool is_left = multiplet.species == Species::left;
  const int left = is_left ? fermion : multiplet.conjugate;
  const GaugeField& field = *std::prev(std::ranges::upper_bound(fields.all(), left, {}, &GaugeField::first_multiplet));
  const Species species = fields.find(field.name, Species::vector) != nullptr ? Species::vector : Species::scalar;
  const int boson = fields.multiplet_of(fields.partner(fields.multiplets()[left].first, species));
  return is_left ? fields.multiplets()[boson].conjugate : boson;
}

}  // namespace

std::optional<Estimate<SuperfieldOverlap>> superfield_overlap(const Fields& fields, const MultipletContent& fermion,
                                                              const MultipletContent& boson) {
  std::array<std::array<Weight, 2>, 2> sums{};
  for (const auto& [multiplet, weight] : fermion) {
    const auto found = boson.find(boson_beside(fields, multiplet));
    if (found == boson.end()) continue;
    const bool is_gauge = fields.multiplets()[found->first].species == Species::vector;
    sums[is_gauge][fields.multiplets()[multiplet].species == Species::right] += weight * found->second;
  }
  Estimate<double> size;
  const auto resolved = [&](const Weight& sum) {
    size += {is_negligible(sum) ? 0 : magnitude(sum.value), sum.error};
    return is_negligible(sum) ? 0 : sum.value;
  };
  const SuperfieldOverlap overlap{{resolved(sums[0][0]), resolved(sums[0][1])},
                                  {resolved(sums[1][0]), resolved(sums[1][1])}};
  if (size.value == 0) return std::nullopt;
  return {{overlap, size.error / size.value}};
}

}  // namespace decayscan
