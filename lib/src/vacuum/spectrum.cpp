#include "vacuum/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "theory/matrix.hpp"
#include "theory/wider.hpp"
#include "vacuum/codes.hpp"
#include "vacuum/tadpole_equations.hpp"

namespace decayscan {
namespace {

template <Real G>
class Diagonaliser {
 public:
  using Shares = std::vector<Share<G>>;

  Diagonaliser(const CompiledModel& model, Point<G> point) : model_(model), multiplets_(model.fields.multiplets()) {
    const Values<G> coefficients = solve_tadpoles(model, point.parameters);
    result_.point = std::move(point);
    for (const auto& entry : model.rules.masses.entries[2]) {
      const auto& c = coefficients[entry.coefficient];
      if (magnitude(c.value) != 0) bilinear_[{entry.legs[0], entry.legs[1]}] += c;
    }
    for (const Sector& sector : model.sectors) require_unmixed(sector);
    for (const Sector& sector : model.sectors) {
      if (sector.spin == Spin::vector) add_vectors(sector);
    }
    for (const Sector& sector : model.sectors) {
      if (sector.spin == Spin::scalar) add_scalars(sector);
      if (sector.spin == Spin::fermion) add_fermions(sector);
    }
  }

  [[nodiscard]] const Spectrum<G>& result() const { return result_; }

 private:
  using Basis = std::vector<Shares>;

  [[nodiscard]] Shares conjugated(Shares shares) const {
    for (auto& s : shares) s = {multiplets_[s.multiplet].conjugate, std::conj(s.value), s.error};
    return shares;
  }

  [[nodiscard]] Basis conjugated(Basis basis) const {
    for (Shares& b : basis) b = conjugated(b);
    return basis;
  }

  [[nodiscard]] Basis basis(const std::vector<Direction>& directions) const {
    Basis result;
    for (const Direction& d : directions) {
      if (d.part == Direction::Part::whole) {
        result.push_back({{d.multiplet, Complex<G>(1)}});
        continue;
      }
      const Complex<G> value = d.part == Direction::Part::real ? Complex<G>(root_half_) : Complex<G>(0, root_half_);
      result.push_back({{d.multiplet, value}, {multiplets_[d.multiplet].conjugate, std::conj(value)}});
    }
    return result;
  }

  static Shares combination(const Basis& basis, const Vector<G>& weights, const std::vector<double>& errors) {
    std::map<int, Estimate<Complex<G>>> sums;
    for (std::size_t k = 0; k < basis.size(); ++k) {
      for (const auto& s : basis[k]) {
        if (magnitude(weights[k]) != 0) sums[s.multiplet] += {s.value * weights[k], errors[k]};
      }
    }
    Shares result;
    for (const auto& [multiplet, sum] : sums) result.push_back({multiplet, sum.value, sum.error});
    return result;
  }

  /// The coefficient of a b in the Lagrangian.
  [[nodiscard]] Complex<G> bilinear(const Shares& a, const Shares& b) const {
    Estimate<Complex<G>> sum;
    for (const auto& x : a) {
      for (const auto& y : b) {
        const auto found = bilinear_.find({x.multiplet, y.multiplet});
        if (found != bilinear_.end()) sum += found->second * (rounded(x.value, x.error) * rounded(y.value, y.error));
      }
    }
    return is_negligible(sum) ? Complex<G>() : sum.value;
  }

  [[nodiscard]] Matrix<G> matrix(const Basis& rows, const Basis& columns, int sign) const {
    const std::size_t size = std::max(rows.size(), columns.size());
    Matrix<G> result(size, Vector<G>(size));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < columns.size(); ++j) {
        const Complex<G> entry = bilinear(rows[i], columns[j]);
        result[i][j] = sign > 0 ? entry : -entry;
      }
    }
    return result;
  }

  [[noreturn]] static void fail(PointStatus status, const Sector& sector, const std::string& cause) {
    throw PointFailure(status, "'" + sector.spec.name + "' " + cause);
  }

