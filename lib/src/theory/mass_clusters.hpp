#pragma once

#include <algorithm>

#include "theory/spectrum.hpp"

namespace decayscan {

/// Groups of nearly equal masses, such as the neutrinos' or those of two generations of squarks, at several levels of
/// closeness. A diagram that is small enough can take the lightest mass of each group, and share its integrals.
class MassClusters {
 public:
  static constexpr std::size_t kLevels = 4;

  struct Member {
    std::uint16_t lightest = 0;
    /// The distance from that mass, relative to scale().
    double shift = 0;
  };

  template <Real T>
  explicit MassClusters(const Spectrum<T>& spectrum) : members_(spectrum.masses.size()) {
    constexpr std::array<double, kLevels> kCloseness{0, 1e-9, 1e-6, 1e-3};
    const auto mass = [&](std::size_t m) { return magnitude(spectrum.masses[m].mass.value); };
    std::vector<std::uint16_t> order;
    for (const Field<T>& field : spectrum.fields) {
      members_[field.mass].fill({static_cast<std::uint16_t>(field.mass)});
      if (!spectrum.is_long_range(field)) order.push_back(field.mass);
      if (!spectrum.is_long_range(field) &&
          (field.spin != Spin::fermion || field.colour != Colour::singlet || field.charge.numerator() != 0))
        floor_ = std::min(floor_, mass(field.mass));
    }
    std::ranges::stable_sort(order, {}, mass);
    for (std::size_t level = 0; level < kLevels && !order.empty(); ++level) {
      std::uint16_t lightest = order[0];
      for (const std::uint16_t m : order) {
        if (mass(m) - mass(lightest) > kCloseness[level] * scale(mass(m))) lightest = m;
        // Masses that round to one number may still differ, and diagrams that cancel depend on that.
        const double distance =
            mass(m) - mass(lightest) + spectrum.masses[m].mass.error + spectrum.masses[lightest].mass.error;
        members_[m][level] = {lightest, m == lightest ? 0 : distance / scale(mass(m)) + 4 * epsilon<double>()};
      }
    }
  }

  [[nodiscard]] const Member& member(int mass, std::size_t level) const { return members_[mass][level]; }

 private:
  /// Only the mass of a neutral fermion is in no collinear logarithm, so it counts against the lightest other one.
  [[nodiscard]] double scale(double mass) const { return std::max(mass, floor_); }

  std::vector<std::array<Member, kLevels>> members_;
  double floor_ = std::numeric_limits<double>::max();
};

}  // namespace decayscan
