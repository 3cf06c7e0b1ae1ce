#include "table/completion.hpp"

#include <tbb/parallel_for_each.h>

#include "gravitino/widths.hpp"
#include "hadrons/mesons.hpp"
#include "hadrons/two_body.hpp"
#include "many_body/chains.hpp"
#include "many_body/cuts.hpp"
#include "many_body/quark_pairs.hpp"
#include "many_body/three_body.hpp"
#include "many_body/thresholds.hpp"
#include "many_body/vector_pairs.hpp"
#include "table/cuts.hpp"
#include "two_body/sudakov.hpp"

namespace decayscan {
namespace {

/// Quad integrates to this fraction of the tolerance.
constexpr double kQuadMargin = 1e-2;

void append(std::vector<OtherChannel>& rows, std::vector<OtherChannel> more) {
  std::ranges::move(more, std::back_inserter(rows));
}

/// Rows that rest on a line shape or a spectral function, or have four bodies, are never asked for more than three
/// digits, and a small one for fewer.
void judge_rough_rows(std::span<OtherChannel> rows, double tolerance, double total) {
  for (OtherChannel& row : rows) {
    const double smallness = std::min(1.0, magnitude(row.width) / (cuts::kSmallRow * total));
    if (!(row.rel_error <= tolerance || row.rel_error * smallness <= cuts::kFourBodyTolerance))
      row.flags.add(ChannelStatus::unstable);
  }
}

/// Sorted, with one row for each final state.
std::vector<OtherChannel> merged(std::vector<OtherChannel> rows) {
  std::ranges::stable_sort(rows, {}, &OtherChannel::daughters);
  std::vector<OtherChannel> sums;
  for (OtherChannel& row : rows) {
    if (sums.empty() || sums.back().daughters != row.daughters) {
      sums.push_back(std::move(row));
      continue;
    }
    OtherChannel& sum = sums.back();
    sum.lo += row.lo;
    sum.width += row.width;
    sum.rel_error = std::max(sum.rel_error, row.rel_error);
    sum.flags.add(row.flags);
  }
  return sums;
}

// Where the two-body widths have gone back to `lo`, they stand for the sum over all that their daughters emit.
template <Real T>
void damp_corrections(const many_body::TreeLevel<T>& tree, std::span<many_body::Row> rows) {
  std::map<std::pair<int, int>, double> strengths;
  for (many_body::Row& row : rows) {
    if (row.state.daughters.size() != 3) continue;
    const int parent = row.state.parent;
    double open = 0;
    double damped = 0;
    for (const auto& [x, line, width] : many_body::open_first_steps(tree, row.state)) {
      const auto [strength, is_new] = strengths.try_emplace({x, line});
      if (is_new)
        strength->second = cuts::kSudakovLogarithms(
            magnitude(sudakov_logarithms(tree.theory(), Decay{.fields = {parent, x, line}, .mirror = {}})));
      open += width;
      damped += width * strength->second;
    }
    if (damped > 0) row.weight *= 1 - damped / open * (1 - cuts::kBeyondSudakov(magnitude(row.remainder.width) / open));
  }
}

template <class Rows>
double sum_of_widths(const Rows& rows) {
  double sum = 0;
  for (const auto& row : rows) sum += static_cast<double>(row.width);
  return sum;
}

}  // namespace

bool has_other_rows(const RunOptions& options) {
  return options.many_body != ManyBody::none && !options.loop_induced_only && !options.only_divergences;
}

template <Real T>
Completion<T>::Completion(const CompletionRequest& request, const Theory<T>& theory, PointResult& result)
    : request_(request), tree_(theory, *request.options.measured_currents), result_(result) {
  for (const int f : tree_.fields()) {
    const int code = tree_.body(f).code;
    if (!request.selection.has_parent(code, theory.may_violate_cp()) || !request.selection.computes_all_of(code) ||
        request.options.switched_off.contains(std::abs(code)) || is_confined(code))
      continue;
    const auto first = std::ranges::lower_bound(result.channels, code, {}, &Channel::parent);
    parents_.push_back(
        {f, {first, std::ranges::upper_bound(result.channels, code, {}, &Channel::parent)}, wishes_for(f)});
  }
  std::ranges::sort(parents_, {}, [&](const Parent& parent) { return tree_.body(parent.field).code; });
  const many_body::CandidateSearch<T> search(tree_);
  tbb::parallel_for_each(parents_, [&](Parent& parent) { start(parent, search); });
}

template <Real T>
many_body::Wishes Completion<T>::wishes_for(int parent) const {
  many_body::Wishes wishes{request_.options.many_body == ManyBody::all,
                           {},
                           request_.tolerance * (std::is_same_v<T, double> ? 1 : kQuadMargin)};
  for (const std::vector<int>& codes : request_.selection.other_channels) {
    many_body::Final state{parent};
    if (codes[0] != tree_.body(parent).code || codes.size() > state.daughters.capacity() + 1) continue;
    for (const int code : std::span(codes).subspan(1)) {
      if (const auto field = tree_.field_with_code(code)) state.daughters.push_back(*field);
    }
    if (state.daughters.size() + 1 == codes.size()) wishes.named.push_back(state);
  }
  return wishes;
}

template <Real T>
MeasuredConstants Completion<T>::constants() const {
  MeasuredConstants constants = tree_.theory().spectrum().point.constants;
  if (request_.options.tree_only) constants.alpha_s.reset();
  if (!*request_.options.measured_currents) constants.widths.clear();
  return constants;
}

template <Real T>
void Completion<T>::start(Parent& parent, const many_body::CandidateSearch<T>& search) const {
  parent.rows = hadronise_two_body(tree_.theory(), parent.field, parent.two_body);
  if (const auto& mass = request_.options.gravitino_mass)
    append(parent.rows, gravitino_channels(request_.model, tree_.theory(), parent.field, *mass));
  parent.found =
      find_rows(search, parent.field, sum_of_widths(parent.two_body) + sum_of_widths(parent.rows), parent.wishes);
}

template <Real T>
bool Completion<T>::misses_tolerance(const Parent& parent, const many_body::Row& row) const {
  return row.state.daughters.size() == 3 && !row.remainder.meets(request_.tolerance, parent.found.least_width);
}

template <Real T>
bool Completion<T>::misses_tolerance() const {
  return std::ranges::any_of(parents_, [&](const Parent& parent) {
    return std::ranges::any_of(parent.found.rows,
                               [&](const many_body::Row& row) { return misses_tolerance(parent, row); });
  });
}

// The two precisions may number their fields differently.
template <Real T>
void Completion<T>::refine(const Theory<Quad>& precise) {
  const many_body::TreeLevel<Quad> tree(precise, *request_.options.measured_currents);
  std::vector<many_body::Row*> missed;
  for (Parent& parent : parents_) {
    for (many_body::Row& row : parent.found.rows) {
      if (misses_tolerance(parent, row)) missed.push_back(&row);
    }
  }
  tbb::parallel_for_each(missed, [&](many_body::Row* row) {
    const auto field = [&](int f) { return tree.field_with_code(tree_.body(f).code).value(); };
    many_body::Final state{field(row->state.parent)};
    for (const int f : row->state.daughters) state.daughters.push_back(field(f));
    row->remainder =
        three_body_width(tree, state, request_.tolerance).value_or(many_body::Remainder{0, 0, 0, Precision::quad});
  });
}

template <Real T>
void Completion<T>::finish(Parent& parent) const {
  std::vector<many_body::Row>& found = parent.found.rows;
  const MeasuredConstants measured = constants();
  // A two-body width that has gone back towards `lo` has this flag.
  const auto is_large = [](const Channel& row) { return row.flags.has(ChannelStatus::large_correction); };
  if (!request_.options.has_paper_mixing() && std::ranges::any_of(parent.two_body, is_large))
    damp_corrections(tree_, std::span(found));
  append(parent.rows, hadronise_rows(tree_, std::span(found), measured));
  join_with_chains(tree_, std::span(found), parent.two_body);
  const double total = sum_of_widths(parent.two_body) + sum_of_widths(parent.rows) + sum_of_widths(found);
  const double relevant = parent.wishes.picks() ? cuts::kRelevantShare * total : 0;
  append(parent.rows, off_shell_vector_pairs(tree_, parent.field, measured, relevant, parent.found, parent.two_body));
  for (const many_body::Row& row : found) {
    const bool is_closed = row.strong_factor == 0 && energy_release(tree_, row.state) < meson_mass::kNeutralPion &&
                           row.flags.empty() && parent.wishes.picks();
    const auto& [lo, chains, rel_error, precision] = row.remainder;
    if (is_closed || (lo == 0 && row.width == 0 && rel_error == 0)) continue;
    parent.rows.push_back({tree_.body(parent.field).code, daughter_codes(tree_, row.state), lo, row.width, 0, rel_error,
                           precision, ChannelStatus::ok, row.flags});
    if (misses_tolerance(parent, row)) parent.rows.back().flags.add(ChannelStatus::unstable);
  }
  judge_rough_rows(parent.rows, request_.tolerance, total);
  parent.rows = merged(std::move(parent.rows));
}

template <Real T>
void Completion<T>::finish() && {
  tbb::parallel_for_each(parents_, [&](Parent& parent) { finish(parent); });
  for (Parent& parent : parents_) {
    append(result_.other_channels, std::move(parent.rows));
    const auto particle = std::ranges::find(result_.particles, tree_.body(parent.field).code, &Particle::pdg);
    if (particle != result_.particles.end()) particle->omitted_width = cuts::kBoundMargin * parent.found.omitted;
  }
  // A value that double has computed has no more digits than that.
  const auto round = [](auto& row) {
    if (row.precision == Precision::double_precision) row.width = static_cast<double>(row.width);
  };
  std::ranges::for_each(result_.channels, round);
  for (OtherChannel& row : result_.other_channels) {
    round(row);
    if (row.precision == Precision::double_precision) row.lo = static_cast<double>(row.lo);
  }
}

#define INSTANTIATE(T) template class Completion<T>;
DECAYSCAN_FOR_EACH_REAL(INSTANTIATE)

}  // namespace decayscan