  void require_unmixed(const Sector& sector) const {
    const auto mix = [&](const Basis& a, const Basis& b) {
      return std::ranges::any_of(a, [&](const auto& x) {
        return std::ranges::any_of(b, [&](const auto& y) { return magnitude(bilinear(x, y)) != 0; });
      });
    };
    const Basis own = basis(sector.basis);
    const Basis right = basis(sector.right);
    if (!sector.real && (mix(own, own) || mix(right, right))) {
      fail(PointStatus::unexpected_spectrum, sector, "mixes with its antiparticle; declare it real or Majorana");
    }
    for (const Sector* other = &sector + 1; other != model_.sectors.data() + model_.sectors.size(); ++other) {
      if (other->spin != sector.spin || abs(other->charge) != abs(sector.charge)) continue;
      const Basis theirs = basis(other->basis);
      const Basis rest = sector.spin == Spin::fermion ? basis(other->right) : conjugated(theirs);
      if (mix(own, theirs) || mix(own, rest) || mix(right, theirs) || mix(right, rest)) {
        fail(PointStatus::unexpected_spectrum, sector,
             "mixes with '" + other->spec.name + "'; declare them as one set of particles");
      }
    }
  }

  [[nodiscard]] int family_of(const Sector& sector) const { return static_cast<int>(&sector - model_.sectors.data()); }

  int add_mass(const Estimate<G>& eigenvalue, bool is_squared) {
    if (is_squared) {
      const G mass = sqrt(eigenvalue.value);
      result_.masses.push_back({{mass, mass == 0 ? 0 : eigenvalue.error / magnitude(mass)}, eigenvalue});
    } else {
      result_.masses.push_back({eigenvalue, eigenvalue * eigenvalue});
    }
    return static_cast<int>(result_.masses.size()) - 1;
  }

  /// Adds a field, and after it its antiparticle if it has one.
  int add_field(Field<G> field, bool real) {
    const int index = static_cast<int>(result_.fields.size());
    field.conjugate = real ? index : index + 1;
    result_.fields.push_back(field);
    if (!real) {
      result_.fields.push_back({field.spin, conjugate(field.colour), -field.charge, index, field.mass, -field.pdg, -1,
                                field.massless_gauge, conjugated(field.shares), field.family});
    }
    return index;
  }

  void add_particles(const Sector& sector, const Basis& left, const Basis& right,
                     const std::vector<Eigenstate<G>>& states) {
    const bool is_fermion = sector.spin == Spin::fermion;
    std::vector<Shares> compositions;
    std::vector<Identity> identities;
    for (const Eigenstate<G>& state : states) {
      Shares& shares = compositions.emplace_back(combination(left, state.vector, state.vector_errors));
      if (is_fermion) {
        const Shares right_handed =
            conjugated(sector.real ? shares : combination(right, state.partner, state.partner_errors));
        shares.insert(shares.end(), right_handed.begin(), right_handed.end());
      }
      Identity& identity = identities.emplace_back();
      identity.mass = is_fermion ? magnitude(state.value) : std::sqrt(magnitude(state.value));
      for (const auto& share : shares) identity.composition[share.multiplet] = narrow<double>(share.value);
    }
    const auto [codes, mass_ordered] = assign_codes(model_, sector, result_.point.numbering, identities);
    std::ranges::copy(mass_ordered, std::back_inserter(result_.mass_ordered));
    for (std::size_t k = 0; k < states.size(); ++k) {
      const G& value = states[k].value;
      if (value < 0) {
        throw PointFailure(PointStatus::tachyon, fmt::format("particle {} ('{}') has a squared mass of {:.6g} GeV^2",
                                                             codes[k], sector.spec.name, static_cast<double>(value)));
      }
      const int mass = add_mass({value, states[k].error}, !is_fermion);
      const bool massless_gauge = sector.spin == Spin::vector && value == 0;
      add_field({sector.spin, sector.colour, sector.charge, 0, mass, codes[k], -1, massless_gauge,
                 std::move(compositions[k]), family_of(sector)},
                sector.real);
    }
  }

