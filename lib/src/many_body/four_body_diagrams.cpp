#include "many_body/four_body_diagrams.hpp"

#include "many_body/propagator.hpp"

namespace decayscan::many_body {
namespace {

/// The labels of the two lines, after those of the legs.
constexpr int kLine = 5, kOtherLine = 6;

struct ColourVertex {
  ColourTensor tensor;
  std::vector<Colour> colours;
  std::vector<int> labels;
};

/// Adds the product of the vertices to `sum`, for the components that are `known` so far.
void contract_colours(std::span<const ColourVertex> vertices, const std::array<int, 7>& known, double value,
                      std::map<int, double>& sum) {
  if (vertices.empty()) {
    int entry = 0;
    for (int leg = kLine; leg-- > 0;) entry = 8 * entry + known[leg];
    sum[entry] += value;
    return;
  }
  const auto& [id, colours, labels] = vertices.front();
  const Invariant& tensor = invariants(colours)[basis_index(id)];
  for (const int entry : tensor.support) {
    std::array<int, 7> components = known;
    bool fits = true;
    for (int k = 0, digits = entry; k < std::ssize(labels); ++k, digits /= 8) {
      const int seen = std::exchange(components[labels[k]], digits % 8);
      fits = fits && (seen < 0 || seen == irrep(colours[k]).conjugate(digits % 8));
    }
    if (fits)
      contract_colours(vertices.subspan(1), components, value * to_complex<double>(tensor.values[entry]).real(), sum);
  }
}

std::map<int, double> colour_tensor(const std::vector<ColourVertex>& vertices, int sign) {
  std::map<int, double> sum;
  contract_colours(vertices, {-1, -1, -1, -1, -1, -1, -1}, sign, sum);
  return sum;
}

double product(const std::map<int, double>& a, const std::map<int, double>& b) {
  double sum = 0;
  for (const auto& [entry, value] : a) sum += b.contains(entry) ? value * b.at(entry) : 0;
  return sum;
}

template <Real T>
ColourVertex colours_of(const TreeLevel<T>& tree, const std::array<int, 5>& fields, const Fork& fork, int label) {
  const auto [a, b] = fork.legs;
  return {fork.colour,
          {tree.body(fields[a]).colour, tree.body(fields[b]).colour, tree.body(fork.line).colour},
          {a, b, label}};
}

}  // namespace

template <Real T>
FourBodyDiagrams::FourBodyDiagrams(const TreeLevel<T>& tree, const Final& state) {
  std::array<int, 5> fields{state.parent};
  for (std::size_t k = 0; k < fields.size(); ++k) {
    if (k > 0) fields[k] = tree.conjugate(state.daughters[k - 1]);
    const Body<T>& body = tree.body(fields[k]);
    legs_[k] = {body.spin, body.colour, body.code, body.conjugate, tree.mass(fields[k]), body.mass_error};
  }
  for (int a = 0; a < kLine; ++a) {
    for (int b = a + 1; b < kLine; ++b) add_forks(tree, fields, a, b);
  }
  for (std::size_t first = 0; first < forks_.size(); ++first) {
    add_contacts(tree, fields, first);
    for (std::size_t second = 0; second < first; ++second) add_centres(tree, fields, first, second);
  }
  drop_unused_forks();
  for (Fork& fork : forks_) {
    fork.width = tree.width(fork.line);
    fork.damping = fork.can_decay ? fork.mass * width_near_shell(tree, fork.line, fork.closed_by) : 0;
  }
}

template <Real T>
void FourBodyDiagrams::add_forks(const TreeLevel<T>& tree, const std::array<int, 5>& fields, int a, int b) {
  double in_line = 0;
  double beside = 0;
  for (int k = 1; k < kLine; ++k) ((k == a || k == b) == (a > 0) ? in_line : beside) += legs_[k].mass;
  if (rank(legs_[a].spin) > rank(legs_[b].spin)) std::swap(a, b);
  for (const Coupling<T>& c : tree.couplings(fields[a], fields[b])) {
    Fork fork{{a, b}, c.third, junction_of<double>(tree, fields[a], c), c.colour, tree.mass(c.third)};
    fork.closed_by = fork.mass - (legs_[0].mass - beside);
    fork.can_decay = fork.mass > in_line;
    forks_.push_back(fork);
  }
}

template <Real T>
void FourBodyDiagrams::add_centres(const TreeLevel<T>& tree, const std::array<int, 5>& fields, std::size_t first,
                                   std::size_t second) {
  const Fork& one = forks_[first];
  const Fork& other = forks_[second];
  if (one.has(other.legs[0]) || one.has(other.legs[1])) return;
  const int last = 10 - one.legs[0] - one.legs[1] - other.legs[0] - other.legs[1];
  std::array<int, 2> joined{tree.conjugate(one.line), fields[last]};
  std::vector<int> labels{kLine, last, kOtherLine};
  std::array<int, 5> order{other.legs[0], other.legs[1], one.legs[0], one.legs[1], last};
  if (rank(tree.body(one.line).spin) > rank(legs_[last].spin)) {
    std::swap(joined[0], joined[1]);
    std::swap(labels[0], labels[1]);
    std::rotate(order.begin() + 2, order.end() - 1, order.end());
  }
  for (const Coupling<T>& c : tree.couplings(joined[0], joined[1])) {
    if (c.third != tree.conjugate(other.line)) continue;
    const ColourVertex centre{
        c.colour, {tree.body(joined[0]).colour, tree.body(joined[1]).colour, tree.body(c.third).colour}, labels};
    const int sign = fermion_sign(order, [&](int k) { return legs_[k].spin == Spin::fermion; });
    diagrams_.push_back(
        {first,
         second,
         {last},
         junction_of<double>(tree, joined[0], c),
         std::nullopt,
         in_colour_basis(colour_tensor(
             {colours_of(tree, fields, one, kLine), centre, colours_of(tree, fields, other, kOtherLine)}, sign))});
  }
}

template <Real T>
void FourBodyDiagrams::add_contacts(const TreeLevel<T>& tree, const std::array<int, 5>& fields, std::size_t fork) {
  const Fork& one = forks_[fork];
  std::array<int, 3> others{};
  for (int k = 0, count = 0; k < kLine; ++k) {
    if (!one.has(k)) others.at(count++) = k;
  }
  const std::array legs{tree.conjugate(one.line), fields[others[0]], fields[others[1]], fields[others[2]]};
  for (const auto& [goldstones, colour, value, error] : tree.contacts(legs)) {
    ColourVertex centre{colour, {}, {kLine, others[0], others[1], others[2]}};
    for (const int f : legs) centre.colours.push_back(tree.body(f).colour);
    const Contact<double> contact{
        goldstones, colour, {narrow<double>(value[0]), narrow<double>(value[1]), narrow<double>(value[2])}};
    const int sign = fermion_sign(one.legs, [&](int k) { return legs_[k].spin == Spin::fermion; });
    diagrams_.push_back({fork,
                         fork,
                         others,
                         {},
                         contact,
                         in_colour_basis(colour_tensor({colours_of(tree, fields, one, kLine), centre}, sign))});
  }
}

// Gram-Schmidt. The first component of each new tensor is positive, so that like decays have like bases.
std::vector<double> FourBodyDiagrams::in_colour_basis(Tensor tensor) {
  constexpr double kRounding = 1e-10;
  std::vector<double> coefficients;
  for (const Tensor& known : colour_basis_) {
    const double share = coefficients.emplace_back(product(known, tensor));
    for (const auto& [entry, value] : known) tensor[entry] -= share * value;
  }
  std::erase_if(tensor, [](const Tensor::value_type& entry) { return std::abs(entry.second) < kRounding; });
  if (tensor.empty()) return coefficients;
  const double length =
      coefficients.emplace_back(std::copysign(std::sqrt(product(tensor, tensor)), tensor.begin()->second));
  for (auto& [entry, value] : tensor) value /= length;
  colour_basis_.push_back(std::move(tensor));
  return coefficients;
}

void FourBodyDiagrams::drop_unused_forks() {
  std::map<std::size_t, std::size_t> numbers;
  std::vector<Fork> used;
  for (Diagram& diagram : diagrams_) {
    for (std::size_t* fork : {&diagram.first, &diagram.second}) {
      const auto [number, is_new] = numbers.try_emplace(*fork, used.size());
      if (is_new) used.push_back(forks_[*fork]);
      *fork = number->second;
    }
  }
  forks_ = std::move(used);
}

void FourBodyDiagrams::evaluate(const Legs& legs, std::size_t states, std::vector<Complex<double>>& amplitudes) const {
  std::vector<Waves<double>> lines;
  std::vector<Complex<double>> inverses;
  lines.reserve(forks_.size());
  for (const Fork& fork : forks_) {
    Waves<double>& line = lines.emplace_back(join(fork.vertex, legs[fork.legs[0]], legs[fork.legs[1]]));
    propagate(line, fork.mass);
    const auto& [energy, x, y, z] = line.momentum;
    inverses.push_back(
        1.0 / Complex<double>((energy - fork.mass) * (energy + fork.mass) - x * x - y * y - z * z, fork.damping));
  }
  amplitudes.assign(states * colour_basis_.size(), 0);
  for (const auto& [first, second, others, centre, contact, colour] : diagrams_) {
    const Waves<double>& line = lines[first];
    const Waves<double>& last = legs[others[0]];
    const bool is_swapped = rank(line.spin) > rank(last.spin);
    const Waves<double> current =
        contact ? Waves<double>() : join(centre, is_swapped ? last : line, is_swapped ? line : last);
    for (std::size_t b = 0; b < colour.size(); ++b) {
      const auto part = std::span(amplitudes).subspan(b * states, states);
      if (contact) {
        add_contact<double>(*contact, {&line, &last, &legs[others[1]], &legs[others[2]]}, colour[b] * inverses[first],
                            part);
      } else {
        add_products(lines[second], current, colour[b] * inverses[first] * inverses[second], part);
      }
    }
  }
}

#define INSTANTIATE(T) template FourBodyDiagrams::FourBodyDiagrams(const TreeLevel<T>&, const Final&);
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan::many_body