  void add_vectors(const Sector& sector) {
    const Basis fields = basis(sector.basis);
    const auto states = hermitian_eigenstates(matrix(conjugated(fields), fields, 1), {});
    const auto massless = std::ranges::count_if(states, [](const auto& s) { return s.value == 0; });
    if (massless != sector.spec.massless) {
      fail(massless > sector.spec.massless ? PointStatus::no_symmetry_breaking : PointStatus::unexpected_spectrum,
           sector, fmt::format("has {} massless vector bosons instead of {}", massless, sector.spec.massless));
    }
    const int first = static_cast<int>(result_.fields.size());
    add_particles(sector, fields, {}, states);
    for (int v = first, end = static_cast<int>(result_.fields.size()); v < end; ++v) {
      Field<G> ghost = result_.fields[v];
      ghost.spin = Spin::ghost;
      ghost.pdg = 0;
      ghost.family = -1;
      ghost.goldstone = -1;
      for (auto& s : ghost.shares) {
        s.multiplet = model_.fields.multiplet_of(model_.fields.partner(multiplets_[s.multiplet].first, Species::ghost));
      }
      add_field(ghost, false);
      if (!ghost.massless_gauge && v <= result_.fields[v].conjugate) add_goldstone(v);
    }
  }

  /// The direction in which the vector's generator turns the vevs.
  void add_goldstone(int v) {
    Field<G> goldstone = result_.fields[v];
    const Complex<G> factor(0, 1 / result_.masses[goldstone.mass].mass.value);
    goldstone.spin = Spin::scalar;
    goldstone.pdg = 0;
    goldstone.shares.clear();
    for (int m = 0; m < static_cast<int>(multiplets_.size()); ++m) {
      if (multiplets_[m].species != Species::scalar || multiplets_[m].charge != goldstone.charge) continue;
      const Complex<G> mixing = bilinear({{multiplets_[m].conjugate, Complex<G>(1)}}, result_.fields[v].shares);
      if (magnitude(mixing) != 0) goldstone.shares.push_back({m, factor * mixing});
    }
    const int antiparticle = result_.fields[v].conjugate;
    const int index = add_field(goldstone, antiparticle == v);
    result_.fields[v].goldstone = index;
    result_.fields[antiparticle].goldstone = result_.fields[index].conjugate;
  }

  void add_scalars(const Sector& sector) {
    const Basis fields = basis(sector.basis);
    std::vector<Vector<G>> goldstones;
    for (Field<G>& field : result_.fields) {
      if (field.spin != Spin::scalar || field.is_physical()) continue;
      Vector<G> direction(fields.size());
      double length_sq = 0;
      for (std::size_t k = 0; k < fields.size(); ++k) {
        for (const auto& b : fields[k]) {
          for (const auto& s : field.shares)
            direction[k] += s.multiplet == b.multiplet ? std::conj(b.value) * s.value : Complex<G>();
        }
        if (magnitude(direction[k]) < rounding_level<G>()) direction[k] = Complex<G>();
        length_sq += magnitude(std::norm(direction[k]));
      }
      if (length_sq == 0) continue;
      if (std::abs(length_sq - 1) > 1e-12)
        fail(PointStatus::unexpected_spectrum, sector, "holds only a part of a Goldstone boson");
      goldstones.push_back(std::move(direction));
      field.family = result_.fields[field.conjugate].family = family_of(sector);
    }
    if (fields.size() != goldstones.size() + sector.spec.pdg.size()) {
      fail(PointStatus::unexpected_spectrum, sector,
           fmt::format("has {} states beside {} Goldstone bosons, but {} codes", fields.size() - goldstones.size(),
                       goldstones.size(), sector.spec.pdg.size()));
    }
    add_particles(sector, fields, {}, hermitian_eigenstates(matrix(conjugated(fields), fields, -1), goldstones));
  }

  void add_fermions(const Sector& sector) {
    const Basis left = basis(sector.basis);
    const Basis right = basis(sector.right);
    add_particles(sector, left, right,
                  sector.real ? takagi_states(matrix(left, left, -1)) : singular_states(matrix(left, right, -1)));
  }

  const CompiledModel& model_;
  const std::vector<Multiplet>& multiplets_;
  const G root_half_ = sqrt(G(2)) / 2;
  std::map<std::pair<int, int>, Estimate<Complex<G>>> bilinear_;
  Spectrum<G> result_;
};

template <Real T>
Spectrum<T> rounded_spectrum(const Spectrum<Wider<T>>& precise) {
  const auto& [fields, masses, point, mass_ordered] = precise;
  Spectrum<T> result{{}, {}, {{}, narrow<T>(point.scale), point.numbering, point.constants}, mass_ordered};
  for (const auto& z : point.parameters) result.point.parameters.push_back(narrow<T>(z));
  const auto narrowed = [](const auto& x) { return rounded(narrow<T>(x.value), x.error); };
  for (const auto& m : masses) result.masses.push_back({narrowed(m.mass), narrowed(m.mass_sq)});
  for (const auto& f : fields) {
    result.fields.push_back(
        {f.spin, f.colour, f.charge, f.conjugate, f.mass, f.pdg, f.goldstone, f.massless_gauge, {}, f.family});
    for (const auto& s : f.shares) result.fields.back().shares.push_back({s.multiplet, narrow<T>(s.value), s.error});
  }
  return result;
}

template <Real T>
Spectrum<T> diagonalise(const CompiledModel& model, Point<Wider<T>> precise) {
  return rounded_spectrum<T>(Diagonaliser<Wider<T>>(model, std::move(precise)).result());
}

}  // namespace

template <Real T>
Spectrum<T> find_spectrum(const CompiledModel& model, const PointMap& map, std::span<const double> values) {
  return diagonalise<T>(model, map.evaluate<Wider<T>>(values));
}

template <Real T>
Spectrum<T> find_spectrum(const CompiledModel& model, const Point<T>& point) {
  Point<Wider<T>> precise{{}, widen(point.scale), point.numbering, point.constants};
  for (const auto& z : point.parameters) precise.parameters.push_back(widen(z));
  return diagonalise<T>(model, std::move(precise));
}

#ifndef DECAYSCAN_REFERENCE_REAL
Spectra find_spectra(const CompiledModel& model, const PointMap& map, std::span<const double> values) {
  Spectra result{{}, Diagonaliser<Quad>(model, map.evaluate<Quad>(values)).result()};
  result.rounded = rounded_spectrum<double>(result.unrounded);
  for (auto& [mass, mass_sq] : result.unrounded.masses) {
    mass = rounded(mass.value, mass.error);
    mass_sq = rounded(mass_sq.value, mass_sq.error);
  }
  return result;
}

bool have_same_states(const Spectrum<double>& rough, const Spectrum<Quad>& precise) {
  return std::ranges::equal(rough.fields, precise.fields, [&](const Field<double>& a, const Field<Quad>& b) {
    const auto is_same = [&](const Share<Quad>& share) {
      const auto found = std::ranges::find(a.shares, share.multiplet, &Share<double>::multiplet);
      const Share<double> other = found == a.shares.end() ? Share<double>{} : *found;
      return magnitude(other.value - narrow<double>(share.value)) <= other.error + 4 * epsilon<double>();
    };
    const Estimate<double>& mass = rough.masses[a.mass].mass;
    return a.pdg == b.pdg && a.mass == b.mass && std::ranges::all_of(b.shares, is_same) &&
           magnitude(mass.value - narrow<double>(precise.masses[b.mass].mass.value)) <= mass.error;
  });
}
#endif

#define INSTANTIATE(T)                                                                                \
  template Spectrum<T> find_spectrum(const CompiledModel&, const PointMap&, std::span<const double>); \
  template Spectrum<T> find_spectrum(const CompiledModel&, const Point<T>&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
